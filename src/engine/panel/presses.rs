//! What each switch does in each mode.

use super::{Mode, Panel, Scene, Sequencer};
use crate::song::{Cue, Line, SequenceSlot, Switch};
use crate::style::{Section, StyleSlot, Variation};

impl Panel {
    pub fn press(&mut self, switch: Switch, scene: &Scene) {
        use Mode::{Break, Ending, Normal, Run, Standby};
        match (switch, self.mode) {
            (Switch::StartStop, Standby) if self.waiting.start.is_some() => self.enter_normal(scene),
            (Switch::StartStop, Normal | Standby | Break) => self.start(None, scene),
            (Switch::StartStop, Run) => self.enter_break(scene),
            (Switch::StartStop, Ending) | (Switch::SyncEnding, Standby) => self.enter_normal(scene),
            (Switch::SyncEnding, Normal) => self.mode = Standby,
            (Switch::SyncEnding, Run) => self.ask_for_ending(scene),
            (Switch::Fill(number), Normal | Standby) => self.start(Some(self.intro_for(number, scene)), scene),
            (Switch::Fill(number), Run | Break) => self.waiting.fill = Some((scene.fill_line(), number)),
            (Switch::Break, Run) => self.rest_of_the_bar(scene),
            (Switch::Seq(slot), Normal | Standby) => self.arm(slot, self.rec_held),
            (Switch::Seq(slot), Run) if !self.rec_held && !self.sequencer.is_recording() => {
                self.waiting.sequence = Some((scene.switch_line(), slot));
            }
            (Switch::Variation(variation), _) => self.choose_variation(variation, scene),
            _ => {}
        }
    }

    pub fn hold_rec(&mut self, held: bool) {
        self.rec_held = held;
    }

    /// There are only three switches, so a rare fourth intro stands in for the third in Variation D.
    fn intro_for(&self, number: u8, scene: &Scene) -> u8 {
        let has_fourth = scene.shelf.style(self.style).has(Section::Intro(4));
        if number == 3 && has_fourth && self.variation == Variation::D { 4 } else { number }
    }

    pub(super) fn arm(&mut self, slot: SequenceSlot, to_record: bool) {
        self.mode = Mode::Standby;
        self.sequencer = Sequencer::Armed { slot, to_record };
    }

    /// On our own clock bar 1 falls on the press. A host's bar is joined within its first beat, and
    /// else waited for.
    pub(super) fn start(&mut self, intro: Option<u8>, scene: &Scene) {
        self.rewind_sequencer();
        if !scene.on_host_bars {
            let bar = scene.after.bar + 1;
            self.downbeat = Some(bar);
            self.run_from(bar, intro, scene);
        } else if scene.is_in_first_beat() {
            self.run_from(scene.before.bar, intro, scene);
        } else {
            self.drop_waiting();
            self.mode = Mode::Standby;
            self.waiting.start = Some((scene.next_bar_line(), intro));
        }
    }

    fn enter_break(&mut self, scene: &Scene) {
        self.stop_take(scene);
        self.fall_silent(Mode::Break, scene);
        self.lapse_bar = scene.before.bar + scene.settings.break_bars;
    }

    fn rest_of_the_bar(&mut self, scene: &Scene) {
        let line = scene.line();
        self.waiting.fill = None;
        self.begin_passage(Section::Break, line.bar, true, scene);
        self.record(nearest_in_bar(scene), Cue::Break, scene);
    }

    fn ask_for_ending(&mut self, scene: &Scene) {
        if scene.is_in_time_to_end() {
            self.end_from(scene.line(), nearest_in_bar(scene), scene);
        } else {
            self.waiting.ending = Some((scene.next_bar_line(), ()));
        }
    }

    pub(super) fn choose_variation(&mut self, variation: Variation, scene: &Scene) {
        if self.waiting.variation.map_or(self.variation, |(_, waiting)| waiting) == variation {
            return;
        }
        if self.mode != Mode::Run {
            self.variation = variation;
            return self.record(scene.nearest_line(), Cue::Variation(variation), scene);
        }
        let is_in_intro = matches!(self.section(), Some(Section::Intro(_)));
        let line = if scene.settings.auto_fill && !is_in_intro && variation != self.variation {
            let (line, number) = *self.waiting.fill.get_or_insert((scene.fill_line(), 1));
            Line::bar_line(line.bar + scene.shelf.style(self.style).bars(Section::Fill(self.variation, number)))
        } else {
            scene.switch_line()
        };
        self.waiting.variation = (variation != self.variation).then_some((line, variation));
    }

    /// At once, and in the same place in the bar; a style in another metre waits for the bar line.
    pub fn choose_style(&mut self, slot: StyleSlot, scene: &Scene) {
        self.waiting.style = None;
        let is_other_metre = scene.shelf.style(slot).metre != scene.shelf.style(self.style).metre;
        if self.mode.is_under_way() && is_other_metre && !self.is_phased {
            self.waiting.style = Some((scene.next_bar_line(), slot));
        } else if slot != self.style {
            self.style = slot;
            self.record(scene.nearest_line(), Cue::Style(slot), scene);
        }
    }
}

/// The line on which to write something that began at once and belongs to this bar.
fn nearest_in_bar(scene: &Scene) -> Line {
    let nearest = scene.nearest_line();
    if nearest.bar == scene.before.bar { nearest } else { scene.line() }
}
