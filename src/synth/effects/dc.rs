//! Takes the DC out of a sound. A struck sine has some, since its first half-wave is its largest.

use std::f32::consts::TAU;

use crate::synth::Piece;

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
    pub fn process(&mut self, [left, right]: Piece) {
        let ([mut in_left, mut in_right], keep) = (self.offsets, 1.0 - self.rate);
        for (left, right) in left.iter_mut().zip(right) {
            (in_left, in_right) = (in_left * keep + *left * self.rate, in_right * keep + *right * self.rate);
            (*left, *right) = (*left - in_left, *right - in_right);
        }
        self.offsets = [in_left, in_right];
    }

    /// Lets what has died away be exactly zero.
    pub fn settle(&mut self) {
        self.offsets = self.offsets.map(|offset| if offset.abs() < 1e-6 { 0.0 } else { offset });
    }

    pub fn is_awake(&self) -> bool {
        self.offsets != [0.0; 2]
    }
}
