//! One step of a song: its tracks, and the band on its backing track.

use super::tracks::Reading;
use crate::engine::band::Direction;
use crate::engine::{Engine, Library, Settings};
use crate::music::{NoteEvent, Part, Ticks};
use crate::song::{Song, Source, Switch};
use crate::style::Variation;

/// What the backing track has the band play at `time`.
fn direction(song: &Song, time: Ticks) -> Option<Direction> {
    let (backing, position) = (&song.backing, song.metres.position(time));
    let &(since, source) = backing.patterns.at(time).filter(|_| time < song.end)?;
    let (bar_start, next_bar) = (time - position.offset, song.metres.bar_start(position.bar + 1));
    let came = backing
        .chords
        .at(time)
        .filter(|(at, chord)| *at >= bar_start && backing.chords.value_at(*at - Ticks::ONE) != *chord);
    Some(Direction {
        source: source?,
        variation: match source? {
            Source::Style(_, section) => section.variation().unwrap_or(Variation::A),
            Source::User(_) => Variation::A,
        },
        section_bar: position.bar - song.metres.position(since).bar,
        bar: position.bar,
        chord: backing.chords.value_at(time),
        chord_came: came.map(|(at, _)| *at - bar_start),
        next_chord: backing.chords.at(next_bar).filter(|(at, _)| *at == next_bar).and_then(|(_, chord)| *chord),
        muted: backing.muted,
    })
}

impl Engine {
    pub(in crate::engine) fn step_song(&mut self, tick: Ticks) {
        self.grid = self.library.song.metres.grid_at(tick);
        let is_free = !self.host.locked && self.deck.punch.is_none() && self.deck.winding.is_none();
        if self.is_rolling() && is_free && tick >= self.library.song.end {
            self.stop_song();
            self.deck.parked = self.library.song.end;
        }
        let is_heard = self.is_rolling() && !self.is_counting_in(tick);
        let is_new_tick = tick > self.played;
        let from_panel = self.record_step(tick, is_new_tick);
        let direction = from_panel.unwrap_or_else(|| direction(&self.library.song, tick)).filter(|_| is_heard);
        let mut due = self.play_band(direction, tick);
        self.click(tick, is_new_tick && direction.is_none());

        let (song, silent_track) = (&*self.library.song, self.replaced_track());
        if is_heard {
            let reading = Reading { song, transpose: self.settings.voicing.transpose, silent_track };
            let changes = [
                self.deck.tracks.play(&reading, tick, is_new_tick, &mut self.notes),
                song.backing.patterns.after(tick).map(|(at, _)| *at),
                song.backing.chords.after(tick).map(|(at, _)| *at),
                song.tempos.change_after(tick),
                Some(song.metres.bar_start(self.grid.position(tick).bar + 1)),
                Some(song.end).filter(|&end| end > tick),
            ];
            due = changes.into_iter().flatten().fold(due, Ticks::min);
        } else {
            self.deck.tracks.rest(&mut self.notes);
        }
        self.due = self.punch_start().filter(|&start| start > tick).map_or(due, |start| due.min(start));
    }

    /// Everything that `library`'s song plays, with no audio clock in the way. Export, Put Parts and
    /// Expand Parts all take their notes from here, so they cannot differ from what is heard.
    pub fn write_out(library: Library, settings: &Settings, from: Ticks) -> Vec<(Ticks, NoteEvent)> {
        let mut engine = Self::new(48_000.0, Box::new(library));
        engine.take_project(&Settings { swing: settings.swing, voicing: settings.voicing, ..Settings::default() });
        engine.press_transport(Switch::Play);
        engine.locate(from);
        let mut stream = Vec::new();
        while engine.deck.is_playing {
            let tick = engine.due;
            engine.step(tick);
            stream.extend(engine.drain_notes().map(|event| (tick, event)));
        }
        stream.retain(|(_, event)| !matches!(event.channel.part(), Some(Part::Lead | Part::Lower)));
        stream
    }
}
