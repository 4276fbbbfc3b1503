//! Bar-line charts, such as `| C | Am | F G | % |`. `docs/charts.md` describes them.

mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use reader::read;
pub use writer::{cue_text, write, write_bar};

use super::file::MEBIBYTE;
use crate::music::{Metre, Tempo};
use crate::song::Sequence;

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
