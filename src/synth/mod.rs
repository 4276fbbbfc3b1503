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

use arrayvec::ArrayVec;
use fearless_simd::{Level, Simd, dispatch};
pub use mixer::{Mix, Strip};
pub use soundfont::SoundFontPlayer;

use self::controls::Controls;
use self::effects::{Chorus, DcBlocker, Master, Reverb, Rotary};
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

type Stereo = [[f32; TICK]; 2];
const SILENT: Stereo = [[0.0; TICK]; 2];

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
}

/// A row that has something to play.
struct Awake {
    row: Row,
    dc: DcBlocker,
    faders: Faders,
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
            master: Master::new(sample_rate),
            clock: 0,
            chance: Random::new(0),
        }
    }

    /// Falls silent at once, and from here on plays as a new synthesizer with the same sounds would.
    pub fn reset(&mut self) {
        self.voices.clear();
        self.awake.clear();
        self.reverb.clear();
        self.chorus.clear();
        self.soundfont.iter_mut().for_each(|player| player.clear());
        (self.sends, self.returns, self.master) = (SILENT, SILENT, Master::new(self.sample_rate));
        (self.clock, self.chance) = (0, Random::new(0));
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
        self.awake.is_empty() && !self.reverb.is_awake() && !self.chorus.is_awake() && !self.master.is_awake()
    }

    fn wake(&mut self, row: Row) {
        if let Err(place) = self.awake.binary_search_by_key(&row.index(), |awake| awake.row.index()) {
            let faders = Faders::set(self.mix.gains(row, &self.controls[row.channel.index()]));
            self.awake.insert(place, Awake { row, dc: DcBlocker::new(self.sample_rate), faders });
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
        let phase = self.clock % TICK;
        let (mut mix, mut sound) = (SILENT, SILENT);
        for (side, returned) in mix.iter_mut().zip(&self.returns) {
            side[..frames].copy_from_slice(&returned[phase..][..frames]);
        }
        speakers.add(Bus::Effects, frame, &mix[0][..frames], &mix[1][..frames]);
        for &mut Awake { row, ref mut dc, ref faders } in &mut self.awake {
            let steering = self.controls[row.channel.index()].steering;
            self.voices.render(simd, row, &steering.for_route(row.route), frames, &mut sound);
            if row.route == Route::Rotary {
                self.rotaries[row.channel.index()].process(&mut sound, frames);
            } else if let Some(player) = &mut self.soundfont {
                player.render(row, frames, &mut sound);
            }
            dc.process(&mut sound, frames);
            faders.apply(&mut sound, &mut self.sends, phase, frames);
            for (sum, sample) in mix.as_flattened_mut().iter_mut().zip(sound.as_flattened()) {
                *sum += sample;
            }
            speakers.add(Bus::Channel(row.channel), frame, &sound[0][..frames], &sound[1][..frames]);
        }
        self.master.process(&mut mix, frames);
        speakers.add(Bus::Mix, frame, &mix[0][..frames], &mix[1][..frames]);
    }

    #[inline(always)]
    fn tick<S: Simd>(&mut self, simd: S) {
        let [to_reverb, to_chorus] = std::mem::replace(&mut self.sends, SILENT);
        self.returns = SILENT;
        self.reverb.process(simd, &to_reverb, &mut self.returns);
        self.chorus.process(&to_chorus, &mut self.returns);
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
            self.awake.retain(|Awake { row, dc, .. }| {
                self.voices.sweep(*row);
                dc.settle()
                    || !self.voices.is_silent(*row)
                    || self.soundfont.as_ref().is_some_and(|player| !player.is_silent(*row))
            });
        }
    }
}
