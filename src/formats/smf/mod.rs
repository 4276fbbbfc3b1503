//! Standard MIDI Files.

mod reader;

mod writer;

pub use reader::{Chunk, chunks, is_midi, read, read_header, read_track};

pub use writer::write;

use super::file::MEBIBYTE;
use crate::music::{Metre, Tempo, TempoMap, Ticks};

pub const SIZE_LIMIT: u64 = 32 * MEBIBYTE;

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A channel message; one with a single data byte ends in a zero.
    Midi([u8; 3]),
    /// Without the leading F0.
    SysEx(Box<[u8]>),
    Tempo(Tempo),
    Metre(Metre),
    Name(Box<str>),
    Marker(Box<str>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct MidiTrack {
    pub events: Vec<(Ticks, Event)>,
    pub end: Ticks,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct MidiFile {
    pub tracks: Vec<MidiTrack>,
}

impl MidiFile {
    /// All the tracks' events in order of time, and on one tick in the order of the file.
    pub fn merged(&self) -> Vec<(Ticks, &Event)> {
        let all = self.tracks.iter().flat_map(|track| &track.events);
        let mut events: Vec<_> = all.map(|(time, event)| (*time, event)).collect();
        events.sort_by_key(|(time, _)| *time);
        events
    }

    pub fn end(&self) -> Ticks {
        self.tracks.iter().map(|track| track.end).max().unwrap_or_default()
    }

    pub fn tempo_map(&self) -> TempoMap {
        let all = self.tracks.iter().flat_map(|track| &track.events);
        let mut changes: Vec<_> = all
            .filter_map(|(time, event)| match event {
                Event::Tempo(tempo) => Some((*time, *tempo)),
                _ => None,
            })
            .collect();
        changes.sort_by_key(|(time, _)| *time);
        TempoMap::new(changes)
    }
}
