//! The engine turns what the player and the host do into timed notes.
//!
//! It runs on the audio thread. At each sample the caller passes the settings and the inputs, then
//! calls `play`, and may then let `frames_until_due` samples pass.

mod band;
mod chord_keys;
mod clock;
mod host;
mod input;
mod keyboard;
mod panel;
mod player;
mod settings;
mod snapshot;

use std::time::Duration;

pub use band::written_sound;
pub use host::{Arrival, HostTransport};
pub use input::{Input, Library};
pub use settings::{Fingering, Manuals, Settings, Voicing};
pub use snapshot::{Mode, PanelState, Snapshot};

use self::band::{Band, Cast, Score};
use self::clock::{Clock, Grid};
use self::host::Following;
use self::input::Notes;
use self::keyboard::Keyboard;
use self::panel::{Panel, Scene};
use crate::music::{Controller, Message, Metre, NoteEvent, Part, Steps, Tempo, Ticks};
use crate::song::{SequenceSlot, TakeEvent, Trigger};

/// A chord that comes this soon after a note was struck was meant for that note.
const LATE_CHORD: Duration = Duration::from_millis(60);
/// A drum hit missed by no more than this, as after a host's jump, is still played.
const LATE_HIT: Duration = Duration::from_millis(2);

pub struct Engine {
    library: Box<Library>,
    settings: Settings,
    clock: Clock,
    grid: Grid,
    host: Following,
    keyboard: Keyboard,
    panel: Panel,
    band: Band,
    cast: Cast,
    notes: Notes,
    /// The last tick that the band has played.
    played: Ticks,
    /// The next tick on which something can happen.
    due: Ticks,
    /// Something has changed on this sample that the band must hear at once.
    is_stirred: bool,
    /// The Swing in force. A new value waits for a quarter note, so that it moves no note past now.
    swing: f32,
    is_learning: bool,
    learned: Option<Trigger>,
}

impl Engine {
    pub fn new(sample_rate: f64, library: Box<Library>) -> Self {
        let mut panel = Panel::new();
        for slot in SequenceSlot::ALL {
            panel.store(slot, &library.sequences[slot.index()]);
        }
        Self {
            library,
            settings: Settings::default(),
            clock: Clock::new(sample_rate),
            grid: Grid::from_zero(Metre::COMMON),
            host: Following::default(),
            keyboard: Keyboard::new(),
            panel,
            band: Band::new(),
            cast: Cast::default(),
            // Every key of every MIDI channel can be let go at once, and the band with them.
            notes: Notes::with_room(8192),
            played: Ticks(-1),
            due: Ticks::ZERO,
            is_stirred: false,
            swing: 0.0,
            is_learning: false,
            learned: None,
        }
    }

    /// Takes over `library` and leaves the old one in its place, to be dropped on another thread.
    pub fn swap_library(&mut self, library: &mut Box<Library>) {
        std::mem::swap(&mut self.library, library);
        for slot in SequenceSlot::ALL {
            if self.library.revisions[slot.index()] != library.revisions[slot.index()] {
                self.panel.store(slot, &self.library.sequences[slot.index()]);
                self.with_panel(|panel, scene| panel.reread(slot, scene));
            }
        }
        self.band.look_again();
        self.is_stirred = true;
    }

    /// A project has been loaded: drops a take in progress, and takes every setting as new.
    pub fn take_project(&mut self, settings: &Settings) {
        self.panel.cancel_take();
        self.settings = *settings;
        self.with_panel(|panel, scene| panel.take_levels(None, scene));
    }

    /// Ends every note and forgets the host's place, so that the next block is a fresh start.
    pub fn reset(&mut self) {
        self.end_notes(Panel::stop);
        let lifted =
            [Message::Control(Controller::SUSTAIN, 0), Message::Control(Controller::MODULATION, 0), Message::Bend(0)];
        self.notes.extend(lifted.map(|message| message.to(Part::Lead)));
        self.host = Following::default();
    }

    /// Takes in the parameters and the host's transport as they are at the present sample.
    pub fn follow(&mut self, settings: &Settings, host: &HostTransport) -> Arrival {
        let old = std::mem::replace(&mut self.settings, *settings);
        let begins = host.playing && !self.host.playing;
        let arrival = self.follow_host(host, settings);
        if old != *settings {
            self.with_panel(|panel, scene| panel.take_levels(Some(&old), scene));
        }
        if begins {
            self.with_panel(Panel::begin_playback);
        }
        arrival
    }

    /// Plays all that is due on the present sample. Call it until it says that nothing more is.
    pub fn play(&mut self) -> bool {
        self.wrap_if_due();
        self.read_chord_keys();
        let tick = if self.clock.frames_until(self.due.0 as f64) <= 0 {
            self.due
        } else if self.is_stirred {
            self.ticks_around().0
        } else {
            return false;
        };
        self.step(tick);
        true
    }

    /// At least one.
    pub fn frames_until_due(&self) -> usize {
        let keys = self.keyboard.chord_keys.read_at().map(|sample| sample - self.clock.now());
        let others = keys.into_iter().chain(self.host.frames_until_wrap(&self.clock));
        others.fold(self.clock.frames_until(self.due.0 as f64), i64::min).max(1) as usize
    }

