//! The keyboard: it shows the split and the keys that are down, and can be played with the mouse.

use egui::{
    Align2, Color32, FontId, Modifiers, PointerButton, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2,
    vec2,
};

use crate::editor::console::Console;
use crate::editor::theme::{AMBER, BLUE, Cut, FAINT, INK, WELL};
use crate::engine::{Fingering, Input, Manuals};
use crate::music::{ChordType, Key, KeySet, Velocity};

const LOWEST: i32 = 36;
const HIGHEST: i32 = 96;
const WHITE_KEYS: f32 = 36.0;
const IVORY: Color32 = Color32::from_rgb(236, 233, 224);
const EBONY: Color32 = Color32::from_rgb(24, 25, 29);

#[derive(Default)]
pub struct Keys {
    /// The key under the pressed mouse button, and all that it is playing.
    touched: Option<(Key, KeySet)>,
    latched: KeySet,
    /// What the engine has been told is down, and on which MIDI channel.
    sent: (KeySet, u8),
}

/// White keys first, so that the black ones are drawn over them.
fn layout(rect: Rect) -> impl DoubleEndedIterator<Item = (Key, Rect)> {
    let width = rect.width() / WHITE_KEYS;
    let keys = |is_black: bool| (LOWEST..=HIGHEST).map(Key::new).filter(move |key| key.is_black() == is_black);
    keys(false).chain(keys(true)).map(move |key| {
        let x = rect.min.x
            + width * (LOWEST..key.number().into()).filter(|&below| !Key::new(below).is_black()).count() as f32;
        let place = if key.is_black() {
            Rect::from_min_size(pos2(x - 0.3 * width, rect.min.y), vec2(0.6 * width, 0.62 * rect.height()))
        } else {
            Rect::from_min_size(pos2(x, rect.min.y), vec2(width, rect.height()))
        };
        (key, place)
    })
}

fn key_at(rect: Rect, point: Pos2) -> Option<(Key, Rect)> {
    layout(rect).rev().find(|(_, place)| place.contains(point))
}

/// A mouse has one finger, so left of the split it plays the keys of a whole chord.
fn fingered(root: Key, is_minor: bool, modifiers: Modifiers, manuals: &Manuals) -> KeySet {
    if root >= manuals.split {
        return KeySet::default().with(root);
    }
    let (is_minor, is_seventh) = (is_minor || modifiers.alt, modifiers.shift);
    if manuals.fingering == Fingering::SingleFinger {
        let below = |is_black| (1..4).map(|down| root.shifted(-down)).find(|key| key.is_black() == is_black);
        return [Some(root), below(true).filter(|_| is_minor), below(false).filter(|_| is_seventh)]
            .into_iter()
            .flatten()
            .collect();
    }
    let kinds = [ChordType::MAJOR, ChordType::MINOR, ChordType::SEVENTH, ChordType::MINOR_SEVENTH];
    let tones = kinds[usize::from(is_minor) + 2 * usize::from(is_seventh)].tones();
    let top = root.shifted(tones.iter().last().unwrap_or(0));
    let root = if top < manuals.split { root } else { root.shifted(-12) };
    tones.iter().map(|tone| root.shifted(tone)).collect()
}

impl Keys {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, console: &Console) {
        let manuals = if console.snapshot.is_all_lead { Manuals::all_lead() } else { console.params.keys.manuals() };
        let rail = rect.cut_top(22.0, 2.0);
        let response = ui.interact(rect, ui.scope_id().with("keys"), Sense::drag().difference(Sense::FOCUSABLE));
        response.widget_info(|| WidgetInfo::labeled(Role::Keyboard, true, "Keyboard"));
        let (pointer, modifiers) = ui.input(|input| (input.pointer.clone(), input.modifiers));
        // A click can begin and end within one frame, and must still be played.
        let is_pressed = pointer.any_pressed() && response.contains_pointer();
        let under = pointer.interact_pos().and_then(|point| Some((key_at(rect, point)?, point)));
        match under.filter(|_| is_pressed || response.is_pointer_button_down_on()) {
            Some(((key, _), _)) if modifiers.command && is_pressed => {
                self.latched = if self.latched.has(key) { self.latched.without(key) } else { self.latched.with(key) };
                self.play(console, &manuals, 0.6);
            }
            Some(((key, place), point))
                if !modifiers.command && (is_pressed || self.touched.is_none_or(|(old, _)| old != key)) =>
            {
                self.let_go(console);
                let is_minor = pointer.secondary_down() || pointer.button_pressed(PointerButton::Secondary);
                self.touched = Some((key, fingered(key, is_minor, modifiers, &manuals)));
                self.play(console, &manuals, (point.y - place.min.y) / place.height());
            }
            _ => {}
        }
        if !pointer.any_down() && self.touched.is_some() {
            if is_pressed {
                ui.ctx().request_repaint();
            } else {
                self.touched = None;
                self.play(console, &manuals, 0.0);
            }
        }
        paint_keys(ui, rect, console, &manuals);
        split_rail(ui, rail, rect, console, &manuals);
    }

    pub fn let_go(&mut self, console: &Console) {
        (self.touched, self.latched) = (None, KeySet::default());
        self.play(console, &console.params.keys.manuals(), 0.0);
    }

    /// Sends the difference. `depth` is how far down the key it was struck, 0 to 1.
    fn play(&mut self, console: &Console, manuals: &Manuals, depth: f32) {
        let wanted: KeySet = self.latched.iter().chain(self.touched.iter().flat_map(|(_, keys)| keys.iter())).collect();
        let (down, mut channel) = self.sent;
        down.minus(wanted).iter().for_each(|key| console.send(Input::KeyUp { channel, key }));
        if down.is_empty() {
            let taken = [manuals.upper_channel, manuals.lower_channel, manuals.pedal_channel];
            channel = (0..16).find(|&free| !taken.contains(&Some(free))).unwrap_or(0);
        }
        let velocity = Velocity::new((55.0 + 65.0 * depth) as i32);
        console.desk.send_together(wanted.minus(down).iter().map(|key| Input::KeyDown { channel, key, velocity }));
        self.sent = (wanted, channel);
    }
}

