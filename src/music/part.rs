//! Who plays: the player's two hands, the band's eight parts, and a song's tracks.

use super::{Kit, Sound};

/// A voice of the instrument, with its own strip on the mixer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Lead,
    Lower,
    Percussion,
    Drums,
    Bass,
    Chord1,
    Chord2,
    Pad,
    Phrase1,
    Phrase2,
}

impl Part {
    pub const COUNT: usize = 10;
    pub const ALL: [Self; Self::COUNT] = {
        use Part::*;
        [Lead, Lower, Percussion, Drums, Bass, Chord1, Chord2, Pad, Phrase1, Phrase2]
    };
    pub const NAMES: [&str; Self::COUNT] =
        ["Lead", "Lower", "Percussion", "Drums", "Bass", "Chord 1", "Chord 2", "Pad", "Phrase 1", "Phrase 2"];

    /// The eight parts that a style writes for.
    pub fn band() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|&part| part >= Self::Percussion)
    }

    pub fn index(self) -> usize {
        self as usize
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }

    pub fn is_rhythm(self) -> bool {
        matches!(self, Self::Percussion | Self::Drums)
    }
}

/// Where a note sounds. A song's sixteen tracks play beside the parts, not on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Channel(u8);

impl Channel {
    pub const COUNT: usize = Part::COUNT + 16;
    /// With the key lamps, which are notes on MIDI out and make no sound.
    pub const COUNT_WITH_LAMPS: usize = Self::COUNT + 16;
    /// General MIDI has its drums on the tenth channel.
    pub const MIDI_DRUMS: u8 = 9;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    /// What it plays until it is told otherwise.
    pub fn unset_sound(self) -> Sound {
        let is_kit = self.part().map_or(self.midi() == Self::MIDI_DRUMS, Part::is_rhythm);
        if is_kit { Sound::Kit(Kit::Standard) } else { Sound::default() }
    }

    /// The track on a MIDI channel, counted from 0.
    pub fn track(midi_channel: u8) -> Self {
        Self(Part::COUNT as u8 + midi_channel % 16)
    }

    pub fn lamps(midi_channel: u8) -> Self {
        Self(Self::COUNT as u8 + midi_channel % 16)
    }

    pub fn is_lamps(self) -> bool {
        self.index() >= Self::COUNT
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn part(self) -> Option<Part> {
        Part::ALL.get(self.index()).copied()
    }

    /// The MIDI channel that it goes out on, counted from 0.
    pub fn midi(self) -> u8 {
        match self.part() {
            Some(Part::Lead | Part::Lower) => self.0,
            Some(_) => self.0 + 6,
            None => (self.0 - Part::COUNT as u8) % 16,
        }
    }

    pub fn name(self) -> String {
        match self.part() {
            Some(part) => part.name().to_owned(),
            None if self.is_lamps() => "Lamps".to_owned(),
            None => format!("Channel {}", self.midi() + 1),
        }
    }
}

impl From<Part> for Channel {
    fn from(part: Part) -> Self {
        Self(part as u8)
    }
}
