//! A sequence while it is being recorded.
//!
//! A take is built from `TakeEvent`s alone. The audio thread builds one to play from and passes the
//! same events on, so the project builds an identical one without any shared memory.

use arrayvec::ArrayVec;

use super::{Cue, Entry, Line, Sequence, SequenceSlot};
use crate::music::Metre;

/// Lines count from the take's first bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TakeEvent {
    Begin(SequenceSlot),
    Write(Entry),
    /// The band has played into this bar.
    Reach(i64),
    /// Start/Stop was pressed in the step on `line`. A break would be written on `nearest`.
    Stop {
        line: Line,
        nearest: Line,
        metre: Metre,
    },
    /// A fill on this line made the stop a break.
    Resume(Line),
    Finish,
    Cancel,
}

#[derive(Clone, Copy, Debug)]
struct Stop {
    line: Line,
    nearest: Line,
    metre: Metre,
}

#[derive(Clone, Debug)]
pub struct Take {
    slot: Option<SequenceSlot>,
    sequence: Sequence,
    reached: i64,
    stop: Option<Stop>,
    /// What was played after the stop. It belongs to the take only if a fill follows.
    after_stop: ArrayVec<Entry, 128>,
}

impl Take {
    pub fn new() -> Self {
        Self { slot: None, sequence: Sequence::reserved(), reached: 0, stop: None, after_stop: ArrayVec::new() }
    }

    pub fn is_full(&self) -> bool {
        self.sequence.is_full() || self.reached >= Sequence::MAX_BARS
    }

    /// Returns the finished sequence and its slot, if `event` finishes a take that has content.
    pub fn apply(&mut self, event: TakeEvent) -> Option<(SequenceSlot, &Sequence)> {
        match event {
            TakeEvent::Begin(slot) => {
                (self.slot, self.reached, self.stop) = (Some(slot), 0, None);
                self.sequence.set_bars(0);
                self.after_stop.clear();
            }
            TakeEvent::Write(entry) if self.stop.is_some() => {
                self.after_stop.retain(|old| !entry.replaces(old));
                let _ = self.after_stop.try_push(entry);
            }
            TakeEvent::Write(entry) => self.sequence.write(entry),
            TakeEvent::Reach(bar) => self.reached = bar,
            TakeEvent::Stop { line, nearest, metre } => self.stop = self.stop.or(Some(Stop { line, nearest, metre })),
            TakeEvent::Resume(line) => self.resume(line),
            TakeEvent::Finish => return self.finish(),
            TakeEvent::Cancel => self.slot = None,
        }
        None
    }

    /// What the take would be if it ended now.
    pub fn so_far(&self) -> Option<(SequenceSlot, Sequence)> {
        self.clone().finish().map(|(slot, sequence)| (slot, sequence.clone()))
    }

    fn resume(&mut self, fill: Line) {
        let Some(Stop { nearest, metre, .. }) = self.stop.take() else { return };
        // A written break ends with its bar, so a longer one is written again on each bar line.
        let later_bars = (nearest.bar + 1..=fill.bar).map(Line::bar_line);
        for line in std::iter::once(nearest).chain(later_bars).filter(|&line| line < fill) {
            self.sequence.write(Entry { line, metre, cue: Cue::Break });
        }
        for entry in self.after_stop.drain(..) {
            self.sequence.write(entry);
        }
    }

    fn finish(&mut self) -> Option<(SequenceSlot, &Sequence)> {
        let slot = self.slot.take()?;
        let has_ending = self.sequence.has_ending();
        let bars = match self.stop {
            // The player meant the bar line, and what was written since is the turnaround.
            Some(Stop { line, metre, .. }) if line.step < metre.steps_per_beat() && line.bar > 0 && !has_ending => {
                line.bar
            }
            stop => {
                let bars = stop.map_or(self.reached, |stop| stop.line.bar) + 1;
                self.sequence.retain(|entry| entry.line.bar < bars);
                bars
            }
        };
        self.sequence.set_bars(bars);
        (!self.sequence.entries().is_empty()).then_some((slot, &self.sequence))
    }
}
