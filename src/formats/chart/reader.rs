//! Reads a bar-line chart.

use super::{Bar, Chart};
use crate::formats::text::{Span, TextError, tidy};
use crate::music::{Chord, Metre, Tempo};
use crate::song::{Cue, Entry, Line, Sequence};
use crate::style::{Section, Shelf};

/// A chord, a held beat or `%`, with the directives written before it.
struct Cell<'a> {
    text: Span<'a>,
    cues: Vec<Cue>,
}

struct Reader<'a> {
    shelf: &'a Shelf,
    title: Option<String>,
    metre: Metre,
    /// A metre that the chart states is kept through changes of style.
    is_metre_stated: bool,
    tempo: Option<Tempo>,
    bars: Vec<Bar>,
    entries: Vec<Entry>,
    loop_bar: Option<(Span<'a>, i64)>,
    turnaround: Option<(Span<'a>, i64)>,
    cells: Vec<Cell<'a>>,
    cues: Vec<Cue>,
}

/// `metre` holds until the chart names a metre or a style.
pub fn read(text: &str, shelf: &Shelf, metre: Metre) -> Result<Chart, TextError> {
    let text = tidy(text);
    let mut reader = Reader {
        shelf,
        title: None,
        metre,
        is_metre_stated: false,
        tempo: None,
        bars: Vec::new(),
        entries: Vec::new(),
        loop_bar: None,
        turnaround: None,
        cells: Vec::new(),
        cues: Vec::new(),
    };
    let has_bar_lines = Span::lines(&text).any(|line| line.text.contains('|'));
    for line in Span::lines(&text) {
        reader.line(line, has_bar_lines)?;
    }
    match Span::lines(&text).last() {
        Some(last) => reader.finish(last),
        None => Err(TextError { line: 1, column: 1, cause: NO_BARS.to_owned() }),
    }
}

const NO_BARS: &str = "there are no bars; a chart looks like `| C | Am | F G | % |`";

fn is_hold(text: &str) -> bool {
    text.chars().all(|c| c == '/' || c == '.')
}

impl<'a> Reader<'a> {
    fn line(&mut self, line: Span<'a>, has_bar_lines: bool) -> Result<(), TextError> {
        let is_cell = |word: Span| word.text == "%" || is_hold(word.text) || Chord::read_or_none(word.text).is_ok();
        let is_label = line.text.ends_with(':') || (line.text.starts_with('[') && line.text.ends_with(']'));
        // Words above the first bar are its title, unless they could be a row of chords with a slip in it.
        let is_title = self.bars.is_empty() && (has_bar_lines || !line.words().take(1).all(is_cell));
        if !line.text.contains(['|', '{']) && !line.words().all(is_cell) && (is_label || is_title) {
            self.title = self.title.take().or_else(|| (!is_label).then(|| line.text.to_owned()));
            return Ok(());
        }
        let mut rest = line;
        while !rest.text.is_empty() {
            let (word, after) = if rest.text.starts_with('|') {
                self.end_bar()?;
                (None, rest.tail())
            } else if rest.text.starts_with('{') {
                let (inside, after) = rest.tail().until(|c| c == '}');
                after.name_of("", |text| text.chars().next()).map_err(|_| rest.error("this `{` has no `}`"))?;
                self.directive(inside)?;
                (None, after.tail())
            } else {
                let (word, after) = rest.until(|c| " |{".contains(c));
                (Some(word), after)
            };
            if let Some(word) = word {
                self.word(word)?;
            }
            // With no bar lines anywhere, each chord is a bar.
            if !has_bar_lines {
                self.end_bar()?;
            }
            rest = after.trim();
        }
        self.end_bar()
    }

    fn word(&mut self, word: Span<'a>) -> Result<(), TextError> {
        if word.text.starts_with(':') || word.text.ends_with(':') {
            return Err(word.error("repeat signs are not read: write the bars out"));
        }
        // `C///` is a chord and three held beats.
        let held = word.text.len() - word.text.trim_end_matches('/').len();
        let (chord, holds) = word.split_at(if is_hold(word.text) { 0 } else { word.text.len() - held });
        let holds = (0..holds.text.len()).map(|at| holds.split_at(at).1.split_at(1).0);
        for text in std::iter::once(chord).filter(|chord| !chord.text.is_empty()).chain(holds) {
            if self.cells.len() >= usize::from(self.metre.steps()) {
                let (metre, steps) = (self.metre, self.metre.steps());
                return Err(
                    text.error(format!("a bar of {metre} holds at most {steps} chords, one to each eighth note"))
                );
            }
            self.cells.push(Cell { text, cues: std::mem::take(&mut self.cues) });
        }
        Ok(())
    }

    fn directive(&mut self, inside: Span<'a>) -> Result<(), TextError> {
        let (name, value) = inside.keyword();
        let number = |most| if value.text.is_empty() { Ok(1) } else { value.number(1..=most) };
        let here = Some((inside, self.bars.len() as i64));
        match name.as_str() {
            "title" => self.title = Some(value.text.to_owned()),
            "tempo" => self.tempo = Some(value.parse()?),
            "metre" | "meter" | "time" if !self.cells.is_empty() => {
                return Err(inside.error("the metre can change only at a bar line"));
            }
            "metre" | "meter" | "time" => (self.metre, self.is_metre_stated) = (value.parse()?, true),
            "style" => {
                let slot = value.name_of("a style", |name| self.shelf.find(name))?;
                if !self.is_metre_stated && self.cells.is_empty() {
                    self.metre = self.shelf.style(slot).metre;
                }
                self.cues.push(Cue::Style(slot));
            }
            "variation" => self.cues.push(Cue::Variation(value.parse()?)),
            "intro" => self.cues.push(Cue::Intro(number(Section::INTROS)?)),
            "fill" => self.cues.push(Cue::Fill(number(Section::FILLS)?)),
            "break" => self.cues.push(Cue::Break),
            "ending" => self.cues.push(Cue::Ending),
            "loop" => self.loop_bar = here,
            "turnaround" => self.turnaround = here,
            _ => {
                let known = "title, tempo, metre, style, variation, intro, fill, break, ending, loop and turnaround";
                return Err(inside.error(format!("`{name}` is not a directive: they are {known}")));
            }
        }
        if self.cues.len() > 16 { Err(inside.error("there are too many directives in one place")) } else { Ok(()) }
    }

    fn end_bar(&mut self) -> Result<(), TextError> {
        let (cells, metre, bar) = (std::mem::take(&mut self.cells), self.metre, self.bars.len() as i64);
        let Some(first) = cells.first().map(|cell| cell.text) else { return Ok(()) };
        if bar >= Sequence::MAX_BARS + i64::from(self.turnaround.is_some()) {
            return Err(first.error(format!("a chart holds at most {} bars", Sequence::MAX_BARS)));
        }
        // With held beats each cell is a beat, if they fit. Otherwise they share the bar evenly.
        let counts_beats = cells.len() <= metre.beats().into() && cells.iter().any(|cell| is_hold(cell.text.text));
        let (count, steps) = (cells.len() as u16, metre.steps());
        for (cell, index) in cells.into_iter().zip(0..) {
            let step = if counts_beats { index * metre.steps_per_beat() } else { share(index, count, steps) };
            let entry = |cue| Entry { line: Line { bar, step: step.min(steps - 1) }, metre, cue };
            self.entries.extend(cell.cues.into_iter().map(entry));
            match cell.text.text {
                "%" if count > 1 => return Err(cell.text.error("`%` repeats a whole bar, so it must stand alone")),
                "%" if bar == 0 => return Err(cell.text.error("`%` has no bar to repeat")),
                "%" => self.repeat_bar(bar),
                text if is_hold(text) => {}
                text => {
                    self.entries.push(entry(Cue::Chord(Chord::read_or_none(text).map_err(|e| cell.text.error(e))?)))
                }
            }
        }
        self.bars.push(Bar { metre, tempo: self.tempo.take() });
        Ok(())
    }

    fn repeat_bar(&mut self, bar: i64) {
        let from = self.entries.partition_point(|entry| entry.line.bar < bar - 1);
        let chords =
            self.entries[from..].iter().filter(|entry| entry.line.bar < bar && matches!(entry.cue, Cue::Chord(_)));
        let again = |entry: &Entry| Entry {
            line: Line { bar, step: entry.step_in(self.metre) },
            metre: self.metre,
            cue: entry.cue,
        };
        let repeated: Vec<Entry> = chords.map(again).collect();
        self.entries.extend(repeated);
    }

    fn finish(mut self, last_line: Span) -> Result<Chart, TextError> {
        if self.bars.is_empty() {
            return Err(last_line.error(NO_BARS));
        }
        // An ending after the last bar gets a bar of its own.
        if self.cues.contains(&Cue::Ending) {
            let (line, metre) = (Line::bar_line(self.bars.len() as i64), self.metre);
            self.entries.extend(self.cues.drain(..).map(|cue| Entry { line, metre, cue }));
            self.bars.push(Bar { metre, tempo: self.tempo });
        }
        if !self.cues.is_empty() {
            return Err(last_line.error("a directive acts on the chord or beat after it, and none follows"));
        }
        if let Some((place, bar)) = self.turnaround {
            let is_in_first_beat =
                |entry: &Entry| entry.line.bar < bar || entry.line.step < entry.metre.steps_per_beat();
            if bar == 0 || bar + 1 != self.bars.len() as i64 || !self.entries.iter().all(is_in_first_beat) {
                return Err(place.error("a turnaround is one beat, in a bar of its own after the last"));
            }
            self.bars.pop();
        }
        let (place, loop_bar) = self.loop_bar.unwrap_or((last_line, 0));
        let sequence =
            Sequence::new(self.bars.len() as i64, loop_bar, self.entries).map_err(|cause| place.error(cause))?;
        Ok(Chart { title: self.title, bars: self.bars, sequence })
    }
}

/// The step nearest to the start of cell `index`, when `count` cells share a bar.
fn share(index: u16, count: u16, steps: u16) -> u16 {
    ((2 * u32::from(index) * u32::from(steps) + u32::from(count)) / (2 * u32::from(count))) as u16
}
