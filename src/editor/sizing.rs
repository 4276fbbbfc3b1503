//! The window's size. The editor is zoomed to fit it, and stretches over what is left.

use std::path::Path;
use std::time::Duration;

use egui::{Context, Id, Vec2, ViewportCommand, vec2};

use crate::formats::preferences::Preferences;

/// At 100%.
pub const SIZE: Vec2 = vec2(1120.0, 700.0);
pub const SMALLEST: Vec2 = vec2(840.0, 525.0);
const WISH: &str = "wished window size";
const LARGEST_ZOOM: f32 = 4.0;
/// Every zoom needs its own letters drawn, so a drag goes by steps.
const ZOOM_STEPS: f32 = 20.0;
/// A size is remembered once it has stood for this long.
const SETTLED: Duration = Duration::from_millis(700);

pub fn window_size(preferences: &Preferences) -> Vec2 {
    preferences
        .window
        .map_or(SIZE, |[width, height]| vec2(width.into(), height.into()))
        .clamp(SMALLEST, SIZE * LARGEST_ZOOM)
}

/// In the system's points, whatever the zoom.
fn window(context: &Context) -> Vec2 {
    (context.viewport_rect().size() * context.zoom_factor()).round()
}

/// Gives the window's size if the zoom is about to change.
pub fn fit_zoom(context: &Context) -> Option<Vec2> {
    let fitting = ((window(context) + Vec2::splat(1.0)) / SIZE).min_elem();
    let zoom = ((fitting * ZOOM_STEPS).floor() / ZOOM_STEPS).clamp(0.5, LARGEST_ZOOM);
    (zoom != context.zoom_factor()).then(|| {
        context.set_zoom_factor(zoom);
        context.request_repaint();
        window(context)
    })
}

pub fn resize(context: &Context, window: Vec2) {
    context.send_viewport_cmd(ViewportCommand::InnerSize(window / context.zoom_factor()));
}

/// The player has chosen a size. Whoever owns the window takes the wish, and knows how to meet it.
pub fn choose(context: &Context, window: Vec2) {
    context.data_mut(|data| data.insert_temp(Id::unique(WISH), window));
}

pub fn take_wish(context: &Context) -> Option<Vec2> {
    context.data_mut(|data| data.remove_temp(Id::unique(WISH)))
}

#[derive(Default)]
pub struct SizeMemory {
    /// The size, and since when it has had it, in seconds.
    seen: Option<(Vec2, f64)>,
    is_unsaved: bool,
}

impl SizeMemory {
    pub fn watch(&mut self, context: &Context, now: f64, home: &Path) {
        match self.seen {
            Some((size, since)) if size == window(context) && now - since >= SETTLED.as_secs_f64() => self.save(home),
            Some((size, _)) if size == window(context) => {}
            old => (self.seen, self.is_unsaved) = (Some((window(context), now)), old.is_some()),
        }
        if self.is_unsaved {
            context.request_repaint_after(SETTLED);
        }
    }

    /// Preferences that cannot be written are reported where they are set, and a size is not worth it.
    pub fn save(&mut self, home: &Path) {
        if let Some((size, _)) = self.seen.filter(|_| std::mem::take(&mut self.is_unsaved)) {
            let _ = Preferences::update(home, |own| own.window = Some([size.x as u16, size.y as u16]));
        }
    }
}
