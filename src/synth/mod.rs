//! The synthesizer turns the note stream into audio.
//!
//! Notes act on their own sample. Everything slower (envelopes, vibrato, faders, the freeing of
//! voices) moves on a fixed grid of ticks, counted from the synthesizer's start. The host's blocks
//! only cut that grid into pieces, so their size cannot change a single sample.

mod controls;
mod effects;
mod mixer;
mod notes;
mod patch;
mod row;
mod soundfont;
#[cfg(test)]
mod tests;
mod voices;

use std::ops::Range;

use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, SimdBase, dispatch, f32x8};
pub use mixer::{Mix, Strip};
pub use soundfont::SoundFontPlayer;

use self::controls::Controls;
use self::effects::{Chorus, DcBlocker, Hush, Master, Reverb, Rotary};
use self::mixer::Faders;
use self::patch::Patches;
use self::row::{Route, Row};
use self::voices::Voices;
use crate::music::{Channel, Random};

/// Samples in a tick.
const TICK: usize = 32;
/// Spent oscillators are looked for this often, in ticks.
const SWEEP_EVERY: usize = 8;
/// Seconds in which a stolen voice fades by 60 dB.
const STOLEN_FADE: f32 = 0.02;

/// Seconds for which a row stays awake after its last voice, until the DC of its own output has died away.
const LINGER: f32 = 0.2;

type Stereo = [[f32; TICK]; 2];
type Piece<'a> = [&'a mut [f32]; 2];
const SILENT: Stereo = [[0.0; TICK]; 2];

/// Eight of `samples`, from `start`.
#[inline(always)]
fn eight<S: Simd>(simd: S, samples: &[f32], start: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &samples[start..start + 8])
}

/// Each of eight samples' place among them.
#[inline(always)]
fn ramp<S: Simd>(simd: S) -> f32x8<S> {
    f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
}

/// The part of a tick that is being played.
fn piece<'a>(tick: &'a mut Stereo, frames: &Range<usize>) -> Piece<'a> {
    tick.each_mut().map(|side| &mut side[frames.clone()])
}

/// Nepers per sample, for a fall of 60 dB in `seconds`. No time at all means no fall.
fn fade_rate(seconds: f32, sample_rate: f32) -> f32 {
    if seconds > 0.0 { 1000f32.ln() / (seconds * sample_rate) } else { 0.0 }
}

/// Left and right gains for a place from -1 to 1, by General MIDI's law of equal power. Both are 1 in
/// the middle.
fn pan_gains(pan: f32) -> (f32, f32) {
    let gain =
        |toward: f32| std::f32::consts::SQRT_2 * (std::f32::consts::FRAC_PI_4 * (1.0 + toward.clamp(-1.0, 1.0))).sin();
    (gain(-pan), gain(pan))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    Mix,
    /// After its fader, and dry.
    Channel(Channel),
    /// The reverb and the chorus.
    Effects,
}

/// Takes the audio. It is to be added to silence, since a bus that is silent is left out and a
/// channel may come in several pieces.
pub trait Speakers {
    fn add(&mut self, bus: Bus, frame: usize, left: &[f32], right: &[f32]);

    /// Without them only the mix is given, which is the same and costs less.
    fn wants_parts(&self) -> bool;
}

/// A row that has something to play.
struct Awake {
    row: Row,
    /// For its own output. The mix has one for all the rows together.
    dc: DcBlocker,
    faders: Faders,
    /// In seconds.
    silent_for: f32,
}

pub struct Synth {
    sample_rate: f32,
    level: Level,
    patches: &'static Patches,
    voices: Voices,
    soundfont: Option<Box<SoundFontPlayer>>,
    controls: Vec<Controls>,
    rotaries: Vec<Rotary>,
    mix: Mix,
    /// In the order of their rows.
    awake: ArrayVec<Awake, { Row::COUNT }>,
    /// This tick's input to the reverb and to the chorus, and their answer to the last tick's.
    sends: Stereo,
    returns: Stereo,
    reverb: Reverb,
    chorus: Chorus,
    hush: Hush,
    /// For the mix, and for the effects' own output.
    dc: [DcBlocker; 2],
    master: Master,
    /// Samples since the last sweep.
    clock: usize,
    chance: Random,
}

impl Synth {
    pub fn new(sample_rate: f32) -> Self {
        Self::at_level(sample_rate, Level::new())
    }

    /// `level` says which vector instructions to use.
    fn at_level(sample_rate: f32, level: Level) -> Self {
        Self {
            sample_rate,
            level,
            patches: Patches::shared(),
            voices: Voices::new(fade_rate(STOLEN_FADE, sample_rate)),
            soundfont: None,
            controls: Channel::all().map(|channel| Controls::new(channel, TICK as f32 / sample_rate)).collect(),
            rotaries: vec![Rotary::new(sample_rate); Channel::COUNT],
            mix: Mix::default(),
            awake: ArrayVec::new(),
            sends: SILENT,
            returns: SILENT,
            reverb: Reverb::new(sample_rate),
            chorus: Chorus::new(sample_rate),
            hush: Hush::default(),
            dc: [DcBlocker::new(sample_rate); 2],
            master: Master::new(sample_rate),
            clock: 0,
            chance: Random::new(0),
        }
    }

    /// Falls silent at once, and from here on plays as a new synthesizer with the same sounds would.
    pub fn reset(&mut self) {
        self.voices.clear();
        self.awake.clear();
        self.hush = Hush::default();
        self.reverb.clear();
        self.chorus.clear();
        self.soundfont.iter_mut().for_each(|player| player.clear());
        (self.sends, self.returns, self.master) = (SILENT, SILENT, Master::new(self.sample_rate));
        (self.clock, self.chance, self.dc) = (0, Random::new(0), [DcBlocker::new(self.sample_rate); 2]);
    }

