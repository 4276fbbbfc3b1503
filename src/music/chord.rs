//! A chord and its symbol.

use std::fmt;
use std::str::FromStr;

use arrayvec::ArrayString;

use super::{ChordType, NoteName, PitchClass, PitchSet, suffix};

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

    /// Reads a chord, or `N.C.` as `None`.
    pub fn read_or_none(text: &str) -> Result<Option<Self>, String> {
        if super::same_name(text, "NC") { Ok(None) } else { text.parse().map(Some) }
    }

    /// The symbol of a chord, or `N.C.` for none.
    pub fn symbol_or_none(chord: Option<Self>) -> String {
        chord.map_or_else(|| "N.C.".to_owned(), |chord| chord.to_string())
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let (root, rest) = NoteName::read(text)
            .ok_or_else(|| format!("`{text}` is not a chord: it must begin with a note, A to G"))?;
        let slash = rest.rsplit_once('/').and_then(|(written, bass)| Some((written, NoteName::read_any_case(bass)?)));
        let (written, bass) = slash.unwrap_or((rest, root));
        let intervals = suffix::read(written)
            .filter(|_| !written.ends_with('/'))
            .ok_or_else(|| format!("`{text}` is not a chord: `{written}` is no chord type such as m, 7 or maj7"))?;
        let suffix = ArrayString::from(&written.replace(' ', ""))
            .map_err(|_| format!("`{text}` is longer than a chord symbol can be"))?;
        Ok(Self { root, bass, suffix, intervals, kind: ChordType::nearest(intervals) })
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
    fn nonsense_names_what_is_wrong() {
        assert!("Cxyz".parse::<Chord>().unwrap_err().contains("`xyz`"));
        for text in ["", "7", "C/", "C/X", "Cadd", "é"] {
            assert!(text.parse::<Chord>().is_err(), "{text}");
        }
    }
}
