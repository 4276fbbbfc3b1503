//! `bandkin inspect`

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Map, Value, json};

use super::render::read_chart;
use super::{Outcome, chord, options};
use crate::formats::chart::Chart;
use crate::formats::file::{self, InFile};
use crate::formats::smf::{self, Event, MidiFile};
use crate::formats::style_file::{self, StyleFile};
use crate::formats::{factory, song_file, text};
use crate::music::{Part, Ticks};
use crate::plugin::project_file::{self, ProjectFile};
use crate::song::{Cue, Entry, Project, Song, Study};

#[derive(clap::Args)]
pub struct Inspect {
    /// A style, a chord chart, a MIDI song or a project
    file: PathBuf,
    /// Prints one JSON object
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn run(self, out: &mut impl Write) -> Outcome {
        let path = &self.file;
        let is_named_as_style = style_file::has_style_extension(path);
        let bytes = if is_named_as_style {
            file::read(path, style_file::SIZE_LIMIT)?
        } else {
            project_file::read_song_or_project(path)?
        };
        let facts = if is_named_as_style || style_file::is_style(&bytes) {
            let file = style_file::read(&bytes, &style_file::name_from_path(path)).in_file(path)?;
            options::warn(path, &file.warnings);
            style(&file)
        } else if project_file::is_project(&bytes) {
            project(&ProjectFile::read(&bytes).in_file(path)?.project)
        } else if smf::is_midi(&bytes) {
            song(&smf::read(&bytes).in_file(path)?, &song_file::read(&bytes, "").in_file(path)?)
        } else {
            chart(&read_chart(&bytes, factory::shelf(), None).in_file(path)?)
        };
        if self.json {
            return Ok(writeln!(out, "{facts}")?);
        }
        for (name, value) in facts.as_object().into_iter().flatten().filter(|(_, value)| !plain(value).is_empty()) {
            writeln!(out, "{name:<10}{}", text::printable(&plain(value)))?;
        }
        Ok(())
    }
}

/// A value as a person would write it.
fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => {
            items.iter().map(|item| plain(item.get("symbol").unwrap_or(item))).collect::<Vec<_>>().join(", ")
        }
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| format!("{name}: {}", plain(value))).collect::<Vec<_>>().join(", ")
        }
        _ => value.to_string(),
    }
}

/// A whole number is written without a fraction.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}

fn style(StyleFile { style, format, sections, warnings, .. }: &StyleFile) -> Value {
    let tracks = || style.patterns.iter().flat_map(|(_, pattern)| pattern.tracks());
    let sound = |part: Part| Some((part.name().to_owned(), json!(tracks().find(|t| t.part == part)?.sound.name())));
    json!({
        "kind": "style",
        "name": style.name,
        "format": format,
        "genre": style.genre,
        "tempo": number(style.tempo.0),
        "meter": style.metre.to_string(),
        "lead": style.leads[0].name(),
        "parts": Part::band().filter_map(sound).collect::<Map<_, _>>(),
        "sections": sections.iter().map(|(name, bars)| (name.clone(), json!(bars))).collect::<Map<_, _>>(),
        "warnings": warnings,
    })
}

fn song(song: &MidiFile, read: &Song) -> Value {
    let study = Study::of(read);
    let number_of = |track: Option<usize>| track.map(|index| index + 1);
    let events = song.merged();
    let is_note_on = |event: &Event| matches!(event, Event::Midi([0x90..=0x9F, _, 1..=127]));
    let last_off =
        events.iter().rfind(|(_, event)| matches!(event, Event::Midi([0x80..=0x9F, ..])) && !is_note_on(event));
    let seconds = song.tempo_map().seconds(last_off.map_or(Ticks::ZERO, |(time, _)| *time));
    json!({
        "kind": "song",
        "tracks": song.tracks.len(),
        "notes": events.iter().filter(|(_, event)| is_note_on(event)).count(),
        "seconds": (seconds * 1000.0).round() / 1000.0,
        "phrases": study.phrases.len(),
        "phrase_starts": study.phrases.iter().map(|phrase| number(phrase.span.start.quarters())).collect::<Vec<_>>(),
        "hands": { "left": number_of(study.staves.tracks.left), "right": number_of(study.staves.tracks.right) },
    })
}

fn project(project: &Project) -> Value {
    json!({
        "kind": "project",
        "songs": project.songs.iter().map(|song| &song.name).collect::<Vec<_>>(),
        "patterns": project.patterns.iter().map(|pattern| &pattern.name).collect::<Vec<_>>(),
        "styles": project.styles.values().map(|own| &own.style.name).collect::<Vec<_>>(),
        "sequences": project.sequences.iter().filter(|sequence| !sequence.is_empty()).count(),
    })
}

fn chart(chart: &Chart) -> Value {
    let chord = |&Entry { line, metre, cue }: &Entry| {
        let Cue::Chord(chord) = cue else { return None };
        let mut fields = chord::describe(chord);
        fields["bar"] = json!(line.bar + 1);
        fields["beat"] = number(1.0 + (Ticks::EIGHTH * line.step.into()).quarters() / metre.beat().quarters());
        Some(fields)
    };
    json!({
        "kind": "chart",
        "title": chart.title,
        "meter": chart.bars[0].metre.to_string(),
        "bars": chart.bars.len(),
        "chords": chart.sequence.entries().iter().filter_map(chord).collect::<Vec<_>>(),
    })
}
