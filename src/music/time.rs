//! Musical time, in whole ticks, and tempo.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// A point or a length in musical time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticks(pub i64);

impl Ticks {
    /// Holds sixteenths and triplets alike, and the timing of nearly every Yamaha style, exactly.
    pub const QUARTER: Self = Self(1920);
    pub const EIGHTH: Self = Self(960);
    pub const SIXTEENTH: Self = Self(480);
    /// Where the off-beat falls in a fully swung quarter note.
    pub const SWUNG_EIGHTH: Self = Self(1280);
    pub const ONE: Self = Self(1);
    pub const ZERO: Self = Self(0);

    pub fn from_quarters(quarters: f64) -> Self {
        Self((quarters * Self::QUARTER.0 as f64).round() as i64)
    }

    pub fn quarters(self) -> f64 {
        self.0 as f64 / Self::QUARTER.0 as f64
    }

    /// How many whole `unit`s fit, and what is left. Rounds down for negative times too.
    pub fn split(self, unit: Self) -> (i64, Self) {
        (self.0.div_euclid(unit.0), Self(self.0.rem_euclid(unit.0)))
    }
}

impl Add for Ticks {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Ticks {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Ticks {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<i64> for Ticks {
    type Output = Self;
    fn mul(self, times: i64) -> Self {
        Self(self.0 * times)
    }
}

impl Div<i64> for Ticks {
    type Output = Self;
    fn div(self, parts: i64) -> Self {
        Self(self.0 / parts)
    }
}

/// Quarter notes per minute, whatever the metre's beat.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Tempo(pub f64);

impl Tempo {
    pub const SLOWEST: Self = Self(20.0);
    pub const FASTEST: Self = Self(400.0);

    pub fn if_playable(self) -> Option<Self> {
        (Self::SLOWEST..=Self::FASTEST).contains(&self).then_some(self)
    }

    pub fn ticks_per_second(self) -> f64 {
        self.0 / 60.0 * Ticks::QUARTER.0 as f64
    }
}

impl Default for Tempo {
    fn default() -> Self {
        Self(120.0)
    }
}

impl std::str::FromStr for Tempo {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (Self(slowest), Self(fastest)) = (Self::SLOWEST, Self::FASTEST);
        let tempo = text.trim().parse().ok().and_then(|bpm| Self(bpm).if_playable());
        tempo.ok_or_else(|| format!("`{text}` is not a tempo from {slowest} to {fastest}"))
    }
}
