//! SoundFont 2 files.

use std::io::{BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;

pub use rustysynth::SoundFont;

use super::file::{self, FileError, InFile, MEBIBYTE};

/// The format counts its bytes in 32 bits, and the reader takes them as signed.
const SIZE_LIMIT: u64 = 2047 * MEBIBYTE;

/// Reads the whole file, which can take seconds.
pub fn load(path: &Path) -> Result<Arc<SoundFont>, FileError> {
    let mut file = file::open(path, SIZE_LIMIT)?;
    let mut head = [0; 12];
    if file.read_exact(&mut head).is_err() || !head.starts_with(b"RIFF") || !head.ends_with(b"sfbk") {
        return Err("it is not a SoundFont (SF2) file").in_file(path);
    }
    let promised = u64::from(u32::from_le_bytes([head[4], head[5], head[6], head[7]]));
    let size = file.metadata().in_file(path)?.len();
    if size < promised {
        return Err(format!("the file is cut off: it has {size} of its {} bytes", promised + 8)).in_file(path);
    }
    file.rewind().in_file(path)?;
    // The reader trusts the file's own indices, and can panic on a damaged one.
    let read = std::panic::catch_unwind(move || SoundFont::new(&mut BufReader::new(file)));
    let font = read.map_err(|_| "the SoundFont is damaged").in_file(path)?;
    font.map(Arc::new).map_err(|cause| format!("the SoundFont cannot be read: {cause}")).in_file(path)
}
