//! Bar-line charts, such as `| C | Am | F G | % |`. `docs/charts.md` describes them.

mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use reader::read;
pub use writer::{cue_text, write, write_bar};

use super::file::MEBIBYTE;
use crate::music::{Metre, Tempo, Ticks};
use crate::song::{Sequence, Song};
use crate::style::{Shelf, StyleSlot, Variation};

pub const SIZE_LIMIT: u64 = MEBIBYTE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    pub metre: Metre,
    /// Where the chart sets one.
    pub tempo: Option<Tempo>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    pub title: Option<String>,
    pub bars: Vec<Bar>,
    pub sequence: Sequence,
}

impl Chart {
    /// Writes it into the backing from `first_bar`. A new song takes its title, and its style's tempo.
    pub fn write_into(&self, song: &mut Song, first_bar: i64, shelf: &Shelf, usual: (StyleSlot, Variation)) {
        if song.end == Ticks::ZERO {
            song.name = self.title.clone().unwrap_or(song.name.clone());
            song.set_tempo(Ticks::ZERO, Some(shelf.style(usual.0).tempo));
        }
        song.arrange(first_bar, &self.sequence, shelf, usual);
        for (tempo, bar) in self.bars.iter().zip(first_bar..).filter_map(|(written, bar)| Some((written.tempo?, bar))) {
            song.set_tempo(song.metres.bar_start(bar), Some(tempo));
        }
    }
}
