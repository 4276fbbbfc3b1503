//! Bars, beats and the step lines that the panel acts on.

use std::fmt;
use std::str::FromStr;

use super::Ticks;

/// A time signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metre {
    numerator: u8,
    denominator: u8,
}

impl Metre {
    pub const COMMON: Self = Self { numerator: 4, denominator: 4 };

    pub fn new(numerator: i32, denominator: i32) -> Option<Self> {
        let fits = (1..=64).contains(&numerator) && matches!(denominator, 1 | 2 | 4 | 8 | 16 | 32);
        fits.then_some(Self { numerator: numerator as u8, denominator: denominator as u8 })
    }

    pub fn numerator(self) -> u8 {
        self.numerator
    }

    pub fn denominator(self) -> u8 {
        self.denominator
    }

    pub fn bar(self) -> Ticks {
        Ticks::QUARTER * 4 * self.numerator.into() / self.denominator.into()
    }

    /// 6/8, 9/8 and 12/8 are counted in dotted quarters.
    pub fn beats(self) -> u8 {
        let compound = self.denominator >= 8 && self.numerator > 3 && self.numerator.is_multiple_of(3);
        if compound { self.numerator / 3 } else { self.numerator }
    }

    pub fn beat(self) -> Ticks {
        self.bar() / self.beats().into()
    }

    /// Eighth notes in a bar; one cut short by the bar line counts.
    pub fn steps(self) -> u16 {
        (u16::from(self.numerator) * 8).div_ceil(self.denominator.into())
    }

    /// Eighth notes in a beat, and one where the beat is shorter.
    pub fn steps_per_beat(self) -> u16 {
        (self.beat().0 / Ticks::EIGHTH.0).max(1) as u16
    }

    /// Only eighths that come in pairs can be swung.
    pub fn can_swing(self) -> bool {
        self.denominator <= 4
    }
}

impl fmt::Display for Metre {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}

impl FromStr for Metre {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split_once('/')
            .and_then(|(above, below)| Self::new(above.trim().parse().ok()?, below.trim().parse().ok()?))
            .ok_or_else(|| format!("`{text}` is not a metre such as 4/4 or 6/8"))
    }
}

/// A place in the music: a bar, counted from 0, and the time since its bar line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub bar: i64,
    pub offset: Ticks,
}

impl Position {
    pub fn bar_line(bar: i64) -> Self {
        Self { bar, offset: Ticks::ZERO }
    }

    /// This place if it is a bar line, else the next one.
    pub fn bar_line_from_here(self) -> Self {
        Self::bar_line(self.bar + i64::from(self.offset > Ticks::ZERO))
    }
}

/// The step lines of a bar: its eighth notes, straight or swung.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steps {
    metre: Metre,
    off_beat: Ticks,
}

impl Steps {
    /// `off_beat` is where the second eighth of each quarter note falls.
    pub fn new(metre: Metre, off_beat: Ticks) -> Self {
        Self { metre, off_beat: if metre.can_swing() { off_beat } else { Ticks::EIGHTH } }
    }

    pub fn metre(self) -> Metre {
        self.metre
    }

    /// The line of `step`. The step after the last is the next bar line.
    pub fn line(self, step: u16) -> Ticks {
        let step = i64::from(step);
        (Ticks::QUARTER * (step / 2) + self.off_beat * (step % 2)).min(self.metre.bar())
    }

    /// The step that `offset` lies in.
    pub fn containing(self, offset: Ticks) -> u16 {
        let (quarters, rest) = offset.split(Ticks::QUARTER);
        (quarters * 2) as u16 + u16::from(rest >= self.off_beat)
    }

    /// The first step whose line is at `offset` or later.
    pub fn at_or_after(self, offset: Ticks) -> u16 {
        let step = self.containing(offset);
        step + u16::from(self.line(step) < offset)
    }

    /// The closest step; a tie goes to the later one.
    pub fn nearest(self, offset: Ticks) -> u16 {
        let step = self.containing(offset);
        step + u16::from(offset - self.line(step) >= self.line(step + 1) - offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn metre(text: &str) -> Metre {
        text.parse().unwrap()
    }

    #[test]
    fn compound_metres_beat_in_dotted_quarters() {
        for (text, beats, beat) in [("4/4", 4, 1920), ("6/8", 2, 2880), ("12/8", 4, 2880), ("7/8", 7, 960)] {
            assert_eq!((metre(text).beats(), metre(text).beat()), (beats, Ticks(beat)), "{text}");
        }
    }

    #[test]
    fn impossible_metres_are_refused() {
        for text in ["0/4", "4/3", "4", "4/0", "999/4"] {
            assert!(text.parse::<Metre>().is_err(), "{text}");
        }
    }

    #[test]
    fn swung_steps_round_to_the_swung_eighth() {
        let steps = Steps::new(Metre::COMMON, Ticks::SWUNG_EIGHTH);
        assert_eq!([639, 640, 1599, 1600].map(|t| steps.nearest(Ticks(t))), [0, 1, 1, 2]);
        assert_eq!([0, 1, 1280, 1281].map(|t| steps.at_or_after(Ticks(t))), [0, 1, 1, 2]);
    }

    #[test]
    fn a_short_last_step_ends_at_the_bar_line() {
        let steps = Steps::new(metre("5/16"), Ticks::SWUNG_EIGHTH);
        assert_eq!(steps.line(3), metre("5/16").bar());
    }
}
