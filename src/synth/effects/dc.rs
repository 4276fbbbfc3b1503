//! Takes the DC out of a row. A struck sine has some, since its first half-wave is its largest.

use std::f32::consts::TAU;

use crate::synth::Stereo;

const CORNER_HZ: f32 = 8.0;

#[derive(Clone, Copy, Debug)]
pub struct DcBlocker {
    offsets: [f32; 2],
    rate: f32,
}

impl DcBlocker {
    pub fn new(sample_rate: f32) -> Self {
        Self { offsets: [0.0; 2], rate: TAU * CORNER_HZ / sample_rate }
    }

    #[inline(always)]
    pub fn process(&mut self, sound: &mut Stereo, frames: usize) {
        let ([left, right], [mut in_left, mut in_right], keep) = (sound, self.offsets, 1.0 - self.rate);
        for (left, right) in left[..frames].iter_mut().zip(&mut right[..frames]) {
            (in_left, in_right) = (in_left * keep + *left * self.rate, in_right * keep + *right * self.rate);
            (*left, *right) = (*left - in_left, *right - in_right);
        }
        self.offsets = [in_left, in_right];
    }

    /// Lets what has died away be exactly zero, and says whether anything is left.
    pub fn settle(&mut self) -> bool {
        self.offsets = self.offsets.map(|offset| if offset.abs() < 1e-6 { 0.0 } else { offset });
        self.offsets != [0.0; 2]
    }
}
