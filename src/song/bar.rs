//! A bar of chords and cues. Charts are read into these, and sequences and a song's backing convert to and from them.

use super::{Cue, Entry, Line, Sequence};
use crate::music::{Metre, Steps, Tempo, Ticks};

#[derive(Clone, Debug, PartialEq)]
pub struct Bar {
    pub metre: Metre,
    /// Where a new one begins.
    pub tempo: Option<Tempo>,
    /// The name of the section that it begins.
    pub mark: Option<String>,
    /// In order, by the time since the bar line. Off-beats are straight here, and swing with the style.
    pub cues: Vec<(Ticks, Cue)>,
}

impl Bar {
    pub fn empty(metre: Metre) -> Self {
        Self { metre, tempo: None, mark: None, cues: Vec::new() }
    }

    /// A sequence's bar keeps the metre that it was written in. An empty one has `usual`.
    pub fn of_entries(entries: &[Entry], usual: Metre) -> Self {
        let metre = entries.last().map_or(usual, |entry| entry.metre);
        let cues = entries.iter().map(|entry| (Ticks::EIGHTH * entry.step_in(metre).into(), entry.cue)).collect();
        Self { cues, ..Self::empty(metre) }
    }

    pub fn chords(&self) -> impl Iterator<Item = (Ticks, Cue)> {
        self.cues.iter().copied().filter(|(_, cue)| matches!(cue, Cue::Chord(_)))
    }

    /// On the nearest steps, as bar `number` of a sequence.
    fn entries(&self, number: i64) -> impl Iterator<Item = Entry> {
        let (metre, steps) = (self.metre, Steps::new(self.metre, Ticks::EIGHTH));
        let line = move |offset| Line { bar: number, step: steps.nearest(offset).min(metre.steps() - 1) };
        self.cues.iter().map(move |&(offset, cue)| Entry { line: line(offset), metre, cue })
    }
}

impl Sequence {
    /// Until one of its bars has a metre, they have `usual`. The last is the turnaround's, which may be empty.
    pub fn as_bars(&self, mut usual: Metre) -> Vec<Bar> {
        let bar = |number| {
            let bar = Bar::of_entries(self.bar(number), usual);
            usual = bar.metre;
            bar
        };
        (0..=self.bars()).map(bar).collect()
    }

    pub fn of_bars(bars: &[Bar], loop_bar: usize, turnaround: Option<&Bar>) -> Result<Self, String> {
        let entries: Vec<Entry> =
            bars.iter().chain(turnaround).zip(0..).flat_map(|(bar, number)| bar.entries(number)).collect();
        let chords: Vec<&Entry> = entries.iter().filter(|entry| matches!(entry.cue, Cue::Chord(_))).collect();
        let sequence = match chords.windows(2).find(|pair| pair[0].line == pair[1].line) {
            Some(pair) => Err(format!("bar {} has two chords in one eighth note", pair[0].line.bar + 1)),
            None => Self::new(bars.len() as i64, loop_bar as i64, entries),
        };
        sequence.map_err(|cause| format!("it does not fit a sequence: {cause}"))
    }
}
