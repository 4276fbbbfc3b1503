//! Between the panel's sequences, which charts are read into too, and a song's backing track.

use super::{Cue, Entry, Line, Sequence, Song, Source};
use crate::music::{Steps, Ticks};
use crate::style::{Section, Shelf, StyleSlot, Variation};

impl Song {
    /// Writes one pass of `sequence` into the backing from `first_bar`. It begins in the style and
    /// variation that the song has there, or else in `usual`.
    pub fn arrange(&mut self, first_bar: i64, sequence: &Sequence, shelf: &Shelf, usual: (StyleSlot, Variation)) {
        let start = self.metres.bar_start(first_bar);
        let in_force = self.backing.patterns.value_at(start);
        let (mut style, mut variation) = match in_force {
            Some(Source::Style(slot, section)) => (slot, section.variation().unwrap_or(usual.1)),
            _ => usual,
        };
        let (mut patterns, mut chords, mut bars) = (Vec::new(), Vec::new(), sequence.bars());
        let mut passage: Option<(Section, i64)> = None;
        for bar in 0..sequence.bars() {
            let (bar_start, entries) = (self.metres.bar_start(first_bar + bar), sequence.bar(bar));
            if let Some(entry) = entries.first().filter(|entry| entry.metre != self.metres.grid_at(bar_start).metre) {
                self.set_metre(first_bar + bar, Some(entry.metre));
            }
            if passage.take_if(|(section, end)| *end <= bar && !matches!(section, Section::Ending(_))).is_some() {
                patterns.push((bar_start, Some(Source::Style(style, Section::Main(variation)))));
            }
            for entry in entries {
                let off_beat = if shelf.style(style).swung { Ticks::SWUNG_EIGHTH } else { Ticks::EIGHTH };
                let time = bar_start + Steps::new(entry.metre, off_beat).line(entry.line.step);
                let mut begin = |section| passage = Some((section, bar + shelf.style(style).bars(section)));
                match entry.cue {
                    Cue::Chord(chord) => {
                        chords.push((time, chord));
                        continue;
                    }
                    Cue::Intro(number) => begin(Section::Intro(number)),
                    Cue::Fill(number) => begin(Section::Fill(variation, number)),
                    Cue::Break => begin(Section::Break),
                    Cue::Ending => begin(Section::Ending(1)),
                    Cue::Variation(new) => variation = new,
                    Cue::Style(new) => style = new,
                }
                patterns.push((
                    time,
                    Some(Source::Style(style, passage.map_or(Section::Main(variation), |(section, _)| section))),
                ));
            }
        }
        if let Some((section, end)) = passage {
            bars = bars.max(end);
            let next =
                Some(Source::Style(style, Section::Main(variation))).filter(|_| !matches!(section, Section::Ending(_)));
            patterns.push((self.metres.bar_start(first_bar + end), next));
        }
        let span = start..self.metres.bar_start(first_bar + bars);
        // A chart of chords alone leaves the patterns as they are.
        if in_force.is_none() || !patterns.is_empty() {
            let opening = in_force.or(Some(Source::Style(usual.0, Section::Main(usual.1))));
            let opening = Some((start, opening))
                .filter(|_| in_force.is_none() || self.backing.patterns.at(start).is_some_and(|(at, _)| *at == start));
            let later = (span.end < self.end).then(|| (span.end, self.backing.patterns.value_at(span.end)));
            self.backing.patterns.clear(span.clone());
            opening.into_iter().chain(patterns).for_each(|(time, source)| self.backing.patterns.set(time, source));
            if let Some((time, source)) = later.filter(|&(time, source)| self.backing.patterns.value_at(time) != source)
            {
                self.backing.patterns.set(time, source);
            }
        }
        self.backing.chords.replace(span.clone(), &chords, span.end < self.end);
        self.reach(span.end);
    }

    /// The backing as a sequence, on the nearest steps. User patterns have no place in one.
    pub fn backing_as_sequence(&self) -> Result<Sequence, String> {
        let (mut entries, mut playing) = (Vec::new(), (None, None));
        let mut write = |time: Ticks, cue| {
            let (grid, position) = (self.metres.grid_at(time), self.metres.position(time));
            // Between the two places where a style may have its off-beat.
            let step = Steps::new(grid.metre, (Ticks::EIGHTH + Ticks::SWUNG_EIGHTH) / 2).nearest(position.offset);
            entries.push(Entry { line: Line::new(position.bar, step, grid.metre), metre: grid.metre, cue });
        };
        for &(time, source) in self.backing.patterns.within(Ticks::ZERO..self.end) {
            let Some(Source::Style(style, section)) = source else { continue };
            if playing.0.replace(style) != Some(style) {
                write(time, Cue::Style(style));
            }
            if let Some(variation) = section.variation()
                && playing.1.replace(variation) != Some(variation)
            {
                write(time, Cue::Variation(variation));
            }
            match section {
                Section::Intro(number) => write(time, Cue::Intro(number)),
                Section::Fill(_, number) => write(time, Cue::Fill(number)),
                Section::Break => write(time, Cue::Break),
                Section::Ending(_) => write(time, Cue::Ending),
                Section::Main(_) => {}
            }
        }
        self.backing
            .chords
            .within(Ticks::ZERO..self.end)
            .iter()
            .for_each(|&(time, chord)| write(time, Cue::Chord(chord)));
        let bars = self.metres.position(self.end).bar_line_from_here().bar;
        entries.retain(|entry| entry.line.bar < bars);
        Sequence::new(bars, 0, entries).map_err(|cause| format!("the song does not fit a sequence: {cause}"))
    }
}
