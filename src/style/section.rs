//! The names of a style's sections.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variation {
    #[default]
    A,
    B,
    C,
    D,
}

impl Variation {
    pub const ALL: [Self; 4] = [Self::A, Self::B, Self::C, Self::D];
    pub const NAMES: [&str; 4] = ["A", "B", "C", "D"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

impl FromStr for Variation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|variation| variation.name().eq_ignore_ascii_case(text));
        found.ok_or_else(|| format!("`{text}` is not a variation: they are A, B, C and D"))
    }
}

/// Intros, fills and endings are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Intro(u8),
    Main(Variation),
    Fill(Variation, u8),
    Break,
    Ending(u8),
}

impl Section {
    pub const INTROS: u8 = 4;
    pub const FILLS: u8 = 3;
    pub const ENDINGS: u8 = 4;

    pub fn all() -> impl Iterator<Item = Self> {
        let fills = |variation| (1..=Self::FILLS).map(move |number| Self::Fill(variation, number));
        (1..=Self::INTROS)
            .map(Self::Intro)
            .chain(Variation::ALL.map(Self::Main))
            .chain(Variation::ALL.into_iter().flat_map(fills))
            .chain([Self::Break])
            .chain((1..=Self::ENDINGS).map(Self::Ending))
    }

    /// Mains and fills each belong to one.
    pub fn variation(self) -> Option<Variation> {
        match self {
            Self::Main(variation) | Self::Fill(variation, _) => Some(variation),
            _ => None,
        }
    }

    /// How poor a stand-in `other` is; `None` if it is of another kind.
    pub(super) fn distance_to(self, other: Self) -> Option<u8> {
        match (self, other) {
            (Self::Intro(a), Self::Intro(b)) | (Self::Ending(a), Self::Ending(b)) => Some(a.abs_diff(b)),
            (Self::Main(a), Self::Main(b)) => Some((a as u8).abs_diff(b as u8)),
            (Self::Fill(a, m), Self::Fill(b, n)) => Some((a as u8).abs_diff(b as u8) * Self::FILLS + m.abs_diff(n)),
            (Self::Break, Self::Break) => Some(0),
            _ => None,
        }
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Intro(number) => write!(f, "Intro {number}"),
            Self::Main(variation) => write!(f, "Main {}", variation.name()),
            Self::Fill(variation, number) => write!(f, "Fill {}{number}", variation.name()),
            Self::Break => write!(f, "Break"),
            Self::Ending(number) => write!(f, "Ending {number}"),
        }
    }
}

impl FromStr for Section {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let found = Self::all().find(|section| crate::music::same_name(&section.to_string(), text));
        found.ok_or_else(|| format!("`{text}` is not a section such as Intro 1, Main A, Fill A1 or Ending 1"))
    }
}