    pub fn set_mix(&mut self, mix: &Mix) {
        if self.mix != *mix {
            self.mix = *mix;
            self.aim_faders();
        }
    }

    /// Leaves the old player in `player`, to be dropped on another thread.
    pub fn swap_soundfont(&mut self, player: &mut Option<Box<SoundFontPlayer>>) {
        std::mem::swap(&mut self.soundfont, player);
    }

    /// Nothing more will be heard until the next note.
    pub fn is_silent(&self) -> bool {
        self.awake.is_empty()
            && !self.hush.is_under_way()
            && !(self.reverb.is_awake() || self.chorus.is_awake() || self.dc[0].is_awake() || self.master.is_awake())
    }

    fn wake(&mut self, row: Row) {
        if let Err(place) = self.awake.binary_search_by_key(&row.index(), |awake| awake.row.index()) {
            let faders = Faders::set(self.mix.gains(row, &self.controls[row.channel.index()]));
            self.awake.insert(place, Awake { row, dc: DcBlocker::new(self.sample_rate), faders, silent_for: 0.0 });
            if row.route == Route::Rotary {
                self.rotaries[row.channel.index()] = Rotary::new(self.sample_rate);
            }
        }
    }

    fn aim_faders(&mut self) {
        for Awake { row, faders, .. } in &mut self.awake {
            faders.goal = self.mix.gains(*row, &self.controls[row.channel.index()]);
        }
    }

    /// Plays the next `frames`, which `speakers` knows as those from `first_frame` on.
    pub fn render(&mut self, first_frame: usize, frames: usize, speakers: &mut dyn Speakers) {
        dispatch!(self.level, simd => self.render_with(simd, first_frame, first_frame + frames, speakers));
    }

    #[inline(always)]
    fn render_with<S: Simd>(&mut self, simd: S, mut frame: usize, end: usize, speakers: &mut dyn Speakers) {
        while frame < end {
            if self.is_silent() {
                self.clock = (self.clock + end - frame) % (TICK * SWEEP_EVERY);
                self.returns = SILENT;
                return;
            }
            let frames = (TICK - self.clock % TICK).min(end - frame);
            self.render_piece(simd, frame, frames, speakers);
            frame += frames;
            self.clock = (self.clock + frames) % (TICK * SWEEP_EVERY);
            if self.clock.is_multiple_of(TICK) {
                self.tick(simd);
            }
        }
    }

    #[inline(always)]
    fn render_piece<S: Simd>(&mut self, simd: S, frame: usize, frames: usize, speakers: &mut dyn Speakers) {
        let (frames, wants_parts) = (self.clock % TICK..self.clock % TICK + frames, speakers.wants_parts());
        let mut give = |bus, [left, right]: Piece| speakers.add(bus, frame, left, right);
        let mut mix = self.returns;
        if wants_parts {
            let mut effects = self.returns;
            self.dc[1].process(piece(&mut effects, &frames));
            give(Bus::Effects, piece(&mut effects, &frames));
        }
        for &mut Awake { row, ref mut dc, ref faders, .. } in &mut self.awake {
            // A rotating speaker goes on turning, and still has sound inside it.
            let is_idle = row.route != Route::Rotary && self.voices.is_silent(row) && self.soundfont.is_none();
            if is_idle && !wants_parts {
                continue;
            }
            let steering = self.controls[row.channel.index()].steering;
            let mut sound = self.voices.render(simd, row, &steering.for_route(row.route), frames.clone());
            if row.route == Route::Rotary {
                self.rotaries[row.channel.index()].process(piece(&mut sound, &frames));
            } else if let Some(player) = &mut self.soundfont {
                player.render(row, piece(&mut sound, &frames));
            }
            faders.apply(simd, &mut sound, &mut mix, &mut self.sends);
            if wants_parts {
                dc.process(piece(&mut sound, &frames));
                give(Bus::Channel(row.channel), piece(&mut sound, &frames));
            }
        }
        self.dc[0].process(piece(&mut mix, &frames));
        self.master.process(piece(&mut mix, &frames));
        give(Bus::Mix, piece(&mut mix, &frames));
    }

    #[inline(always)]
    fn tick<S: Simd>(&mut self, simd: S) {
        let [to_reverb, to_chorus] = std::mem::replace(&mut self.sends, SILENT);
        self.returns = SILENT;
        self.reverb.process(simd, &to_reverb, &mut self.returns);
        self.chorus.process(simd, &to_chorus, &mut self.returns);
        if self.hush.fade(&mut self.returns, self.sample_rate) {
            self.reverb.clear();
            self.chorus.clear();
        }
        self.master.settle();
        for rows in self.awake.chunk_by_mut(|a, b| a.row.channel == b.row.channel) {
            let channel = rows[0].row.channel.index();
            let steering = self.controls[channel].steer();
            for Awake { row, faders, .. } in rows {
                self.voices.evolve(simd, *row, &steering.for_route(row.route));
                faders.tick(steering.tick_seconds);
                if row.route == Route::Rotary {
                    self.rotaries[channel].steer(steering.wheel);
                } else if let Some(player) = &mut self.soundfont {
                    player.tick(*row);
                }
            }
        }
        if self.clock == 0 {
            self.dc.iter_mut().for_each(DcBlocker::settle);
            self.awake.retain(|Awake { row, dc, silent_for, .. }| {
                self.voices.sweep(*row);
                dc.settle();
                let is_silent =
                    self.voices.is_silent(*row) && self.soundfont.as_ref().is_none_or(|player| player.is_silent(*row));
                *silent_for =
                    if is_silent { *silent_for + (TICK * SWEEP_EVERY) as f32 / self.sample_rate } else { 0.0 };
                *silent_for < LINGER
            });
        }
    }
}
