//! The chord types that the band knows, and the role of each tone in them.

use super::PitchSet;

struct Shape {
    suffix: &'static str,
    tones: PitchSet,
    /// Tones that a player may leave out, besides a natural fifth.
    optional: PitchSet,
    /// The three tones that say most: the third, the fifth or a colour, and the seventh or root.
    core: [i32; 3],
    /// The closest of the 34 types that Yamaha's style files number.
    yamaha: u8,
}

const fn shape(suffix: &'static str, tones: &[i32], optional: &[i32], core: [i32; 3], yamaha: u8) -> Shape {
    Shape { suffix, tones: PitchSet::of(tones), optional: PitchSet::of(optional), core, yamaha }
}

/// The order is that of the Chord Type parameter, so new types go at the end. It also settles
/// inversions that fit two types: the earlier, commoner one wins.
#[rustfmt::skip]
const SHAPES: [Shape; 56] = [
    shape("",        &[0, 4, 7],              &[],      [4, 7, 0],  0),
    shape("m",       &[0, 3, 7],              &[],      [3, 7, 0],  8),
    shape("7",       &[0, 4, 7, 10],          &[],      [4, 7, 10], 19),
    shape("m7",      &[0, 3, 7, 10],          &[],      [3, 7, 10], 10),
    shape("maj7",    &[0, 4, 7, 11],          &[],      [4, 7, 11], 2),
    shape("m7b5",    &[0, 3, 6, 10],          &[],      [3, 6, 10], 11),
    shape("6",       &[0, 4, 7, 9],           &[4],     [4, 7, 9],  1),
    shape("m6",      &[0, 3, 7, 9],           &[],      [3, 7, 9],  9),
    shape("sus4",    &[0, 5, 7],              &[],      [5, 7, 0],  32),
    shape("sus2",    &[0, 2, 7],              &[],      [2, 7, 0],  33),
    shape("7sus4",   &[0, 5, 7, 10],          &[],      [5, 7, 10], 20),
    shape("dim",     &[0, 3, 6],              &[],      [3, 6, 0],  17),
    shape("dim7",    &[0, 3, 6, 9],           &[],      [3, 6, 9],  18),
    shape("aug",     &[0, 4, 8],              &[],      [4, 8, 0],  7),
    shape("add9",    &[0, 2, 4, 7],           &[],      [4, 7, 2],  4),
    shape("madd9",   &[0, 2, 3, 7],           &[],      [3, 7, 2],  12),
    shape("9",       &[0, 2, 4, 7, 10],       &[],      [4, 2, 10], 22),
    shape("m9",      &[0, 2, 3, 7, 10],       &[],      [3, 2, 10], 13),
    shape("maj9",    &[0, 2, 4, 7, 11],       &[],      [4, 2, 11], 5),
    shape("6/9",     &[0, 2, 4, 7, 9],        &[],      [4, 2, 9],  6),
    shape("mMaj7",   &[0, 3, 7, 11],          &[],      [3, 7, 11], 15),
    shape("mMaj9",   &[0, 2, 3, 7, 11],       &[],      [3, 2, 11], 16),
    shape("7b9",     &[0, 1, 4, 7, 10],       &[],      [4, 1, 10], 25),
    shape("7#9",     &[0, 3, 4, 7, 10],       &[],      [4, 3, 10], 27),
    shape("7b5",     &[0, 4, 6, 10],          &[],      [4, 6, 10], 21),
    shape("7#5",     &[0, 4, 8, 10],          &[],      [4, 8, 10], 29),
    shape("7b13",    &[0, 4, 7, 8, 10],       &[],      [4, 8, 10], 26),
    shape("7add13",  &[0, 4, 7, 9, 10],       &[],      [4, 9, 10], 24),
    shape("7#11",    &[0, 4, 6, 7, 10],       &[],      [4, 6, 10], 23),
    shape("9#11",    &[0, 2, 4, 6, 7, 10],    &[],      [4, 6, 10], 23),
    shape("maj7#11", &[0, 4, 6, 7, 11],       &[],      [4, 6, 11], 3),
    shape("maj9#11", &[0, 2, 4, 6, 7, 11],    &[],      [4, 6, 11], 3),
    shape("maj7#5",  &[0, 4, 8, 11],          &[4],     [4, 8, 11], 28),
    shape("m7add11", &[0, 3, 5, 7, 10],       &[10],    [3, 5, 10], 14),
    shape("m11",     &[0, 2, 3, 5, 7, 10],    &[10],    [3, 5, 10], 14),
    shape("5",       &[0, 7],                 &[],      [7, 7, 0],  31),
    shape("1+8",     &[0],                    &[],      [0, 0, 0],  30),
    shape("13",      &[0, 2, 4, 7, 9, 10],    &[],      [4, 9, 10], 24),
    shape("9sus4",   &[0, 2, 5, 7, 10],       &[],      [5, 2, 10], 20),
    shape("9add11",  &[0, 2, 4, 5, 7, 10],    &[],      [5, 2, 10], 20),
    shape("m6/9",    &[0, 2, 3, 7, 9],        &[],      [3, 2, 9],  9),
    shape("maj13",   &[0, 2, 4, 7, 9, 11],    &[],      [4, 9, 11], 5),
    shape("maj7b5",  &[0, 4, 6, 11],          &[],      [4, 6, 11], 3),
    shape("(b5)",    &[0, 4, 6],              &[],      [4, 6, 0],  21),
    shape("mMaj7b5", &[0, 3, 6, 11],          &[],      [3, 6, 11], 17),
    shape("9b5",     &[0, 2, 4, 6, 10],       &[],      [4, 6, 10], 21),
    shape("9#5",     &[0, 2, 4, 8, 10],       &[],      [4, 8, 10], 29),
    shape("7b5b9",   &[0, 1, 4, 6, 10],       &[],      [4, 1, 10], 21),
    shape("7#5b9",   &[0, 1, 4, 8, 10],       &[],      [4, 8, 10], 29),
    shape("7b5#9",   &[0, 3, 4, 6, 10],       &[],      [4, 3, 10], 21),
    shape("7#5#9",   &[0, 3, 4, 8, 10],       &[],      [4, 8, 10], 29),
    shape("13add11", &[0, 2, 4, 5, 7, 9, 10], &[],      [4, 9, 10], 24),
    shape("13b9",    &[0, 1, 4, 7, 9, 10],    &[],      [4, 1, 10], 25),
    shape("7sus4b9", &[0, 1, 5, 7, 10],       &[],      [5, 1, 10], 20),
    shape("m9b5",    &[0, 2, 3, 6, 10],       &[],      [3, 6, 10], 11),
    shape("m#5",     &[0, 3, 8],              &[],      [3, 8, 0],  8),
];

