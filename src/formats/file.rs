//! Reads files within a limit, and writes them whole or not at all.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

pub const MEBIBYTE: u64 = 1 << 20;

/// Something wrong with a file. It shows as `path: place: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct FileError {
    path: PathBuf,
    cause: String,
}

/// Adds the file's name to an error.
pub trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T, FileError>;
}

impl<T, E: fmt::Display> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T, FileError> {
        self.map_err(|cause| FileError { path: path.to_owned(), cause: cause.to_string() })
    }
}

/// A file over `limit` bytes is refused before any of it is read.
pub fn open(path: &Path, limit: u64) -> Result<File, FileError> {
    let file = File::open(path).in_file(path)?;
    let about = file.metadata().in_file(path)?;
    if about.is_dir() {
        return Err("it is a folder, not a file").in_file(path);
    }
    check_size(about.len(), limit).in_file(path)?;
    Ok(file)
}

pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    // A pipe or a device has no size to check beforehand.
    open(path, limit)?.take(limit + 1).read_to_end(&mut bytes).in_file(path)?;
    check_size(bytes.len() as u64, limit).in_file(path)?;
    Ok(bytes)
}

pub fn check_size(size: u64, limit: u64) -> Result<(), String> {
    if size > limit { Err(format!("it is larger than the limit of {} MiB", limit / MEBIBYTE)) } else { Ok(()) }
}

/// A file that takes its name only once it is complete. Dropping it leaves nothing behind.
pub struct Draft {
    path: PathBuf,
    temporary: NamedTempFile,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self, FileError> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(format!("there is no folder {}", folder.display())).in_file(path);
        }
        // Created as any file is, so that it gets the usual permissions and not a temporary file's.
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let temporary = tempfile::Builder::new().prefix(".bandkin").make_in(folder, create).in_file(path)?;
        Ok(Self { path: path.to_owned(), temporary })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A handle of its own, at the start of the file.
    pub fn open(&self) -> Result<File, FileError> {
        self.temporary.reopen().in_file(&self.path)
    }

    pub fn finish(self) -> Result<(), FileError> {
        self.temporary.persist(&self.path).map(drop).map_err(|failure| failure.error).in_file(&self.path)
    }
}

/// `title` without what some system does not allow in a file's name.
pub fn safe_name(title: &str) -> String {
    title.trim().replace(|c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c), "-")
}

/// A path in `folder` that no file has, with a number after `title` if need be.
pub fn unused(folder: &Path, title: &str, extension: &str) -> PathBuf {
    let name = safe_name(title);
    let numbered = (2..).map(|number| format!("{name} {number}"));
    let mut paths =
        std::iter::once(name.clone()).chain(numbered).map(|name| folder.join(format!("{name}.{extension}")));
    paths.find(|path| !path.exists()).unwrap_or_default()
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    let draft = Draft::new(path)?;
    let mut file = draft.open()?;
    // Unless it is on the disk before it takes the old one's place, a power cut can leave neither.
    std::io::Write::write_all(&mut file, bytes).and_then(|()| file.sync_all()).in_file(path)?;
    drop(file);
    draft.finish()
}
