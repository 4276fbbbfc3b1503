//! The instrument's colours and lettering.

use egui::{
    Align2, Color32, Context, CornerRadius, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, TextStyle, Visuals, vec2,
};

pub const CASE: Color32 = Color32::from_rgb(27, 29, 34);
pub const PLATE: Color32 = Color32::from_rgb(39, 42, 49);
pub const WELL: Color32 = Color32::from_rgb(17, 18, 22);
pub const EDGE: Color32 = Color32::from_rgb(62, 66, 76);
pub const CAP: Color32 = Color32::from_rgb(74, 79, 91);
pub const INK: Color32 = Color32::from_rgb(228, 226, 219);
pub const FAINT: Color32 = Color32::from_rgb(150, 155, 166);

pub const AMBER: Color32 = Color32::from_rgb(255, 184, 72);
pub const GREEN: Color32 = Color32::from_rgb(110, 224, 140);
pub const RED: Color32 = Color32::from_rgb(255, 96, 84);
pub const BLUE: Color32 = Color32::from_rgb(112, 184, 255);

/// The display is a vacuum fluorescent one, as on the keyboards of the patents.
pub const GLASS: Color32 = Color32::from_rgb(8, 20, 22);
pub const GLOW: Color32 = Color32::from_rgb(126, 244, 226);
pub const AFTERGLOW: Color32 = Color32::from_rgb(74, 150, 142);

pub fn dress(context: &Context) {
    // The zoom follows the window.
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        let mut visuals = Visuals::dark();
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (CASE, PLATE, WELL);
        visuals.selection.bg_fill = AMBER.gamma_multiply(0.35);
        visuals.selection.stroke.color = INK;
        visuals.widgets.noninteractive.fg_stroke.color = INK;
        visuals.widgets.inactive.fg_stroke.color = INK;
        visuals.widgets.inactive.weak_bg_fill = EDGE;
        visuals.widgets.hovered.weak_bg_fill = CAP;
        visuals.weak_text_color = Some(FAINT);
        style.visuals = visuals;
        style.spacing.button_padding = vec2(8.0, 4.0);
        style.spacing.interact_size.y = 24.0;
        style.interaction.selectable_labels = false;
        for text in [TextStyle::Body, TextStyle::Button] {
            style.text_styles.insert(text, FontId::proportional(13.5));
        }
        style.text_styles.insert(TextStyle::Monospace, FontId::monospace(14.0));
    });
}

/// A raised plate with its title engraved at the top. Returns the room under the title.
pub fn plate(painter: &Painter, rect: Rect, title: &str) -> Rect {
    painter.rect(rect, CornerRadius::same(8), PLATE, Stroke::new(1.0, EDGE), StrokeKind::Inside);
    painter.text(
        rect.left_top() + vec2(12.0, 8.0),
        Align2::LEFT_TOP,
        title.to_uppercase(),
        FontId::proportional(11.0),
        FAINT,
    );
    Rect::from_min_max(rect.min + vec2(12.0, 26.0), rect.max - vec2(12.0, 10.0))
}

/// The title of a plate that is too low to have it on top.
pub fn legend(painter: &Painter, rect: Rect, title: &str) {
    painter.text(rect.left_center(), Align2::LEFT_CENTER, title.to_uppercase(), FontId::proportional(11.0), FAINT);
}

/// Writes `text` at `size`, or smaller if it would be wider than `width`.
pub fn fitted(
    painter: &Painter,
    (at, anchor): (Pos2, Align2),
    text: &str,
    size: f32,
    width: f32,
    colour: Color32,
) -> Rect {
    let natural = painter.layout_no_wrap(text.to_owned(), FontId::proportional(size), colour).size().x;
    // Whole points only, since every size takes room in the font atlas.
    let size = if natural > width { (size * width / natural).floor().max(8.0) } else { size };
    let galley = painter.layout_no_wrap(text.to_owned(), FontId::proportional(size), colour);
    let rect = anchor.anchor_size(at, galley.size());
    let room = anchor.anchor_size(at, vec2(width + 2.0, rect.height()));
    let rect = if rect.width() > room.width() { Rect::from_min_size(room.min, rect.size()) } else { rect };
    painter.with_clip_rect(room.expand2(vec2(0.0, 4.0))).galley(rect.min, galley, colour);
    rect
}

/// Cuts `rect` into `count` equal columns with `gap` between them.
pub fn columns(rect: Rect, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
    let width = (rect.width() - gap * (count - 1) as f32) / count as f32;
    let column = move |index| {
        Rect::from_min_size(rect.min + vec2(index as f32 * (width + gap), 0.0), vec2(width, rect.height()))
    };
    (0..count).map(column)
}

/// Takes a slice off one side of a rectangle, and a gap with it.
pub trait Cut {
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_right(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect {
        let slice = self.with_max_x(self.min.x + width);
        self.min.x += width + gap;
        slice
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Rect {
        let slice = self.with_min_x(self.max.x - width);
        self.max.x -= width + gap;
        slice
    }

    fn cut_top(&mut self, height: f32, gap: f32) -> Rect {
        let slice = self.with_max_y(self.min.y + height);
        self.min.y += height + gap;
        slice
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect {
        let slice = self.with_min_y(self.max.y - height);
        self.max.y -= height + gap;
        slice
    }
}
