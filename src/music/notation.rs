//! The names that notes have in different countries.

use super::NoteName;

/// German names other than `B` are clear wherever they stand, so `Letters` reads them too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Letters,
    /// `B` is B flat, and a small letter is a minor chord.
    German,
    DoReMi,
}

#[rustfmt::skip]
const GERMAN: [(&str, &str); 15] = [
    ("Cis", "C#"), ("Dis", "D#"), ("Eis", "E#"), ("Fis", "F#"), ("Gis", "G#"), ("Ais", "A#"), ("His", "B#"),
    ("Ces", "Cb"), ("Des", "Db"), ("Fes", "Fb"), ("Ges", "Gb"), ("Hes", "Bb"), ("Es", "Eb"), ("As", "Ab"), ("H", "B"),
];
#[rustfmt::skip]
const DO_RE_MI: [(&str, &str); 12] = [
    ("do", "C"), ("dó", "C"), ("ut", "C"), ("re", "D"), ("ré", "D"), ("mi", "E"), ("fa", "F"), ("fá", "F"), ("sol", "G"),
    ("la", "A"), ("lá", "A"), ("si", "B"),
];

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

impl Notation {
    /// Reads a text that is a note and nothing more, in either case.
    pub(super) fn note(self, text: &str) -> Option<NoteName> {
        self.in_letters(&capitalised(text.trim())).iter().find_map(|own| NoteName::read_any_case(own))
    }

    /// The ways in which `text` may begin with a note, the likeliest first, each put into letters.
    pub(super) fn in_letters(self, text: &str) -> Vec<String> {
        let german = GERMAN.iter().filter_map(|(name, letters)| Some(format!("{letters}{}", text.strip_prefix(name)?)));
        let sung = DO_RE_MI.iter().filter_map(|(name, letter)| {
            let (start, rest) = text.split_at_checked(name.len())?;
            (start.to_lowercase() == *name).then(|| format!("{letter}{rest}"))
        });
        let is_plain_b = NoteName::read(text).is_some_and(|(name, _)| name.to_string() == "B");
        let as_it_is = if self == Self::German && is_plain_b { text.replacen('B', "Bb", 1) } else { text.to_owned() };
        sung.filter(|_| self == Self::DoReMi).chain([as_it_is]).chain(german).collect()
    }
}
