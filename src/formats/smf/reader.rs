//! Reads Standard MIDI Files as programs really write them.
//!
//! midly is not used here: it ends a track without a word where running status follows a meta event
//! or a data byte is over 127, and real songs and Yamaha styles do both.

use super::{Event, MidiFile, MidiTrack};
use crate::formats::text::decode_name;
use crate::music::{Metre, Tempo, Ticks};
use crate::song::Song;

/// An identifier and a body. `at` is the body's place in the file, for errors.
#[derive(Clone, Copy, Debug)]
pub struct Chunk<'a> {
    pub id: [u8; 4],
    pub body: &'a [u8],
    pub at: usize,
    /// Bytes that its length promises and the file does not have.
    pub missing: usize,
}

impl<'a> Chunk<'a> {
    pub fn children(&self) -> impl Iterator<Item = Chunk<'a>> + use<'a> {
        let at = self.at;
        chunks(self.body, 0).map(move |child| Chunk { at: at + child.at, ..child })
    }

    pub fn end(&self) -> usize {
        self.at + self.body.len()
    }

    pub fn whole(self) -> Result<Self, String> {
        if self.missing == 0 {
            return Ok(self);
        }
        let (name, at, missing) = (decode_name(&self.id), self.at - 8, self.missing);
        Err(format!("byte {at}: the file is cut off: its {name} chunk lacks {missing} bytes"))
    }
}

pub fn chunks(bytes: &[u8], mut at: usize) -> impl Iterator<Item = Chunk<'_>> {
    std::iter::from_fn(move || {
        let (&id, rest) = bytes.get(at..)?.split_first_chunk::<4>()?;
        let (&length, rest) = rest.split_first_chunk::<4>()?;
        let length = u32::from_be_bytes(length) as usize;
        let body = rest.get(..length).unwrap_or(rest);
        let chunk = Chunk { id, body, at: at + 8, missing: length - body.len() };
        at = chunk.end();
        Some(chunk)
    })
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// The tracks are separate pieces, one after another.
    in_turn: bool,
    tracks: usize,
    ticks_per_unit: f64,
    /// Times are in frames of film, so tempo changes mean nothing.
    is_timecode: bool,
    pub end: usize,
}

/// Where the MIDI data starts, inside a RIFF or MacBinary wrapper if there is one.
fn start(bytes: &[u8]) -> Option<usize> {
    let is_wrapped = bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID");
    let is_header = |&at: &usize| bytes.get(at..at + 4) == Some(b"MThd");
    if is_wrapped { (12..bytes.len()).find(is_header) } else { [0, 128].into_iter().find(is_header) }
}

pub fn is_midi(bytes: &[u8]) -> bool {
    start(bytes).is_some()
}

pub fn read_header(bytes: &[u8]) -> Result<Header, String> {
    let at = start(bytes).ok_or("it is not a MIDI file, which begins with `MThd`")?;
    let cut_off = || format!("byte {at}: the file is cut off in its header");
    let chunk = chunks(bytes, at).next().ok_or_else(cut_off)?.whole()?;
    let &[_, format, many, few, high, low] = chunk.body.first_chunk().ok_or_else(cut_off)?;
    let is_timecode = high >= 0x80;
    let units_per_quarter = match high {
        // At the 120 bpm that is then assumed, a quarter note is half a second.
        0xE3 => 29.97 * f64::from(low) / 2.0,
        0x80.. => f64::from(high.wrapping_neg()) * f64::from(low) / 2.0,
        _ => f64::from(u16::from_be_bytes([high, low])),
    };
    if units_per_quarter == 0.0 {
        return Err(format!("byte {}: its time division is zero", at + 12));
    }
    let (tracks, ticks_per_unit) =
        (u16::from_be_bytes([many, few]).into(), Ticks::QUARTER.0 as f64 / units_per_quarter);
    Ok(Header { in_turn: format == 2, tracks, ticks_per_unit, is_timecode, end: chunk.end() })
}