/// One of the chord types that the band can play. Intervals are semitones above the root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChordType(u8);

impl ChordType {
    pub const MAJOR: Self = Self(0);
    pub const MINOR: Self = Self(1);
    pub const SEVENTH: Self = Self(2);
    pub const MINOR_SEVENTH: Self = Self(3);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..SHAPES.len() as u8).map(Self)
    }

    pub fn from_index(index: usize) -> Option<Self> {
        Self::all().nth(index)
    }

    /// The richest type that adds nothing to `tones`, or at most a natural fifth that they lack.
    pub fn nearest(tones: PitchSet) -> Self {
        let has_fifth = tones.len() == 1 || [6, 7, 8].iter().any(|&fifth| tones.has(fifth));
        let tones = if has_fifth { tones } else { tones.with(7) };
        // Beside a major third, three semitones are a sharp ninth and must not make a minor chord.
        let weight = |interval| match interval {
            4 => 12,
            3 | 10 | 11 => 6,
            5..=8 => 3,
            _ => 2,
        };
        Self::all()
            .filter(|kind| tones.includes(kind.tones()))
            .min_by_key(|kind| -kind.tones().iter().map(weight).sum::<i32>())
            .unwrap_or_default()
    }

    fn shape(self) -> &'static Shape {
        &SHAPES[usize::from(self.0)]
    }

    /// What follows the root in a chord symbol.
    pub fn suffix(self) -> &'static str {
        self.shape().suffix
    }

    /// The name to show where the type stands alone.
    pub fn name(self) -> &'static str {
        if self == Self::MAJOR { "maj" } else { self.suffix() }
    }

    pub fn tones(self) -> PitchSet {
        self.shape().tones
    }

    pub fn optional_tones(self) -> PitchSet {
        self.shape().optional
    }

    pub fn core(self) -> [i32; 3] {
        self.shape().core
    }

    pub fn yamaha_number(self) -> u8 {
        self.shape().yamaha
    }

    /// A minor chord with a sharp fifth has the keys of an inverted major chord, which is far commoner.
    pub fn is_read_from_keys(self) -> bool {
        self.tones() != PitchSet::of(&[0, 3, 8])
    }

    pub fn is_minor(self) -> bool {
        self.third() == 3
    }

    /// The third, or the tone that stands in for it.
    pub fn third(self) -> i32 {
        self.core()[0]
    }

    pub fn fifth(self) -> i32 {
        self.first_of(&[7, 6, 8]).unwrap_or(12)
    }

    /// The seventh, or the sixth of a sixth chord, or else the octave.
    pub fn seventh(self) -> i32 {
        self.first_of(&[10, 11, 9]).unwrap_or(12)
    }

    /// What the chord makes of a degree of the scale (0 is the root, 6 the seventh).
    pub fn degree(self, degree: usize) -> i32 {
        let tones = self.tones();
        if tones.len() < 3 {
            // With no third, a scale would have to guess between major and minor.
            let fifth = self.fifth();
            return [0, 0, fifth, fifth, fifth, fifth, 12][degree % 7];
        }
        match degree % 7 {
            0 => 0,
            1 if tones.has(1) => 1,
            1 if tones.has(3) && tones.has(4) => 3,
            1 => 2,
            2 => self.third(),
            3 if tones.has(6) && tones.has(4) => 6,
            3 => 5,
            4 => self.fifth(),
            5 if tones.has(8) || (self.is_minor() && tones.has(6) && !tones.has(9)) => 8,
            5 => 9,
            _ => self.seventh(),
        }
    }

    fn first_of(self, intervals: &[i32]) -> Option<i32> {
        intervals.iter().copied().find(|&interval| self.tones().has(interval))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_of_yamahas_types_are_known() {
        assert!((0..34).all(|number| ChordType::all().any(|kind| kind.yamaha_number() == number)));
    }

    #[test]
    fn every_type_is_its_own_nearest_and_holds_its_core() {
        for kind in ChordType::all() {
            assert_eq!(ChordType::nearest(kind.tones()), kind);
            assert!(kind.tones().includes(PitchSet::of(&kind.core())), "{}", kind.name());
        }
    }

    #[test]
    fn a_richer_chord_plays_as_one_that_does_not_contradict_it() {
        assert_eq!(ChordType::nearest(PitchSet::of(&[0, 1, 3, 4, 7, 10])).name(), "7#9");
        assert_eq!(ChordType::nearest(PitchSet::of(&[0, 3, 4, 7])).name(), "maj");
        assert_eq!(ChordType::nearest(PitchSet::of(&[0, 4, 10])).name(), "7");
    }
}
