//! Writes a sequence as a bar-line chart that reads back the same.

use crate::music::{Chord, Metre};
use crate::song::{Cue, Entry, Sequence};
use crate::style::Shelf;

const BARS_PER_LINE: i64 = 4;

/// A chord's symbol, or a directive without its braces.
pub fn cue_text(cue: Cue, shelf: &Shelf) -> String {
    match cue {
        Cue::Chord(chord) => Chord::symbol_or_none(chord),
        Cue::Intro(number) => format!("intro {number}"),
        Cue::Fill(number) => format!("fill {number}"),
        Cue::Break => "break".to_owned(),
        Cue::Variation(variation) => format!("variation {}", variation.name()),
        // A name with a brace in it could not be read back, but its slot's number can.
        Cue::Style(slot) if shelf.name(slot).contains(['{', '}']) => format!("style {}", slot.number()),
        Cue::Style(slot) => format!("style {}", shelf.name(slot)),
        Cue::Ending => "ending".to_owned(),
    }
}

/// One bar, without its bar lines, in as few cells as put each entry on its step.
pub fn write_bar(entries: &[Entry], metre: Metre, shelf: &Shelf) -> String {
    let steps = metre.steps();
    let on = |step: u16| entries.iter().filter(move |entry| entry.step_in(metre) == step);
    let is_chord = |entry: &&Entry| matches!(entry.cue, Cue::Chord(_));
    let fits = |&stride: &u16| {
        let is_on_cells = entries.iter().all(|entry| entry.step_in(metre).is_multiple_of(stride));
        // Among cells longer than a beat, a held one would be read as a beat.
        let has_hold = (0..steps).step_by(stride.into()).any(|step| !on(step).any(|entry| is_chord(&entry)));
        steps.is_multiple_of(stride)
            && is_on_cells
            && (stride == steps || stride <= metre.steps_per_beat() || !has_hold)
    };
    let stride = (1..=steps).rev().find(fits).unwrap_or(1);
    let cell = |step| {
        let directives =
            on(step).filter(|entry| !is_chord(entry)).map(|entry| format!("{{{}}}", cue_text(entry.cue, shelf)));
        let chord = on(step).rfind(is_chord).map_or("/".to_owned(), |entry| cue_text(entry.cue, shelf));
        directives.chain([chord]).collect::<Vec<_>>()
    };
    (0..steps).step_by(stride.into()).flat_map(cell).collect::<Vec<_>>().join(" ")
}

/// `assumed` is the metre that the reader will be given, which need not be written.
pub fn write(sequence: &Sequence, shelf: &Shelf, assumed: Metre) -> String {
    let (mut text, mut metre, mut is_stated) = (String::new(), assumed, false);
    let has_turnaround = !sequence.bar(sequence.bars()).is_empty();
    let bars = sequence.bars() + i64::from(has_turnaround);
    for bar in 0..bars {
        let entries = sequence.bar(bar);
        text += if bar % BARS_PER_LINE == 0 { "| " } else { " " };
        let own = entries.last().map_or(metre, |entry| entry.metre);
        let is_other_style = |entry: &Entry| matches!(entry.cue, Cue::Style(slot) if shelf.style(slot).metre != own);
        if own != metre || (!is_stated && entries.iter().any(is_other_style)) {
            (metre, is_stated) = (own, true);
            text += &format!("{{metre {metre}}} ");
        }
        text += match bar {
            _ if bar == sequence.bars() => "{turnaround} ",
            _ if bar == sequence.loop_bar() && bar > 0 => "{loop} ",
            _ => "",
        };
        text += &write_bar(entries, metre, shelf);
        text += if (bar + 1) % BARS_PER_LINE == 0 || bar + 1 == bars { " |\n" } else { " |" };
    }
    text
}
