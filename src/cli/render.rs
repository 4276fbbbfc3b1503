//! `bandkin render`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Outcome;
use super::options::{Options, warn};
use crate::engine::{Input, Settings};
use crate::formats::chart::{self, Bar, Chart};
use crate::formats::file::{self, InFile};
use crate::formats::{factory, smf, song_file, style_file, text};
use crate::music::{Metre, MetreMap, Tempo, TempoMap, Ticks};
use crate::plugin::project_file::{self, ProjectFile};
use crate::song::{Cue, Entry, Line, Project, Sequence, SequenceSlot, Song, Switch};
use crate::studio::{Action, Script};
use crate::style::{Section, Shelf, StyleSlot};
use crate::synth::Mix;

#[derive(clap::Args)]
pub struct Render {
    /// A chord chart, a MIDI song or a project
    input: PathBuf,
    /// A .wav, .flac or .mid file
    #[arg(short, long)]
    output: PathBuf,
    /// Quarter notes a minute at the start; later changes keep their proportion
    #[arg(long)]
    tempo: Option<Tempo>,
    /// Puts this intro before a chart, on its first chord
    #[arg(long, value_name = "1-4", num_args = 0..=1, default_missing_value = "1", value_parser = clap::value_parser!(u8).range(1..=4))]
    intro: Option<u8>,
    /// Puts this ending after a chart, on its last chord
    #[arg(long, value_name = "1-4", num_args = 0..=1, default_missing_value = "1", value_parser = clap::value_parser!(u8).range(1..=4))]
    ending: Option<u8>,
    #[command(flatten)]
    options: Options,
}

impl Render {
    pub fn run(self) -> Outcome {
        let bytes = project_file::read_song_or_project(&self.input)?;
        if style_file::is_style(&bytes) {
            return Ok(Err("it is a style: render a chart, and give this file to --style").in_file(&self.input)?);
        }
        let mut project = Project::default();
        let style = self.options.style(&mut project)?;
        let script = if is_song(&bytes) { self.song(&bytes) } else { self.chart(&bytes, project, style) };
        let mut script = script.in_file(&self.input)?;
        if let Some(wanted) = self.tempo {
            let (tempos, first) = (&script.outline.tempos, script.outline.tempos.tempo_at(Ticks::ZERO));
            script.outline.tempos =
                TempoMap::new(tempos.changes().map(|(time, tempo)| (time, Tempo(tempo.0 / first.0 * wanted.0))));
            script.project.song_mut().tempos = script.outline.tempos.clone();
        }
        self.options.record(script, Some(&self.output), None)
    }

    fn song(&self, bytes: &[u8]) -> Result<Script, String> {
        let mut script = read_song(bytes, &self.input)?;
        if self.options.style.is_some() || self.options.variation.is_some() || self.intro.or(self.ending).is_some() {
            warn(&self.input, &["a song plays as it is; a style, variation, intro or ending is for charts".to_owned()]);
        }
        script.settings.voicing.transpose += self.options.transpose;
        Ok(script)
    }

    fn chart(&self, bytes: &[u8], mut project: Project, asked: Option<StyleSlot>) -> Result<Script, String> {
        let shelf = project.shelf(factory::shelf());
        let mut chart = read_chart(bytes, &shelf, asked)?;
        // What the command line asks for stands over what the chart opens with.
        let is_overruled = |cue| match cue {
            Cue::Style(_) => asked.is_some(),
            Cue::Variation(_) => self.options.variation.is_some(),
            _ => false,
        };
        chart.sequence.retain(|entry| entry.line != Line::default() || !is_overruled(entry.cue));
        let in_its_metre = shelf.in_metre(chart.bars[0].metre, StyleSlot::default());
        let first = style_at(&chart.sequence, 0).or(asked).or(in_its_metre).unwrap_or_default();
        let settings = Settings { ending: self.ending.unwrap_or(1), ..self.options.settings(first) };
        self.frame(&mut chart, &shelf, &settings)?;

        let (mut actions, mut metres, mut end) = (Vec::new(), Vec::new(), Ticks::ZERO);
        let mut tempos = vec![(Ticks::ZERO, shelf.style(first).tempo)];
        for (bar, number) in chart.bars.iter().zip(0..) {
            actions.push((end, Action::Bar(number, bar.metre)));
            metres.push((end, bar.metre));
            tempos.extend(bar.tempo.map(|tempo| (end, tempo)));
            end += bar.metre.bar();
        }
        let start = [Switch::Seq(SequenceSlot::default()), Switch::StartStop];
        actions.splice(1..1, start.map(|switch| (Ticks::ZERO, Action::Input(Input::Press(switch)))));
        project.sequences[0] = Arc::new(chart.sequence);
        let (name, tempos, metres) = (chart.title.unwrap_or_default(), TempoMap::new(tempos), MetreMap::new(metres));
        let outline = Song { name, tempos, metres, end, ..Song::default() };
        Ok(Script { project, settings, outline, actions, ..Script::default() })
    }

