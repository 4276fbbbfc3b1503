//! Songs from and to Standard MIDI Files.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::general_midi::GeneralMidi;
use super::midi_out::MidiOut;
use super::smf::{self, Event, MidiFile, MidiTrack};
use crate::music::{Channel, Chord, Message, MetreMap, NoteEvent, Ticks};
use crate::song::{Events, Song, SongTrack};

/// Each MIDI channel becomes the track of its number. `name` is for a file that has none.
pub fn read(bytes: &[u8], name: &str) -> Result<Song, String> {
    let file = smf::read(bytes)?;
    let (events, mut player) = (file.merged(), GeneralMidi::new());
    let mut streams: [Vec<(Ticks, Message)>; Song::TRACKS] = Default::default();
    for (time, event) in events.iter().filter_map(|&(time, event)| Some((time, player.translate(event)?))) {
        streams[usize::from(event.channel.midi())].push((time, event.message));
    }
    let has_notes = |track: &MidiTrack, on: &dyn Fn(usize) -> bool| {
        track.events.iter().any(
            |(_, event)| matches!(event, Event::Midi([status @ 0x90..=0x9F, ..]) if on(usize::from(status & 0x0F))),
        )
    };
    let track = |channel: usize| {
        let name = file.tracks.iter().find(|track| has_notes(track, &|own| own == channel)).and_then(name_of);
        let events = Events::from_stream(std::mem::take(&mut streams[channel]).iter().copied(), file.end());
        Arc::new(SongTrack::new(name.filter(|_| file.tracks.len() > 1).unwrap_or_default(), events))
    };
    let title =
        file.tracks.first().filter(|first| file.tracks.len() == 1 || !has_notes(first, &|_| true)).and_then(name_of);
    let metres = events
        .iter()
        .filter_map(|&(time, event)| if let Event::Metre(metre) = event { Some((time, *metre)) } else { None });
    let mut song = Song {
        name: title.unwrap_or_else(|| name.to_owned()),
        tracks: std::array::from_fn(track),
        tempos: file.tempo_map(),
        metres: MetreMap::new(metres),
        ..Song::default()
    };
    song.end = song.tracks.iter().map(|track| track.end()).fold(file.end(), Ticks::max);
    let markers = events
        .iter()
        .filter_map(|&(time, event)| if let Event::Marker(text) = event { Some((time, &**text)) } else { None });
    sort_markers(&mut song, &markers.collect::<Vec<_>>());
    Ok(song)
}

fn name_of(track: &MidiTrack) -> Option<String> {
    let name = |(_, event): &(Ticks, Event)| if let Event::Name(name) = event { Some(name.to_string()) } else { None };
    track.events.iter().find_map(name).filter(|name| !name.is_empty())
}

/// Markers that are chord symbols become chords, unless they are rehearsal letters: A, B, C in turn.
fn sort_markers(song: &mut Song, markers: &[(Ticks, &str)]) {
    let chord = |text: &str| Chord::read_or_none(text).ok();
    let symbols = || markers.iter().filter(|(_, text)| chord(text).is_some());
    let are_letters =
        symbols().count() > 1 && symbols().zip(b'A'..=b'G').all(|((_, text), letter)| text.as_bytes() == [letter]);
    let as_chord = |text: &str| chord(text).filter(|_| !are_letters);
    song.backing.chords = markers.iter().filter_map(|&(time, text)| Some((time, as_chord(text)?))).collect();
    let unwrapped =
        |text: &str| text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text).to_owned();
    song.marks = markers
        .iter()
        .filter(|(_, text)| as_chord(text).is_none())
        .map(|&(time, text)| (time, unwrapped(text)))
        .collect();
}

/// Gathers a note stream into a file with a conductor track, and a named track for each part that plays.
pub struct Export {
    out: MidiOut,
    tracks: BTreeMap<Channel, Vec<(Ticks, Event)>>,
}

impl Export {
    pub fn new() -> Self {
        Self { out: MidiOut::for_file(), tracks: BTreeMap::new() }
    }

    /// For a stream that is known whole, so that drums which have no company on channel 10 keep their kit.
    pub fn of(stream: &[(Ticks, NoteEvent)]) -> Self {
        let channels = |is_it: fn(Message) -> bool| -> BTreeSet<Channel> {
            stream.iter().filter(|(_, event)| is_it(event.message)).map(|(_, event)| event.channel).collect()
        };
        let playing = channels(|message| message.keys().1.is_some());
        let kits = channels(|message| matches!(message, Message::Sound(sound) if sound.is_kit()));
        let mut export = Self::new();
        export.out.leading_kit = playing
            .intersection(&kits)
            .last()
            .copied()
            .filter(|_| playing.iter().all(|channel| channel.midi() != Channel::MIDI_DRUMS));
        stream.iter().for_each(|&(time, event)| export.add(time, event));
        export
    }

    pub fn add(&mut self, time: Ticks, event: NoteEvent) {
        self.out.translate(event, &mut |channel, bytes| {
            self.tracks.entry(channel).or_default().push((time, Event::Midi(bytes)))
        });
    }

    /// `song` gives the names, the maps, the chords, the marks and the end.
    pub fn finish(mut self, song: &Song) -> MidiFile {
        let end = song.end;
        self.out.end_all(&mut |channel, bytes| self.tracks.entry(channel).or_default().push((end, Event::Midi(bytes))));
        // A mark that could be taken for a chord goes in brackets.
        let mark = |text: &String| if Chord::read_or_none(text).is_ok() { format!("[{text}]") } else { text.clone() };
        let conductor = (!song.name.is_empty())
            .then(|| (Ticks::ZERO, Event::Name(song.name.as_str().into())))
            .into_iter()
            .chain(song.metres.changes().map(|(time, metre)| (time, Event::Metre(metre))))
            .chain(song.tempos.changes().map(|(time, tempo)| (time, Event::Tempo(tempo))))
            .chain(song.marks.entries().iter().map(|(time, text)| (*time, Event::Marker(mark(text).into()))))
            .chain(
                song.backing
                    .chords
                    .entries()
                    .iter()
                    .map(|&(time, chord)| (time, Event::Marker(Chord::symbol_or_none(chord).into()))),
            );
        let has_notes =
            |events: &[(Ticks, Event)]| events.iter().any(|(_, event)| matches!(event, Event::Midi([0x90..=0x9F, ..])));
        let parts = self.tracks.into_iter().filter(|(_, events)| has_notes(events)).map(|(channel, mut events)| {
            let own = Some(&song.tracks[usize::from(channel.midi())].name)
                .filter(|name| channel.part().is_none() && !name.is_empty());
            events.insert(0, (Ticks::ZERO, Event::Name(own.cloned().unwrap_or_else(|| channel.name()).into())));
            events
        });
        let conductor = conductor.filter(|(time, _)| *time <= end).collect();
        MidiFile { tracks: std::iter::once(conductor).chain(parts).map(|events| MidiTrack { events, end }).collect() }
    }
}
