//! The player's own folder, and the preferences that are kept there for every project.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::file::{self, FileError, InFile, MEBIBYTE};

const VERSION: u32 = 1;
const FILE_NAME: &str = "preferences.json";

/// `Bandkin` in the home folder, unless `BANDKIN_HOME` names another.
pub fn home() -> PathBuf {
    let usual = || std::env::home_dir().unwrap_or_default().join("Bandkin");
    std::env::var_os("BANDKIN_HOME").map_or_else(usual, PathBuf::from)
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    version: u32,
    /// `None` is `Styles` in the player's folder.
    pub style_folder: Option<PathBuf>,
    /// Factory styles by name, and files by path.
    pub favourites: BTreeSet<String>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { version: VERSION, style_folder: None, favourites: BTreeSet::new() }
    }
}

impl Preferences {
    pub fn style_folder(&self, home: &Path) -> PathBuf {
        self.style_folder.clone().unwrap_or_else(|| home.join("Styles"))
    }

    pub fn load(home: &Path) -> Result<Self, FileError> {
        let path = home.join(FILE_NAME);
        if !path.exists() {
            return Ok(Self::default());
        }
        let preferences: Self = serde_json::from_slice(&file::read(&path, 16 * MEBIBYTE)?).in_file(&path)?;
        if preferences.version > VERSION {
            return Err("these preferences are from a newer Bandkin, and are left as they are").in_file(&path);
        }
        Ok(preferences)
    }

    /// Reads the file afresh, so that two instances do not undo each other's changes and a file that
    /// cannot be read is never overwritten.
    pub fn update(home: &Path, change: impl FnOnce(&mut Self)) -> Result<Self, FileError> {
        let (mut preferences, path) = (Self::load(home)?, home.join(FILE_NAME));
        change(&mut preferences);
        std::fs::create_dir_all(home).in_file(home)?;
        file::write(&path, &serde_json::to_vec_pretty(&preferences).in_file(&path)?)?;
        Ok(preferences)
    }
}
