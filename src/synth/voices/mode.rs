//! One mode of a string, bar, bell or drumhead: a sine wave that dies away.
//!
//! It is a point turned a little further round a circle on each sample. That cannot alias and is
//! exact in pitch down to the lowest keys. Damping only shrinks the circle faster and a new pitch
//! only turns it faster, so neither can click.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask, f32x8};

use super::bank::Oscillator;
use super::lanes::{LANES, flushed, lanes, load, splat, tangent};
use super::{SILENCE, Spread, Steering, VoiceId};

/// In radians per sample. A mode that is bent past it is damped instead of folding back.
pub const HIGHEST_PITCH: f32 = 2.85;

lanes! {
    struct Mode, Modes {
        voice: u32,
        re: f32,
        im: f32,
        /// One sample's turn and decay.
        cos: f32,
        sin: f32,
        left: f32,
        right: f32,
        /// In radians per sample.
        pitch: f32,
        decay: f32,
        /// The decay once the key is up.
        damping: f32,
        /// The squared amplitude at which an organ's wind holds it, or 0.
        held_at: f32,
        /// The pitch starts this share too high, as a drumhead's does when it is stretched.
        glide: f32,
        /// What is left of the glide after a tick.
        glide_left: f32,
    }
}

impl Oscillator for Mode {
    fn voice(modes: &Modes, lane: usize) -> VoiceId {
        modes.voice[lane]
    }

    fn is_spent(modes: &Modes, lane: usize) -> bool {
        modes.re[lane].powi(2) + modes.im[lane].powi(2) < SILENCE.powi(2)
    }

    fn release(&mut self, at_least: f32) {
        (self.decay, self.held_at) = (self.decay.max(self.damping).max(at_least), 0.0);
    }

    fn repitch(&mut self, ratio: f32) {
        self.pitch *= ratio;
    }

    #[inline(always)]
    fn tune<S: Simd>(simd: S, modes: &mut Modes, steering: &Steering) {
        let pitch = load(simd, modes.pitch) * (load(simd, modes.glide) + 1.0) * (steering.bend * steering.wobble);
        let decay = pitch.simd_gt(HIGHEST_PITCH).select(splat(simd, 0.01), load(simd, modes.decay));
        // Half-angle formulas put the turn on the unit circle whatever the tangent's error.
        let (above, below) = tangent(pitch.min(HIGHEST_PITCH) * 0.5);
        let tan = above / below;
        let radius = splat(simd, 1.0) / ((decay * 0.5 + 1.0) * decay + 1.0);
        let sin = (tan + tan) / tan.mul_add(tan, 1.0);
        (modes.cos, modes.sin) = (*(radius - radius * sin * tan), *(radius * sin));
    }

    #[inline(always)]
    fn evolve<S: Simd>(simd: S, modes: &mut Modes, steering: &Steering) {
        let (held_at, glide) = (load(simd, modes.held_at), load(simd, modes.glide));
        let is_held = held_at.simd_gt(0.0);
        if is_held.any_true() {
            // Rounding makes an undamped circle drift; one Newton step a tick holds its size.
            let (re, im) = (load(simd, modes.re), load(simd, modes.im));
            let share = re.mul_add(re, im * im) / held_at.max(f32::MIN_POSITIVE);
            let correction = is_held.select((share * -0.5 + 1.5).max(0.5).min(1.001), splat(simd, 1.0));
            (modes.re, modes.im) = (*(re * correction), *(im * correction));
        }
        if steering.is_moving || glide.simd_ne(0.0).any_true() {
            modes.glide = *flushed(simd, glide * load(simd, modes.glide_left));
            Self::tune(simd, modes, steering);
        }
    }

    /// Each turn waits on the one before, so several bundles run together to keep the processor busy.
    #[inline(always)]
    fn render<S: Simd>(simd: S, pool: &mut [Modes], indices: &[u16], out: &mut [Spread]) {
        let (fours, rest) = indices.as_chunks::<4>();
        for &four in fours {
            turn(simd, pool, four, out);
        }
        match *rest {
            [a, b, c] => turn(simd, pool, [a, b, c], out),
            [a, b] => turn(simd, pool, [a, b], out),
            [a] => turn(simd, pool, [a], out),
            _ => {}
        }
    }
}

#[inline(always)]
fn gather<S: Simd, const N: usize>(
    simd: S,
    pool: &[Modes],
    indices: [u16; N],
    field: impl Fn(&Modes) -> [f32; LANES],
) -> [f32x8<S>; N] {
    let mut vectors = [splat(simd, 0.0); N];
    for (vector, index) in vectors.iter_mut().zip(indices) {
        *vector = load(simd, field(&pool[usize::from(index)]));
    }
    vectors
}

#[inline(always)]
fn turn<S: Simd, const N: usize>(simd: S, pool: &mut [Modes], indices: [u16; N], out: &mut [Spread]) {
    let (mut re, mut im) = (gather(simd, pool, indices, |m| m.re), gather(simd, pool, indices, |m| m.im));
    let (cos, sin) = (gather(simd, pool, indices, |m| m.cos), gather(simd, pool, indices, |m| m.sin));
    let (left, right) = (gather(simd, pool, indices, |m| m.left), gather(simd, pool, indices, |m| m.right));
    for frame in out {
        let (mut to_left, mut to_right) = (load(simd, frame.left), load(simd, frame.right));
        for n in 0..N {
            (re[n], im[n]) = (re[n].mul_sub(cos[n], im[n] * sin[n]), im[n].mul_add(cos[n], re[n] * sin[n]));
            to_left = im[n].mul_add(left[n], to_left);
            to_right = im[n].mul_add(right[n], to_right);
        }
        (frame.left, frame.right) = (*to_left, *to_right);
    }
    for n in 0..N {
        let modes = &mut pool[usize::from(indices[n])];
        (modes.re, modes.im) = (*re[n], *im[n]);
    }
}
