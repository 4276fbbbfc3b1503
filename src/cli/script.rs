//! A performance written out ahead: what happens to the instrument, and when.

use crate::engine::{Input, Settings};
use crate::formats::smf::TempoMap;
use crate::music::{Metre, Ticks};
use crate::song::Project;

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Input(Input),
    /// A bar line, with its number. They are given as a playing host gives them.
    Bar(i64, Metre),
}

pub struct Script {
    pub title: Option<String>,
    pub project: Project,
    pub settings: Settings,
    pub tempos: TempoMap,
    /// In order of time.
    pub actions: Vec<(Ticks, Action)>,
    /// For an exported file.
    pub metres: Vec<(Ticks, Metre)>,
    /// Everything is let go here, and the sound rings out.
    pub end: Ticks,
}