pub fn read(bytes: &[u8]) -> Result<MidiFile, String> {
    let header = read_header(bytes)?;
    let mut file = MidiFile::default();
    for chunk in chunks(bytes, header.end).filter(|chunk| chunk.id == *b"MTrk").take(header.tracks) {
        let start = file.tracks.last().filter(|_| header.in_turn).map_or(Ticks::ZERO, |track| track.end);
        file.tracks.push(read_track(chunk, &header, start)?);
    }
    if file.tracks.len() < header.tracks {
        let (found, promised) = (file.tracks.len(), header.tracks);
        return Err(format!("byte {}: the file is cut off: it has {found} of its {promised} tracks", bytes.len()));
    }
    Ok(file)
}

struct Cursor<'a> {
    rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], &'static str> {
        self.rest.split_off(..count).ok_or("the track is cut off in the middle of an event")
    }

    fn byte(&mut self) -> Result<u8, &'static str> {
        self.take(1).map(|bytes| bytes[0])
    }

    fn number(&mut self) -> Result<u32, &'static str> {
        let mut number = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            number = number << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("a time or a length runs on for more than four bytes")
    }

    fn counted(&mut self) -> Result<&'a [u8], &'static str> {
        let length = self.number()?;
        self.take(length as usize)
    }

    fn event(&mut self, running_status: &mut Option<u8>) -> Result<Option<Event>, &'static str> {
        let status = match self.rest.first() {
            Some(0..0x80) => running_status.ok_or("an event has no status byte")?,
            _ => self.byte()?,
        };
        Ok(match status {
            0xFF => meta_event(self.byte()?, self.counted()?),
            0xF0 => Some(Event::SysEx(self.counted()?.into())),
            0xF7 => self.counted().map(|_| None)?,
            // Messages that belong on a cable and not in a file.
            0xF1..=0xFE => self.take([0, 1, 2, 1].get(usize::from(status & 0x0F)).map_or(0, |&n| n)).map(|_| None)?,
            _ => {
                *running_status = Some(status);
                let first = self.byte()?;
                let second = if matches!(status >> 4, 0xC | 0xD) { 0 } else { self.byte()? };
                Some(Event::Midi([status, first.min(127), second.min(127)]))
            }
        })
    }
}

fn meta_event(kind: u8, data: &[u8]) -> Option<Event> {
    match (kind, data) {
        (0x03, _) => Some(Event::Name(decode_name(data).into())),
        (0x06, _) => Some(Event::Marker(decode_name(data).into())),
        (0x51, &[a, b, c, ..]) => {
            let microseconds = u32::from_be_bytes([0, a, b, c]);
            (microseconds > 0).then(|| Event::Tempo(Tempo(60e6 / f64::from(microseconds))))
        }
        (0x58, &[numerator, power @ 0..8, ..]) => Metre::new(numerator.into(), 1 << power).map(Event::Metre),
        _ => None,
    }
}

pub fn read_track(chunk: Chunk, header: &Header, start: Ticks) -> Result<MidiTrack, String> {
    match read_events(chunk, header, start) {
        // Some programs overstate the last track's length, but still end it properly.
        Ok((track, true)) => Ok(track),
        outcome => chunk.whole().and(outcome).map(|(track, _)| track),
    }
}

/// Also says whether the track came to its end-of-track event.
fn read_events(chunk: Chunk, header: &Header, start: Ticks) -> Result<(MidiTrack, bool), String> {
    let mut track = MidiTrack { events: Vec::new(), end: start };
    let (mut cursor, mut running_status, mut units) = (Cursor { rest: chunk.body }, None, 0u64);
    while !cursor.rest.is_empty() {
        let at = chunk.end() - cursor.rest.len();
        let placed = |cause| format!("byte {at}: {cause}");
        units += u64::from(cursor.number().map_err(placed)?);
        track.end = start + Ticks((units as f64 * header.ticks_per_unit).round() as i64);
        if track.end > Song::LONGEST {
            return Err(placed("the track is longer than the limit of a million quarter notes"));
        }
        if cursor.rest.starts_with(&[0xFF, 0x2F]) {
            return Ok((track, true));
        }
        let event = cursor.event(&mut running_status).map_err(placed)?;
        let event = event.filter(|event| !(header.is_timecode && matches!(event, Event::Tempo(_))));
        track.events.extend(event.map(|event| (track.end, event)));
    }
    Ok((track, false))
}