fn paint_keys(ui: &Ui, rect: Rect, console: &Console, manuals: &Manuals) {
    let painter = ui.painter();
    painter.rect_filled(rect.expand(1.0), 3, WELL);
    for (key, place) in layout(rect) {
        let is_lower = key < manuals.split && manuals.fingering != Fingering::FullKeyboard;
        let (material, hand) = (if key.is_black() { EBONY } else { IVORY }, if is_lower { BLUE } else { AMBER });
        let tint = if console.snapshot.keys_down.has(key) { 0.85 } else { 0.2 * f32::from(is_lower) };
        let (face, colour) = (place.shrink2(vec2(0.7, 0.0)), material.lerp_to_gamma(hand, tint));
        let corners = egui::CornerRadius { nw: 0, ne: 0, sw: 3, se: 3 };
        painter.rect_filled(face, corners, colour.lerp_to_gamma(Color32::BLACK, 0.3));
        painter.rect_filled(face.with_max_y(face.max.y - 4.0), corners, colour);
        if key.class().number() == 0 {
            let ink = Color32::from_gray(90);
            painter.text(
                face.center_bottom() - vec2(0.0, 8.0),
                Align2::CENTER_BOTTOM,
                key,
                FontId::proportional(10.0),
                ink,
            );
        }
    }
}

/// The strip above the keys, which marks the two hands and is dragged to move the split.
fn split_rail(ui: &mut Ui, rail: Rect, keys: Rect, console: &Console, manuals: &Manuals) {
    let split = &console.params.keys.split;
    let response = ui
        .interact(rail, ui.scope_id().with("split"), Sense::click_and_drag())
        .on_hover_text("Drag to move the split.");
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, "Split point"));
    let chosen = response.interact_pointer_pos().and_then(|point| key_at(keys, pos2(point.x, keys.min.y + 1.0)));
    if let Some((key, _)) = chosen.filter(|(key, _)| *key != manuals.split) {
        console.set(split, key.number().into());
    }
    let edge = layout(keys).find(|(key, _)| *key == manuals.split).map(|(_, place)| place.min.x);
    let x = edge.unwrap_or(if i32::from(manuals.split.number()) < LOWEST { rail.min.x } else { rail.max.x });
    let is_full = manuals.fingering == Fingering::FullKeyboard;
    let hands = [
        (rail.with_max_x(x), BLUE, "CHORDS   click: major    right-click: minor    Shift: seventh    Ctrl: hold keys"),
        (rail.with_min_x(x), AMBER, if is_full { "LEAD, AND CHORDS FROM BOTH HANDS" } else { "LEAD" }),
    ];
    for (side, colour, legend) in hands {
        let painter = ui.painter().with_clip_rect(side);
        painter.rect_filled(side.with_min_y(side.max.y - 3.0), 0, colour);
        painter.text(
            side.left_center() + vec2(12.0, -2.0),
            Align2::LEFT_CENTER,
            legend,
            FontId::proportional(11.0),
            FAINT,
        );
    }
    let marker = vec![pos2(x - 7.0, rail.min.y + 6.0), pos2(x + 7.0, rail.min.y + 6.0), pos2(x, rail.max.y)];
    ui.painter().add(Shape::convex_polygon(marker, INK, Stroke::NONE));
}
