//! The last stage: keeps the output under full scale without looking ahead.

use crate::synth::Piece;

/// Peaks below the knee pass untouched. Those above are bent toward the ceiling and never reach it.
const KNEE: f32 = 0.7;
const CEILING: f32 = 0.98;
/// The gain is held for longer than a bass note's period, so that it does not ride the waveform.
const HOLD_SECONDS: f32 = 0.03;
const RECOVERY_SECONDS: f32 = 0.15;

#[derive(Clone)]
pub struct Master {
    /// The share of the signal that is being taken away.
    reduction: f32,
    held_for: u32,
    hold: u32,
    recovery: f32,
}

impl Master {
    pub fn new(sample_rate: f32) -> Self {
        Self {
            reduction: 0.0,
            held_for: 0,
            hold: (HOLD_SECONDS * sample_rate) as u32,
            recovery: (-1.0 / (RECOVERY_SECONDS * sample_rate)).exp(),
        }
    }

    pub fn is_awake(&self) -> bool {
        self.reduction > 0.0
    }

    /// Once a tick, lets what has died away be exactly zero.
    pub fn settle(&mut self) {
        self.reduction = if self.reduction < 1e-5 { 0.0 } else { self.reduction };
    }

    #[inline(always)]
    pub fn process(&mut self, [left, right]: Piece) {
        let is_loud = left
            .iter()
            .zip(&*right)
            .fold(false, |is_loud, (left, right)| is_loud | (left.abs() > KNEE) | (right.abs() > KNEE));
        if is_loud || self.reduction > 0.0 {
            for (left, right) in left.iter_mut().zip(right) {
                let gain = self.gain_for(left.abs().max(right.abs()));
                (*left, *right) = (*left * gain, *right * gain);
            }
        }
    }

    fn gain_for(&mut self, peak: f32) -> f32 {
        let over = (peak - KNEE).max(0.0) / (CEILING - KNEE);
        let needed = if over > 0.0 { 1.0 - (KNEE + (CEILING - KNEE) * over / (1.0 + over)) / peak } else { 0.0 };
        if self.held_for >= self.hold {
            self.reduction *= self.recovery;
        }
        self.held_for = if over > 0.0 && needed >= self.reduction { 0 } else { self.held_for.saturating_add(1) };
        self.reduction = self.reduction.max(needed);
        1.0 - self.reduction
    }
}
