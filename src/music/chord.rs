//! A chord and its symbol.

use std::fmt;
use std::str::FromStr;

use arrayvec::ArrayString;

use super::notation::capitalised;
use super::{ChordType, Notation, NoteName, PitchClass, PitchSet, suffix};

/// In bytes.
const LONGEST_SYMBOL: usize = 64;

/// A chord as it was written or played. It owns no heap memory, so the audio thread can copy it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    root: NoteName,
    bass: NoteName,
    suffix: ArrayString<24>,
    intervals: PitchSet,
    kind: ChordType,
}

impl Chord {
    pub fn new(root: PitchClass, kind: ChordType) -> Self {
        let root = if kind.is_minor() { NoteName::of_minor(root) } else { NoteName::of(root) };
        let suffix = ArrayString::from(kind.suffix()).unwrap_or_default();
        Self { root, bass: root, suffix, intervals: kind.tones(), kind }
    }

    pub fn over(self, bass: PitchClass) -> Self {
        Self { bass: if bass == self.root() { self.root } else { self.root.spell(bass) }, ..self }
    }

    pub fn root_name(&self) -> NoteName {
        self.root
    }

    pub fn root(&self) -> PitchClass {
        self.root.class()
    }

    pub fn bass(&self) -> PitchClass {
        self.bass.class()
    }

    pub fn has_slash_bass(&self) -> bool {
        self.bass() != self.root()
    }

    /// The type that the band plays for it.
    pub fn kind(&self) -> ChordType {
        self.kind
    }

    /// The tones as written, from the root up. A foreign bass note is not among them.
    pub fn tones(&self) -> impl Iterator<Item = PitchClass> + use<> {
        let root = self.root();
        self.intervals.iter().map(move |interval| root.shifted(interval))
    }

    pub fn over_name(self, bass: NoteName) -> Self {
        Self { bass, ..self }
    }

    /// It is written as a root and nothing more.
    pub fn is_bare_root(&self) -> bool {
        self.suffix.is_empty() && self.bass == self.root
    }

    /// The type stays as it was written, and the bass as many letters from the root.
    pub fn transposed(self, semitones: i32) -> Self {
        if semitones % 12 == 0 {
            return self;
        }
        let root = self.root.spell(self.root().shifted(semitones));
        Self { root, bass: self.bass.moved(self.root, root), ..self }
    }

    /// Reads a chord, or `N.C.` as `None`.
    pub fn read_or_none(text: &str) -> Result<Option<Self>, String> {
        Self::read_or_none_in(text, Notation::Letters)
    }

    pub fn read_or_none_in(text: &str, notation: Notation) -> Result<Option<Self>, String> {
        let is_none = ["NC", "no chord", "tacet"].iter().any(|words| super::same_name(text, words));
        if is_none { Ok(None) } else { Self::read_in(text, notation).map(Some) }
    }

    /// Its notes are kept in letters, whatever they were written in.
    pub fn read_in(text: &str, notation: Notation) -> Result<Self, String> {
        let text = text.trim();
        if text.len() > LONGEST_SYMBOL {
            return Err(format!(
                "`{}…` is longer than a chord symbol can be",
                text.chars().take(16).collect::<String>()
            ));
        }
        let slash = text.rsplit_once('/').and_then(|(upper, bass)| Some((upper, Some(notation.note(bass)?))));
        let (upper, bass) = slash.unwrap_or((text, None));
        let is_minor = notation == Notation::German && upper.starts_with(|c: char| c.is_ascii_lowercase());
        let readings = notation.in_letters(&if is_minor { capitalised(upper) } else { upper.to_owned() });
        let mut chords = readings.iter().map(|reading| Self::read_letters(reading, is_minor));
        let chord = chords.clone().find(Result::is_ok).or_else(|| chords.next()).unwrap_or(Err(String::new()));
        chord
            .map(|chord| chord.over_name(bass.unwrap_or(chord.root)))
            .map_err(|cause| format!("`{text}` is not a chord: {cause}"))
    }

    fn read_letters(text: &str, is_minor: bool) -> Result<Self, String> {
        let (root, written) = NoteName::read(text).ok_or("it must begin with a note, A to G")?;
        let written = if is_minor && !written.starts_with('m') { format!("m{written}") } else { written.to_owned() };
        let intervals = suffix::read(&written).filter(|_| !written.ends_with('/'));
        let intervals = intervals.ok_or_else(|| format!("`{written}` is no chord type such as m, 7 or maj7"))?;
        let suffix = ArrayString::from(&written.replace(' ', "")).map_err(|_| "its type is too long")?;
        Ok(Self { root, bass: root, suffix, intervals, kind: ChordType::nearest(intervals) })
    }

