//! A chorus: two slowly wandering echoes on each side.

use std::f32::consts::TAU;

use fearless_simd::{Simd, SimdBase};

use super::Vigil;
use super::delay::Delay;
use crate::synth::{Stereo, TICK, eight, ramp};

/// The delay in milliseconds, and the rate of its wandering in hertz. No two rates share a period.
const TAPS: [(f32, f32); 4] = [(11.0, 0.47), (13.5, 0.59), (18.0, 0.31), (21.0, 0.38)];
const DEPTH_MS: f32 = 1.6;

pub struct Chorus {
    delay: Delay,
    sample_rate: f32,
    /// For each tap: its phase in turns, and its delay in samples.
    taps: [(f32, f32); TAPS.len()],
    vigil: Vigil,
}

impl Chorus {
    pub fn new(sample_rate: f32) -> Self {
        let longest = (0.025 * sample_rate) as usize + TICK;
        let (delay, vigil) = (Delay::new(longest), Vigil::new(longest));
        let mut chorus = Self { delay, sample_rate, taps: Default::default(), vigil };
        chorus.clear();
        chorus
    }

    pub fn is_awake(&self) -> bool {
        self.vigil.is_awake()
    }

    pub fn clear(&mut self) {
        self.delay.clear();
        (self.taps, self.vigil.left) = (TAPS.map(|(ms, _)| (0.0, ms * self.sample_rate / 1000.0)), 0);
    }

    /// Takes a tick of the send, and adds the next tick of the echoes to `out`.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, send: &[f32; TICK], out: &mut Stereo) {
        self.vigil.hears(send);
        if !self.vigil.is_awake() {
            return;
        }
        self.delay.write(send);
        for (index, ((phase, delay), (ms, hz))) in self.taps.iter_mut().zip(TAPS).enumerate() {
            *phase = (*phase + hz * TICK as f32 / self.sample_rate).fract();
            let from = std::mem::replace(delay, (ms + DEPTH_MS * (TAU * *phase).sin()) * self.sample_rate / 1000.0);
            // The delay moves by less than a sample in a tick, so three fixed taps cover it, with
            // the weights of a parabola through them.
            let whole = (from + 0.5) as usize;
            let (past, slope) = (self.delay.read(whole + 1), (from - *delay) / TICK as f32);
            let (ramp, side) = (ramp(simd), &mut out[index % 2]);
            for n in (0..TICK).step_by(8) {
                let x = (ramp + n as f32) * slope + (whole as f32 - from);
                let (early, middle, late) = (eight(simd, past, n), eight(simd, past, n + 1), eight(simd, past, n + 2));
                let echo = middle + x * 0.5 * (late - early + x * (late + early - middle * 2.0));
                (echo * 0.7 + eight(simd, side, n)).store_slice(&mut side[n..n + 8]);
            }
        }
        if self.vigil.nods_off(&[[0.0; TICK]; 2]) {
            self.clear();
        }
    }
}
