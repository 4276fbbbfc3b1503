use proptest::prelude::*;

use super::{Chart, cue_text, read, write};
use crate::formats::factory;
use crate::formats::text::TextError;
use crate::music::{Chord, ChordType, Metre, PitchClass};
use crate::song::{Cue, Entry, Line, Sequence};
use crate::style::{StyleSlot, Variation};
use crate::tests::random::seeded;

fn chart(text: &str) -> Result<Chart, TextError> {
    read(text, factory::shelf(), Metre::COMMON)
}

/// Each entry as bar.step and its cue, counted from 0.
fn entries(text: &str) -> String {
    let entry =
        |entry: &Entry| format!("{}.{} {}", entry.line.bar, entry.line.step, cue_text(entry.cue, factory::shelf()));
    chart(text).unwrap().sequence.entries().iter().map(entry).collect::<Vec<_>>().join(", ")
}

#[test]
fn chords_share_a_bar_and_a_percent_sign_repeats_one() {
    assert_eq!(entries("| C | F G | % | N.C. |"), "0.0 C, 1.0 F, 1.4 G, 2.0 F, 2.4 G, 3.0 N.C.");
    assert_eq!(entries("{metre 6/8}\nC G|D"), "0.0 C, 0.3 G, 1.0 D");
}

#[test]
fn a_slash_or_a_dot_holds_a_beat() {
    assert_eq!(entries("| C / / G | Am . F | D/// | / |"), "0.0 C, 0.6 G, 1.0 Am, 1.4 F, 2.0 D");
}

#[test]
fn a_title_labels_comments_and_missing_bar_lines_are_understood() {
    let read = chart("My Song\n\n[Verse]\n| C | # slow\nChorus:\n|| F ||").unwrap();
    assert_eq!((read.title.as_deref(), read.bars.len()), (Some("My Song"), 2));
    assert_eq!(entries("C Am\nF"), "0.0 C, 1.0 Am, 2.0 F");
}

#[test]
fn a_style_brings_its_metre_unless_one_is_stated() {
    let metre = |text| chart(text).unwrap().bars[0].metre.to_string();
    assert_eq!([metre("{style: waltz} | C |"), metre("{time: 5/4}{style Waltz} | C |")], ["3/4", "5/4"]);
}

#[test]
fn an_error_names_its_place_and_cause() {
    for (text, error) in [
        ("| C |\n| F Gxyz |", "line 2, column 5: `Gxyz` is not a chord"),
        ("| % |", "line 1, column 3: `%` has no bar to repeat"),
        ("| {fill 9} C |", "line 1, column 9: `9` is not a number from 1 to 3"),
        ("| {style Zydeco} C |", "`Zydeco` is not a style"),
        ("| C {fill", "line 1, column 5: this `{` has no `}`"),
        ("| C D E F G A B C D |", "column 19: a bar of 4/4 holds at most 8 chords"),
        ("Am7 Gxyz\nC", "line 1, column 5: `Gxyz` is not a chord"),
        ("Just words", "there are no bars"),
        (&"| C ".repeat(1000), "at most 999 bars"),
    ] {
        let message = chart(text).unwrap_err().to_string();
        assert!(message.contains(error), "{message}");
    }
}

fn cue() -> impl Strategy<Value = Cue> {
    let chord = (0..12, 0..60usize, 0..12).prop_map(|(root, kind, bass)| {
        Cue::Chord(
            ChordType::from_index(kind).map(|kind| Chord::new(PitchClass::new(root), kind).over(PitchClass::new(bass))),
        )
    });
    let style = (1..=32usize).prop_map(|number| Cue::Style(StyleSlot::numbered(number).unwrap()));
    let presses = vec![Cue::Intro(2), Cue::Fill(3), Cue::Break, Cue::Variation(Variation::C), Cue::Ending];
    prop_oneof![5 => chord, 1 => style, 2 => prop::sample::select(presses)]
}

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn writing_then_reading_gives_the_same_sequence(
        metre in prop::sample::select(vec!["4/4", "3/4", "6/8", "12/8", "7/8", "2/2"]),
        (bars, loop_bar) in (1..7i64, 0..7i64),
        cues in prop::collection::vec((0..8i64, 0..12u16, cue()), 0..16),
    ) {
        let (metre, mut sequence) = (metre.parse::<Metre>().unwrap(), Sequence::default());
        cues.into_iter().for_each(|(bar, step, cue)| sequence.write(Entry { line: Line { bar, step }, metre, cue }));
        sequence.set_bars(bars);
        sequence.set_loop_bar(loop_bar);
        // A line's directives are written before its chord, which changes nothing that is heard.
        let mut expected = sequence.entries().to_vec();
        expected.sort_by_key(|entry| (entry.line, matches!(entry.cue, Cue::Chord(_))));
        let text = write(&sequence, factory::shelf(), Metre::COMMON);
        prop_assert_eq!(chart(&text).map(|chart| chart.sequence), Ok(Sequence::new(bars, sequence.loop_bar(), expected).unwrap()), "{}", text);
    }

    #[test]
    fn any_text_is_read_or_refused_with_a_place_in_it(text in "([|{}%/.:# \n]|C|Am|é|♭|fill|loop|turnaround|ending|metre 3/4|7){0,40}") {
        match chart(&text) {
            Ok(chart) => prop_assert_eq!(chart.bars.len() as i64, chart.sequence.bars()),
            Err(error) => prop_assert!(error.line <= text.lines().count().max(1)),
        }
    }
}