    pub fn elapse(&mut self, frames: usize) {
        self.clock.elapse(frames);
    }

    pub fn drain_notes(&mut self) -> impl Iterator<Item = NoteEvent> {
        self.notes.drain()
    }

    pub fn drain_take(&mut self) -> impl Iterator<Item = TakeEvent> {
        self.panel.drain_take()
    }

    pub fn panel_state(&self) -> PanelState {
        self.panel.state()
    }

    pub fn snapshot(&self) -> Snapshot {
        let panel = self.panel.state();
        let beat = self.grid.position(self.played).offset.split(self.grid.metre.beat()).0 as u8;
        Snapshot {
            panel,
            beat: panel.mode.is_under_way().then_some(beat),
            metre: self.grid.metre,
            tempo: self.host.tempo,
            host_sets_tempo: self.host.sets_tempo,
            keys_down: self.keyboard.down(),
            learned: self.learned,
        }
    }

    /// The ticks on either side of the present sample, as far as the band can still act on them.
    fn ticks_around(&self) -> (Ticks, Ticks) {
        let (before, after) = self.clock.ticks_around();
        (before.clamp(self.played, self.due), after.clamp(self.played, self.due))
    }

    fn steps(&self) -> Steps {
        let is_swung = self.library.shelf.style(self.panel.style()).swung;
        Steps::new(self.grid.metre, if is_swung { Ticks::SWUNG_EIGHTH } else { self.swung_off_beat() })
    }

    fn swung_off_beat(&self) -> Ticks {
        Ticks::EIGHTH + Ticks((self.swing * (Ticks::SWUNG_EIGHTH - Ticks::EIGHTH).0 as f32).round() as i64)
    }

    /// Lets the panel act at the present sample.
    fn with_panel(&mut self, act: impl FnOnce(&mut Panel, &Scene)) {
        let (before, after) = self.ticks_around();
        self.with_panel_at(before, after, act);
        if let Some(bar) = self.panel.take_downbeat() {
            self.begin_bar_here(bar);
        }
        self.is_stirred = true;
    }

    fn with_panel_at(&mut self, before: Ticks, after: Ticks, act: impl FnOnce(&mut Panel, &Scene)) {
        let scene = Scene {
            shelf: &self.library.shelf,
            settings: &self.settings,
            steps: self.steps(),
            before: self.grid.position(before),
            after: self.grid.position(after),
            on_host_bars: self.host.locked,
        };
        act(&mut self.panel, &scene);
    }

    /// Puts a bar line on the present sample. If a tick falls there the clock is left alone, so that
    /// later presses of a quantised take land exactly on their lines too.
    fn begin_bar_here(&mut self, bar: i64) {
        let tick = self.clock.ticks_around().1.max(self.played + Ticks::ONE);
        if self.clock.frames_until(tick.0 as f64) != 0 {
            self.clock.set_position(tick.0 as f64);
        }
        self.grid = Grid { metre: self.library.shelf.style(self.panel.style()).metre, bar, bar_start: tick };
        (self.played, self.due, self.swing) = (tick - Ticks::ONE, tick, self.settings.swing);
        self.band.rest(&mut self.notes);
        self.cast = Cast::default();
    }

    /// A ritardando can slow only our own clock.
    fn set_pace(&mut self) {
        let pace = if self.host.locked { 1.0 } else { f64::from(self.band.pace()) };
        self.clock.set_tempo(Tempo(self.host.tempo.0 * pace));
    }

    /// Brings the panel and the band to `tick`, which may be the one last played if something has
    /// changed since.
    fn step(&mut self, tick: Ticks) {
        let offset = self.grid.position(tick).offset;
        if offset.split(Ticks::QUARTER).1 == Ticks::ZERO {
            self.swing = self.settings.swing;
        }
        self.with_panel_at(tick, tick, Panel::advance);
        let style = self.library.shelf.style(self.panel.style());
        let is_at_rest = !self.panel.mode().is_under_way() && !self.host.locked;
        if self.host.metre.is_none() && self.grid.metre != style.metre && (offset == Ticks::ZERO || is_at_rest) {
            self.grid = self.grid.changed_to(style.metre, tick);
        }
        let (steps, position) = (self.steps(), self.grid.position(tick));
        let can_swing = !style.swung && style.metre.can_swing() && steps.metre().can_swing();
        let off_beat = if can_swing { self.swung_off_beat() } else { Ticks::EIGHTH };
        let score = self.panel.direction(steps).map(|direction| Score {
            style,
            direction,
            metre: steps.metre(),
            offset: position.offset,
            off_beat,
            voicing: &self.settings.voicing,
            late_chord: self.clock.ticks_in(LATE_CHORD),
            late_hit: self.clock.ticks_in(LATE_HIT).max(Ticks::ONE),
        });
        let band_due = self.band.play(score.as_ref(), tick, tick > self.played, &mut self.cast, &mut self.notes);
        let next_line = tick - position.offset + steps.line(steps.containing(position.offset) + 1);
        (self.played, self.due) = (tick, band_due.map_or(next_line, |due| due.min(next_line)));
        self.is_stirred = false;
        self.set_pace();
    }
}
