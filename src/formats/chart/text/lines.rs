//! Tells what each line of a typed chart is: bars, a row of chords, lyrics, a label or a heading.

use super::tokens::{Kind, Token, has_bar_line, tokens};
use crate::formats::chart::symbols;
use crate::formats::text::Span;
use crate::music::{Chord, Notation};

#[rustfmt::skip]
const SECTIONS: [&str; 24] = [
    "intro", "verse", "chorus", "prechorus", "postchorus", "bridge", "outro", "ending", "solo", "interlude",
    "instrumental", "refrain", "tag", "vamp", "hook", "part", "section", "head", "riff", "strophe", "couplet",
    "estribillo", "ritornello", "break",
];
/// Lines such as `Tempo: 96`. The first few are directives, and the rest say nothing that is played.
#[rustfmt::skip]
const HEADINGS: [&str; 16] = [
    "title", "song", "tempo", "bpm", "time", "meter", "metre", "style", "capo", "key", "artist", "composer", "album",
    "tuning", "by", "from",
];
/// Chord symbols that are also words, and so prove nothing among other words.
const WORDS: [&str; 10] = ["A", "Am", "As", "Es", "Des", "Do", "Go", "Ah", "La", "Mi"];

#[derive(Debug)]
pub enum Line<'a> {
    /// With its label, if it begins with one.
    Bars(Option<Span<'a>>, Vec<Token<'a>>),
    /// Chords, signs and directives, with no bar lines.
    Row(Option<Span<'a>>, Vec<Token<'a>>),
    /// Lyrics with chords in square brackets.
    Inline(Vec<Token<'a>>),
    Label(Span<'a>),
    Heading(Span<'a>),
    /// A string of guitar tablature, or an underline.
    Tab,
    Words,
}

/// `Verse`, `Verse 2` or `Pre-Chorus`.
pub fn is_section(text: &str) -> bool {
    let name = text.split(' ').next().unwrap_or(text);
    let letters: String = name.chars().take(24).filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect();
    SECTIONS.contains(&letters.as_str()) && text.split(' ').skip(1).all(|word| word.len() <= 3 || word.starts_with('('))
}

fn is_chord(text: &str, notation: Notation) -> bool {
    // A small `a` is a German chord between bar lines, but among words it is a word.
    text.starts_with(char::is_uppercase) && Chord::read_or_none_in(text, notation).is_ok()
}

fn is_tab(line: Span) -> bool {
    let count = |is_it: fn(char) -> bool| line.text.chars().filter(|&c| is_it(c)).count();
    let is_ruled = line.text.contains("---")
        || line.text.contains("===")
        || line.text.contains("-|") && count(|c| c.is_ascii_digit()) > 3;
    is_ruled && count(|c| "-=".contains(c)) * 3 > line.text.len() && count(|c| c.is_ascii_uppercase()) <= 2
}

/// How many of `tokens` are surely chords, how many may be, and how many are plain words.
fn census(tokens: &[Token], notation: Notation) -> (usize, usize, usize) {
    let (mut sure, mut maybe, mut words) = (0, 0, 0);
    for &Token { kind, span } in tokens.iter().take(256) {
        match (kind, is_chord(span.text, notation)) {
            (Kind::Word | Kind::Aside, true) if !WORDS.contains(&span.text) => sure += 1,
            (Kind::Word | Kind::Aside, true) => maybe += 1,
            (Kind::Word, false) if symbols::is_slip(span.text, notation) => maybe += 1,
            (Kind::Word, false) => words += 1,
            _ => {}
        }
    }
    (sure, maybe, words)
}

/// Whether they are a row of chords, perhaps with a remark among them. A title has to be all chords to be one.
pub fn are_chords(tokens: &[Token], notation: Notation, may_be_title: bool) -> bool {
    let (sure, maybe, words) = census(tokens, notation);
    let has_chord =
        sure > 0 || tokens.iter().any(|token| token.kind == Kind::Word && is_chord(token.span.text, notation));
    if words == 0 { has_chord } else { !may_be_title && sure >= words && sure + maybe > 0 }
}

/// `Verse: ...`, `[Verse] ...` or `Verse | ...`: the label, and the rest.
fn split_label(line: Span<'_>) -> (Option<Span<'_>>, Span<'_>) {
    let (start, rest) = line.until(|c| ":|{".contains(c));
    let (inside, after) = line.tail().until(|c| c == ']');
    let is_repeat_sign = rest.text.starts_with(":|") && !is_section(start.text.trim());
    let is_letter = inside.text.len() <= 2 && has_bar_line(after) && !after.text.contains('[');
    let is_name = is_section(inside.text) || (is_letter && inside.text.starts_with(char::is_alphabetic));
    match () {
        () if line.text.starts_with('[') && !after.text.is_empty() && is_name => (Some(inside), after.tail().trim()),
        () if start.text.contains('[') || start.text.len() > 40 || start.text.is_empty() => (None, line),
        () if rest.text.starts_with(':') && !is_repeat_sign => (Some(start.trim()), rest.tail().trim()),
        () if is_section(start.text.trim().trim_matches(['(', ')', '*'])) => (Some(start.trim()), rest),
        () => (None, line),
    }
}

pub fn classify<'a>(line: Span<'a>, notation: Notation, may_be_title: bool, has_bar_lines: bool) -> Line<'a> {
    let (keyword, value) = line.keyword();
    let is_capo = keyword == "capo" && value.text.len() < 24 && value.text.contains(|c: char| c.is_ascii_digit());
    if is_capo
        || (HEADINGS.contains(&keyword.as_str())
            && line.text.get(keyword.len()..).is_some_and(|rest| rest.trim_start().starts_with(':')))
    {
        return Line::Heading(line);
    }
    if !line.text.starts_with('{') && is_tab(line) {
        return Line::Tab;
    }
    let (label, rest) = split_label(line);
    let own = tokens(rest);
    let is_inline = |token: &Token| token.kind == Kind::Bracketed && is_chord(token.span.text, notation);
    let is_wordless = own.iter().all(|token| !matches!(token.kind, Kind::Word | Kind::Aside | Kind::Bracketed));
    match (label, &own[..]) {
        (Some(label), []) => Line::Label(label),
        // Alone in a chart of bars, `[A]` is a section and not a chord.
        (None, [only])
            if only.kind == Kind::Bracketed
                && (has_bar_lines || !is_inline(only))
                && (is_inline(only) || !symbols::is_slip(only.span.text, notation)) =>
        {
            Line::Label(only.span)
        }
        _ if own.iter().any(|token| matches!(token.kind, Kind::BarLine { .. }))
            && !has_lyrics_between(&own, notation) =>
        {
            Line::Bars(label, own)
        }
        _ if !rest.text.starts_with('{') && rest.text.contains('[') && rest.text.contains(']') && !is_wordless => {
            Line::Inline(bracketed(line))
        }
        _ if is_wordless || are_chords(&own, notation, may_be_title && label.is_none()) => Line::Row(label, own),
        _ => Line::Words,
    }
}

