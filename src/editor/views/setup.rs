//! The settings that are made once: keys, chords, the panel's options and MIDI.

use egui::{Align2, FontId, Rect, Ui};
use nice_plug::prelude::{IntParam, Param};

use crate::editor::GAP;
use crate::editor::console::Console;
use crate::editor::theme::{BLUE, Cut, FAINT, INK, plate};
use crate::editor::widgets::{self, Button, Lamp, chooser};
use crate::song::MidiMap;

pub fn setup(ui: &mut Ui, mut rect: Rect, console: &mut Console) {
    let (keys, panel) = (&console.params.keys, &console.params.panel);
    midi_map(ui, rect.cut_right(320.0, GAP), console);
    let mut left = rect.cut_left(380.0, GAP);
    let chords = [
        (&keys.fingering, "How the left hand's keys are read."),
        (&keys.split, "The lowest key of the right hand."),
        (&keys.chord_quantize, "Eighth holds each change for the next step."),
    ];
    settings(ui, left.cut_top(190.0, GAP), console, "Chords from keys", &chords);
    let midi = [
        (&keys.upper_channel, "A whole keyboard for the lead."),
        (&keys.lower_channel, "A whole keyboard for chords."),
        (&keys.pedal_channel, "Pedals, which set the bass note."),
        (&keys.midi_out, "One part, for hosts that merge channels."),
    ];
    settings(ui, left, console, "MIDI channels", &midi);
    let automated = [
        (&keys.chord_root, "Keys leaves the chord to your left hand."),
        (&keys.chord_type, "Automate these to draw chords in a host."),
        (&keys.chord_bass, "For slash chords."),
    ];
    settings(ui, rect.cut_top(190.0, GAP), console, "Chord by parameter", &automated);
    let options = [
        (&panel.ending, "Which ending, in styles that have several."),
        (&panel.break_length, "How long a Fill can still bring the band back."),
        (&panel.clock, "The host's tempo and bars, or our own."),
    ];
    settings(ui, rect, console, "Panel", &options[..if console.has_host() { 3 } else { 2 }]);
}

pub fn settings(ui: &mut Ui, rect: Rect, console: &Console, title: &str, params: &[(&IntParam, &str)]) {
    let mut room = plate(ui.painter(), rect, title);
    for (param, hint) in params {
        let mut line = room.cut_top(44.0, 8.0);
        chooser(ui, line.cut_right(116.0, 0.0), console, param);
        ui.painter().text(line.left_center(), Align2::LEFT_BOTTOM, param.name(), FontId::proportional(14.0), INK);
        ui.painter().text(line.left_center(), Align2::LEFT_TOP, hint, FontId::proportional(11.5), FAINT);
    }
}

fn midi_map(ui: &mut Ui, rect: Rect, console: &mut Console) {
    let (mut room, map) = (plate(ui.painter(), rect, "Switches over MIDI"), console.project.midi_map);
    if widgets::row(ui, room.cut_bottom(24.0, 4.0), |ui| ui.button("Restore Defaults").clicked()) {
        console.desk.set_up(|project| project.midi_map = MidiMap::default());
    }
    let height = room.height() / map.iter().count() as f32;
    for (switch, trigger) in map.iter() {
        let (mut line, is_learning) = (room.cut_top(height - 3.0, 3.0), console.memory.learning == Some(switch));
        let name = format!("Learn {switch}");
        let button = Button { legend: "Learn", light: BLUE, ..Button::new(&name, Lamp::showing(false, is_learning)) };
        if button.show(ui, line.cut_right(76.0, GAP)).1 > 0 {
            console.learn((!is_learning).then_some(switch));
        }
        let trigger =
            if is_learning { "press one now".to_owned() } else { trigger.map_or("none".to_owned(), |t| t.to_string()) };
        ui.painter().text(line.left_center(), Align2::LEFT_CENTER, switch, FontId::proportional(14.0), INK);
        ui.painter().text(line.right_center(), Align2::RIGHT_CENTER, trigger, FontId::proportional(13.0), FAINT);
    }
}
