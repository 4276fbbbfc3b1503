//! `bandkin perform`

use std::io::Write;
use std::path::PathBuf;

use super::options::Options;
use super::script::{Action, Script};
use super::{Outcome, studio};
use crate::engine::{Input, Settings};
use crate::formats::file::{self, InFile};
use crate::formats::smf::{self, Event};
use crate::formats::{factory, style_file};
use crate::music::Ticks;
use crate::song::Project;

#[derive(clap::Args)]
pub struct Perform {
    /// A MIDI file of keys, and of the controllers that work the panel
    take: PathBuf,
    /// A .wav or .flac file for the sound, or a .mid file for the MIDI out
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Prints a line of JSON at each change of the panel
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    options: Options,
}

impl Perform {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let bytes = file::read(&self.take, smf::SIZE_LIMIT)?;
        if style_file::is_style(&bytes) {
            return Ok(Err("it is a style, not a take: give it to --style").in_file(&self.take)?);
        }
        let take = smf::read(&bytes).in_file(&self.take)?;
        let mut project = Project::default();
        let style = self.options.style(&mut project)?.unwrap_or_default();
        let action = |(time, event): (Ticks, &Event)| match event {
            Event::Midi(bytes) => Some((time, Action::Input(Input::from_midi(*bytes)?))),
            _ => None,
        };
        let script = Script {
            title: None,
            metres: vec![(Ticks::ZERO, project.shelf(factory::shelf()).style(style).metre)],
            project,
            settings: Settings { internal_clock: true, ..self.options.settings(style) },
            tempos: take.tempo_map(),
            actions: take.merged().into_iter().filter_map(action).collect(),
            end: take.end(),
        };
        if !self.trace && self.output.is_none() && self.options.stems.is_none() {
            super::report("warning: nothing is written without -o or --trace");
        }
        studio::record(&script, &self.options, self.output.as_deref(), self.trace.then_some(out))
    }
}