fn has_lyrics_between(tokens: &[Token], notation: Notation) -> bool {
    tokens.iter().any(|token| token.kind == Kind::Bracketed && is_chord(token.span.text, notation))
        && census(tokens, notation).2 > 0
}

/// What stands in square brackets, even in the middle of a word.
fn bracketed(line: Span<'_>) -> Vec<Token<'_>> {
    let inside =
        line.split('[').skip(1).map(|piece| piece.until(|c| c == ']')).filter(|(_, rest)| !rest.text.is_empty());
    inside
        .flat_map(
            |(inside, _)| {
                if inside.text.starts_with('*') || is_section(inside.text) { Vec::new() } else { tokens(inside) }
            },
        )
        .collect()
}

impl<'a> Line<'a> {
    pub fn tokens(&self) -> &[Token<'a>] {
        match self {
            Self::Bars(_, tokens) | Self::Row(_, tokens) | Self::Inline(tokens) => tokens,
            _ => &[],
        }
    }

    pub fn has_chords(&self, notation: Notation) -> bool {
        self.tokens().iter().any(|token| token.kind != Kind::Directive && is_chord(token.span.text, notation))
    }

    /// Its words that stand where chords do. A lone `As` or `La` is more likely a lyric.
    pub fn symbols(&self) -> impl Iterator<Item = &'a str> {
        let is_lone_word =
            matches!(self, Self::Row(_, tokens) if tokens.len() == 1 && WORDS.contains(&tokens[0].span.text));
        let symbols =
            self.tokens().iter().filter(|token| matches!(token.kind, Kind::Word | Kind::Aside | Kind::Bracketed));
        symbols.map(|token| token.span.text).filter(move |_| !is_lone_word)
    }
}
