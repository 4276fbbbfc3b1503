//! Repeatable chance, for the small differences that make playing sound alive.

/// SplitMix64. Neighbouring seeds give unrelated numbers, so a position makes a good seed.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed >> 32) as u32
    }

    /// From -1 to 1.
    pub fn signed(&mut self) -> f32 {
        self.bits() as i32 as f32 / i32::MAX as f32
    }
}
