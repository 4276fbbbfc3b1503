//! The editor. Its views read the engine's snapshot, and act through the `Console`.

mod console;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use egui::{Align2, FontId, Rect, Ui, Vec2, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug::prelude::ParamSetter;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, create_egui_editor,
};

use self::console::{Console, Memory};
use self::theme::{AMBER, CASE, Cut, GLOW, INK, RED};
use self::views::{Browser, ChordStrip, FrontPanel, Keys, Mixer, OpenPage, PracticePage, SongPage};
use self::widgets::{Button, Lamp};
use crate::engine::{Input, PlayMode};
use crate::formats::preferences;
use crate::plugin::BandkinParams;

const SIZE: Vec2 = vec2(1120.0, 700.0);
const GAP: f32 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Page {
    Panel,
    Song,
    Practice,
    Styles,
    Mixer,
    Setup,
    Open,
}

struct Editor {
    params: Arc<BandkinParams>,
    memory: Memory,
    page: Page,
    panel: FrontPanel,
    strip: ChordStrip,
    browser: Browser,
    mixer: Mixer,
    song: SongPage,
    open: OpenPage,
    practice: PracticePage,
    keys: Keys,
}

impl Editor {
    /// `home` is the player's own folder.
    fn new(params: Arc<BandkinParams>, home: PathBuf) -> Self {
        Self {
            params,
            memory: Memory::default(),
            page: Page::Panel,
            panel: FrontPanel::default(),
            strip: ChordStrip::default(),
            mixer: Mixer::new(&home),
            song: SongPage::new(&home),
            open: OpenPage::new(&home),
            practice: PracticePage::default(),
            browser: Browser::new(home),
            keys: Keys::default(),
        }
    }

    fn show(&mut self, ui: &mut Ui, setter: &ParamSetter) {
        let console = &mut Console::new(&self.params, setter, &mut self.memory, ui.input(|input| input.time));
        ui.painter().rect_filled(ui.max_rect().expand(GAP), 0, CASE);
        let mut room = Rect::from_min_size(ui.max_rect().min, SIZE).shrink(GAP);
        header(ui, room.cut_top(34.0, GAP), console, &mut self.page);
        self.keys.show(ui, room.cut_bottom(132.0, GAP), console);
        if let Some(notice) = console.desk.notice() {
            show_notice(ui, room.cut_bottom(30.0, 6.0), console, &notice);
        }
        match self.page {
            Page::Panel => {
                self.page = self.panel.show(ui, room.cut_top(298.0, GAP), console).unwrap_or(self.page);
                self.strip.show(ui, room, console);
            }
            Page::Song => self.song.show(ui, room, console),
            Page::Practice => self.practice.show(ui, room, console),
            Page::Open => self.page = self.open.show(ui, room, console).unwrap_or(self.page),
            Page::Styles => self.browser.show(ui, room, console),
            Page::Mixer => self.mixer.show(ui, room, console),
            Page::Setup => views::setup(ui, room, console),
        }
        if self.page != Page::Open {
            self.open.let_go();
        }
        if self.page != Page::Song {
            self.song.let_go(console);
        }
        console.desk.wants_meters.store(self.page == Page::Mixer, Ordering::Relaxed);
        if let Some(wait) = console.tidy() {
            ui.ctx().request_repaint_after(wait);
        }
    }

    fn close(&mut self, setter: &ParamSetter) {
        let console = &mut Console::new(&self.params, setter, &mut self.memory, 0.0);
        self.keys.let_go(console);
        self.song.let_go(console);
        console.let_go();
        console.desk.wants_meters.store(false, Ordering::Relaxed);
    }
}

fn header(ui: &mut Ui, mut rect: Rect, console: &mut Console, page: &mut Page) {
    let badge = rect.cut_left(120.0, GAP);
    let name = ui.painter().text(
        badge.left_center() + vec2(4.0, -2.0),
        Align2::LEFT_CENTER,
        "Bandkin",
        FontId::proportional(27.0),
        INK,
    );
    ui.painter().rect_filled(name.with_min_y(name.max.y - 1.0).with_max_y(name.max.y + 1.5), 1, AMBER);
    let (mut mode, is_idle) = (console.snapshot.deck.mode, !console.snapshot.panel.mode.is_under_way());
    for own in [Page::Panel, Page::Song, Page::Practice, Page::Styles, Page::Mixer, Page::Setup, Page::Open] {
        let width = if own == Page::Practice { 88.0 } else { 72.0 };
        if Button::new(&format!("{own:?}"), Lamp::showing(*page == own, false)).show(ui, rect.cut_left(width, 4.0)).1
            > 0
        {
            *page = own;
            // While nothing plays, Start/Stop should do what the page in view is for.
            match own {
                Page::Practice if is_idle => console.enter_practice(),
                Page::Panel if is_idle && mode == PlayMode::Practice => console.set_mode(PlayMode::Live),
                _ => {}
            }
        }
    }
    let (response, presses) = Button::new("All Notes Off", Lamp::None).show(ui, rect.cut_right(110.0, GAP));
    response.on_hover_text("Stops the band and silences everything.");
    if presses > 0 {
        console.send(Input::Panic);
    }
    widgets::row(ui, rect.cut_right(124.0, GAP), |ui| {
        if views::pick(ui, ("Mode", 80.0), &mut mode, PlayMode::ALL, |own| PlayMode::NAMES[own as usize].to_owned()) {
            console.set_mode(mode);
        }
    });
    // The band can be started and followed from every page.
    if !matches!(page, Page::Panel | Page::Practice) {
        views::start_stop(ui, rect.cut_right(104.0, GAP), console);
        let chord = console.snapshot.panel.chord.map(|chord| chord.to_string()).unwrap_or_default();
        let status = format!("{}    {chord}", console.style().name);
        theme::fitted(ui.painter(), (rect.right_center(), Align2::RIGHT_CENTER), &status, 17.0, rect.width(), GLOW);
    }
}

fn show_notice(ui: &mut Ui, mut rect: Rect, console: &Console, notice: &str) {
    ui.painter().rect_filled(rect, 6, CASE.lerp_to_gamma(RED, 0.3));
    if Button::new("Dismiss", Lamp::None).show(ui, rect.cut_right(80.0, GAP)).1 > 0 {
        console.desk.dismiss_notice();
    }
    widgets::row(ui, rect.shrink2(vec2(GAP, 0.0)), |ui| ui.add(egui::Label::new(notice).truncate()));
}

/// The editor in a host's window.
pub struct Window {
    editor: Editor,
    host: Option<GuiContext>,
}

pub fn create(params: Arc<BandkinParams>) -> Option<EguiEditor<Window>> {
    let (state, repaint) =
        (EguiEditorState::from_size(LogicalSize::new(SIZE.x, SIZE.y), 1.0), params.desk.repaint.clone());
    let window = Window { editor: Editor::new(params, preferences::home()), host: None };
    create_egui_editor(state, repaint, EguiNiceSettings::new().with_tile("Bandkin"), window)
}

impl NiceEguiApp for Window {
    fn build(&mut self, context: egui::Context, host: GuiContext, _: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        self.host = Some(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        if let Some(host) = &self.host {
            self.editor.show(ui, &host.param_setter());
        }
        // The host keeps its space bar and its other keys, except while something is being typed.
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
    }

    fn editor_closed(&mut self) {
        if let Some(host) = self.host.take() {
            self.editor.close(&host.param_setter());
        }
    }
}