    /// `text` is a chord only because `H`, `Es` and their like are notes.
    pub fn has_german_name(text: &str) -> bool {
        let (upper, bass) =
            text.rsplit_once('/').filter(|(_, bass)| Notation::Letters.note(bass).is_some()).unwrap_or((text, "C"));
        text.parse::<Self>().is_ok()
            && (Self::read_letters(upper, false).is_err() || NoteName::read_any_case(bass).is_none())
    }

    /// The symbol of a chord, or `N.C.` for none.
    pub fn symbol_or_none(chord: Option<Self>) -> String {
        chord.map_or_else(|| "N.C.".to_owned(), |chord| chord.to_string())
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::read_in(text, Notation::Letters)
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `C b5` written without its space would read back as a chord on C flat.
        if self.suffix.starts_with(['b', '#', '♭', '♯']) {
            write!(f, "{}({})", self.root, self.suffix)?;
        } else {
            write!(f, "{}{}", self.root, self.suffix)?;
        }
        if self.bass != self.root {
            write!(f, "/{}", self.bass)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tones(symbol: &str) -> Vec<i32> {
        symbol.parse::<Chord>().unwrap().tones().map(PitchClass::number).collect()
    }

    #[test]
    fn every_known_chord_reads_back_from_its_symbol() {
        for (root, kind) in PitchClass::all().flat_map(|root| ChordType::all().map(move |kind| (root, kind))) {
            for chord in PitchClass::all().map(|bass| Chord::new(root, kind).over(bass)) {
                assert_eq!(chord.to_string().parse(), Ok(chord));
            }
        }
    }

    #[test]
    fn jazz_shorthand_is_read() {
        assert_eq!(tones("C-7"), [0, 3, 7, 10]);
        assert_eq!(tones("CΔ"), [0, 4, 7, 11]);
        assert_eq!(tones("Cø"), [0, 3, 6, 10]);
        assert_eq!(tones("C°7"), [0, 3, 6, 9]);
        assert_eq!(tones("C+7"), [0, 4, 8, 10]);
        assert_eq!(tones("C7(♭9,♯11)"), [0, 1, 4, 6, 7, 10]);
        assert_eq!(tones("C13sus"), [0, 2, 5, 7, 9, 10]);
        assert_eq!(tones("Cadd9(omit3)"), [0, 2, 7]);
    }

    #[test]
    fn a_chord_keeps_its_spelling() {
        for symbol in ["Gb^7", "F#-7/E", "Cb6/9", "E#ø"] {
            assert_eq!(symbol.parse::<Chord>().unwrap().to_string(), symbol);
        }
        assert_eq!("D/f#".parse::<Chord>().unwrap().to_string(), "D/F#");
    }

    #[test]
    fn transposing_keeps_the_type_and_the_interval_to_the_bass() {
        for (symbol, semitones, moved) in [
            ("F#-7/E", 2, "G#-7/F#"),
            ("Gb^7/Bb", 2, "Ab^7/C"),
            ("D7(b9)/F#", -1, "C#7(b9)/E#"),
            ("Cb6", 12, "Cb6"),
            ("Eø", 1, "Fø"),
        ] {
            assert_eq!(symbol.parse::<Chord>().unwrap().transposed(semitones).to_string(), moved);
        }
    }

    #[test]
    fn other_notations_are_read_into_letters() {
        use Notation::{DoReMi, German, Letters};
        for (symbol, notation, letters) in [
            ("Hm7", Letters, "Bm7"),
            ("Es/g", Letters, "Eb/G"),
            ("Asus4", German, "Asus4"),
            ("Assus4", Letters, "Absus4"),
            ("D/fis", Letters, "D/F#"),
            ("B7", Letters, "B7"),
            ("B7", German, "Bb7"),
            ("C/B", German, "C/Bb"),
            ("fis7", German, "F#m7"),
            ("Do7", Letters, "Do7"),
            ("Do7", DoReMi, "C7"),
            ("SIb/Ré", DoReMi, "Bb/D"),
            ("Fadd9", DoReMi, "Fadd9"),
        ] {
            assert_eq!(Chord::read_in(symbol, notation).unwrap().to_string(), letters);
        }
        assert_eq!(tones("Cdim7(add 9,b13)"), [0, 2, 3, 6, 8, 9]);
    }

    #[test]
    fn nonsense_names_what_is_wrong() {
        assert!("Cxyz".parse::<Chord>().unwrap_err().contains("`xyz`"));
        for text in ["", "7", "C/", "C/X", "Cadd", "é"] {
            assert!(text.parse::<Chord>().is_err(), "{text}");
        }
    }
}