    /// Adds the intro and the ending that the flags ask for, and makes the chart as long as its ending.
    fn frame(&self, chart: &mut Chart, shelf: &Shelf, settings: &Settings) -> Result<(), String> {
        let Chart { bars, sequence, .. } = chart;
        let mut entries = sequence.entries().to_vec();
        entries.retain(|entry| entry.line.bar < sequence.bars());
        if let Some(number) = self.intro {
            let length = shelf.style(settings.style).bars(Section::Intro(number));
            let first_chord = entries.iter().find(|entry| matches!(entry.cue, Cue::Chord(Some(_)))).copied();
            entries.iter_mut().for_each(|entry| entry.line.bar += length);
            let opening = |cue| Entry { line: Line::default(), metre: bars[0].metre, cue };
            entries.extend(first_chord.map(|entry| entry.cue).into_iter().chain([Cue::Intro(number)]).map(opening));
            bars.splice(..0, vec![bars[0]; length as usize]);
        }
        let last = Bar { tempo: None, ..bars[bars.len() - 1] };
        if self.ending.is_some() {
            entries.push(Entry { line: Line::bar_line(bars.len() as i64), metre: last.metre, cue: Cue::Ending });
            bars.push(last);
        }
        *sequence = Sequence::new(bars.len() as i64, 0, entries)?;
        if let Some(ending) = sequence.entries().iter().find(|entry| entry.cue == Cue::Ending) {
            let style = shelf.style(style_at(sequence, ending.line.bar).unwrap_or(settings.style));
            bars.resize((ending.line.bar + style.bars(Section::Ending(settings.ending))) as usize, last);
        }
        Ok(())
    }
}

/// The style that the chart has asked for by the start of `bar`.
fn style_at(sequence: &Sequence, bar: i64) -> Option<StyleSlot> {
    let before = sequence.entries().iter().rev().filter(|entry| entry.line <= Line::bar_line(bar));
    before.filter_map(|entry| if let Cue::Style(slot) = entry.cue { Some(slot) } else { None }).next()
}

/// A chart that states no metre is in that of `style`, or else of the style that it names.
pub fn read_chart(bytes: &[u8], shelf: &Shelf, style: Option<StyleSlot>) -> Result<Chart, String> {
    file::check_size(bytes.len() as u64, chart::SIZE_LIMIT)?;
    let text = text::decode(bytes).map_err(|_| "it is not a chart, a MIDI file, a project or a style")?;
    let metre = style.map_or(Metre::COMMON, |slot| shelf.style(slot).metre);
    chart::read(&text, shelf, metre).map_err(|error| error.to_string())
}

fn is_song(bytes: &[u8]) -> bool {
    smf::is_midi(bytes) || project_file::is_project(bytes)
}

/// A MIDI file, or a project's current song with the project's settings.
pub fn read_song(bytes: &[u8], path: &Path) -> Result<Script, String> {
    if project_file::is_project(bytes) {
        let file = ProjectFile::read(bytes)?;
        if file.project.songs.is_empty() {
            return Err("the project holds no song".to_owned());
        }
        let params = file.params();
        return Ok(Script::of_song(file.project, params.settings(), params.mixer.mix()));
    }
    let mut project = Project::default();
    project.add_song(song_file::read(bytes, &style_file::name_from_path(path))?);
    Ok(Script::of_song(project, Settings::default(), Mix::default()))
}
