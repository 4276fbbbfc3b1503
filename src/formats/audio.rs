//! Stereo audio files of 24 bits: WAV and FLAC.

use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;

use flacenc::component::BitRepr;
use flacenc::error::{SourceError, Verify};
use flacenc::source::{Fill, Source};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use super::file::{Draft, FileError, InFile};

const BITS: u16 = 24;
const FULL_SCALE: f32 = (1 << (BITS - 1)) as f32;
/// A WAV file counts its bytes in 32 bits.
pub const MOST_FRAMES: u64 = (u32::MAX as u64 - 128) / 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AudioFormat {
    Wav,
    Flac,
}

impl AudioFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }
}

/// Samples go to disk as they come, as a WAV file. A FLAC file is encoded from that at the end.
pub struct AudioWriter {
    format: AudioFormat,
    draft: Draft,
    wav: WavWriter<BufWriter<File>>,
}

impl AudioWriter {
    pub fn new(path: &Path, format: AudioFormat, sample_rate: u32) -> Result<Self, FileError> {
        let draft = Draft::new(path)?;
        let spec = WavSpec { channels: 2, sample_rate, bits_per_sample: BITS, sample_format: SampleFormat::Int };
        let wav = WavWriter::new(BufWriter::with_capacity(1 << 16, draft.open()?), spec).in_file(path)?;
        Ok(Self { format, draft, wav })
    }

    pub fn frames(&self) -> usize {
        self.wav.duration() as usize
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> Result<(), FileError> {
        let mut samples = left.iter().zip(right).flat_map(|(&left, &right)| [left, right]);
        let whole = |sample: f32| (sample * FULL_SCALE + 0.5f32.copysign(sample)).clamp(-FULL_SCALE, FULL_SCALE - 1.0);
        samples.try_for_each(|sample| self.wav.write_sample(whole(sample) as i32)).in_file(self.draft.path())
    }

    /// The complete file, ready to be given its name.
    pub fn close(self) -> Result<Draft, FileError> {
        let path = self.draft.path();
        self.wav.finalize().in_file(path)?;
        if self.format == AudioFormat::Wav {
            return Ok(self.draft);
        }
        let wav = WavReader::new(BufReader::new(self.draft.open()?)).in_file(path)?;
        let config = flacenc::config::Encoder::default().into_verified().map_err(|(_, cause)| cause).in_file(path)?;
        let stream = flacenc::encode_with_fixed_block_size(&config, WavSource(wav), config.block_size).in_file(path)?;
        let mut bytes = flacenc::bitsink::ByteSink::new();
        stream.write(&mut bytes).in_file(path)?;
        let flac = Draft::new(path)?;
        flac.open()?.write_all(bytes.as_slice()).in_file(path)?;
        Ok(flac)
    }
}

struct WavSource(WavReader<BufReader<File>>);

impl Source for WavSource {
    fn channels(&self) -> usize {
        2
    }

    fn bits_per_sample(&self) -> usize {
        BITS.into()
    }

    fn sample_rate(&self) -> usize {
        self.0.spec().sample_rate as usize
    }

    fn read_samples<F: Fill>(&mut self, frames: usize, block: &mut F) -> Result<usize, SourceError> {
        let samples: Result<Vec<i32>, _> = self.0.samples().take(2 * frames).collect();
        let samples = samples.map_err(SourceError::from_io_error)?;
        block.fill_interleaved(&samples)?;
        Ok(samples.len() / 2)
    }
}
