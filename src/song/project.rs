//! Everything of the player's own that is saved, apart from the parameters.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::{MidiMap, Sequence, SequenceSlot};
use crate::style::{Shelf, Style, StyleSlot};

/// A style that the player brought in.
#[derive(Clone, Debug, PartialEq)]
pub struct OwnStyle {
    pub style: Arc<Style>,
    /// The file as it came, which is what gets saved: a better reader then plays it better.
    pub file: Arc<[u8]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Project {
    pub sequences: [Arc<Sequence>; SequenceSlot::COUNT],
    pub styles: BTreeMap<StyleSlot, OwnStyle>,
    pub midi_map: MidiMap,
    /// SoundFonts are too large to save in a project. The path is kept even while the file is missing.
    pub soundfont: Option<PathBuf>,
}

impl Project {
    /// The factory's styles together with the project's own.
    pub fn shelf(&self, factory: &Shelf) -> Shelf {
        let mut shelf = factory.clone();
        for (&slot, own) in &self.styles {
            shelf.put(slot, own.style.clone());
        }
        shelf
    }

    /// Gives the style a slot, or finds the one that it has. Hosts choose styles by name, so a name
    /// that is taken gets a number.
    pub fn add_style(&mut self, mut style: Style, file: &[u8], factory: &Shelf) -> Result<StyleSlot, String> {
        if let Some((&slot, _)) = self.styles.iter().find(|(_, own)| *own.file == *file) {
            return Ok(slot);
        }
        let slot = StyleSlot::own()
            .find(|slot| !self.styles.contains_key(slot))
            .ok_or_else(|| format!("the project holds {} styles, which is the limit: remove one", self.styles.len()))?;
        let (shelf, name) = (self.shelf(factory), style.name.clone());
        for number in 2.. {
            if shelf.find(&style.name).is_none() {
                break;
            }
            style.name = format!("{name} ({number})");
        }
        self.styles.insert(slot, OwnStyle { style: Arc::new(style), file: file.into() });
        Ok(slot)
    }
}
