//! The smallest SoundFont: one looped sine, which every program plays an octave too high. No built-in
//! sound does that, so a test can tell which of the two it hears.

use std::f32::consts::TAU;

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes()[..], body].concat()
}

fn list(kind: &[u8; 4], chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"LIST", &[kind.to_vec(), chunks.concat()].concat())
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn named(fields: &[u16]) -> Vec<u8> {
    [b"Sine\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0".to_vec(), words(fields)].concat()
}

pub fn bytes() -> Vec<u8> {
    // 440 Hz, marked as key 57.
    let sine: Vec<u16> = (0..1100).map(|n| (20_000.0 * (TAU * n as f32 / 100.0).sin()) as i16 as u16).collect();
    let presets = [
        chunk(b"phdr", &[named(&[0; 9]), named(&[0, 0, 1, 0, 0, 0, 0, 0, 0])].concat()),
        chunk(b"pbag", &words(&[0, 0, 1, 0])),
        chunk(b"pmod", &words(&[0; 5])),
        chunk(b"pgen", &words(&[41, 0, 0, 0])),
        chunk(b"inst", &[named(&[0]), named(&[1])].concat()),
        chunk(b"ibag", &words(&[0, 0, 2, 0])),
        chunk(b"imod", &words(&[0; 5])),
        chunk(b"igen", &words(&[54, 1, 53, 0, 0, 0])),
        chunk(b"shdr", &[named(&[0, 0, 1050, 0, 0, 0, 1000, 0, 44_000, 0, 57, 0, 1]), named(&[0; 13])].concat()),
    ];
    let lists = [
        list(b"INFO", &[chunk(b"ifil", &words(&[2, 1]))]),
        list(b"sdta", &[chunk(b"smpl", &words(&sine))]),
        list(b"pdta", &presets),
    ];
    chunk(b"RIFF", &[b"sfbk".to_vec(), lists.concat()].concat())
}

/// The frequency of a plain tone at 48 kHz, from its upward zero crossings.
pub fn frequency(samples: &[f32]) -> f32 {
    samples.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as f32 * 48_000.0 / samples.len() as f32
}
