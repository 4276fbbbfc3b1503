//! The lines above a typed chart that give its facts: `Title: ...`, or `Key G, 96 bpm, 3/4`.

use crate::formats::text::Span;
use crate::music::{Chord, Metre};

/// The rest of the line is their value. Those with no directive say nothing that is played.
#[rustfmt::skip]
const NAMED: [(&str, Option<&str>); 9] = [
    ("title", Some("title")), ("song", Some("title")), ("style", Some("style")), ("artist", None), ("composer", None),
    ("album", None), ("tuning", None), ("by", None), ("from", None),
];

/// The directives that `line` stands for, if it is a heading.
pub fn read(line: Span<'_>) -> Option<Vec<(&'static str, Span<'_>)>> {
    if line.text.contains(['[', '{']) {
        return None;
    }
    let (keyword, value) = line.keyword();
    let has_colon = line.text.get(keyword.len()..).is_some_and(|rest| rest.trim_start().starts_with(':'));
    if let Some((_, directive)) = NAMED.iter().find(|(name, _)| has_colon && *name == keyword) {
        return Some(directive.map(|name| (name, value)).into_iter().collect());
    }
    let pieces = [':', '=', ',', '|'].into_iter().fold(line.words().take(24).collect::<Vec<_>>(), |words, sign| {
        words.into_iter().flat_map(|word| word.split(sign).take(8)).filter(|word| !word.text.is_empty()).collect()
    });
    let lower = |index: usize| pieces.get(index).map(|word| word.text.to_lowercase()).unwrap_or_default();
    let (mut facts, mut is_heading) = (Vec::new(), false);
    for (index, &word) in pieces.iter().enumerate() {
        let is_figure = word.text.starts_with(|c: char| c.is_ascii_digit());
        let before = index.checked_sub(1).map(lower).unwrap_or_default();
        let fact = match before.as_str() {
            _ if word.text.parse::<Metre>().is_ok() => {
                is_heading |= ["time", "meter", "metre", "signature"].contains(&before.as_str());
                facts.push(("metre", word));
                continue;
            }
            "tempo" | "bpm" | "♩" if is_figure => Some("tempo"),
            _ if is_figure && (lower(index + 1) == "bpm" || lower(index).ends_with("bpm")) => Some("tempo"),
            "capo" if is_figure || word.text.bytes().all(|byte| b"IVX".contains(&byte)) => Some("capo"),
            "on" | "fret" if is_figure && keyword == "capo" => Some("capo"),
            "key" | "of" | "in"
                if word.text.parse::<Chord>().is_ok() && (keyword == "key" || (keyword == "in" && index == 1)) =>
            {
                None
            }
            _ => continue,
        };
        is_heading = true;
        facts.extend(fact.map(|name| (name, word)));
    }
    let is_announced = has_colon && ["tempo", "time", "key", "capo"].contains(&keyword.as_str());
    (is_heading || is_announced).then_some(facts)
}
