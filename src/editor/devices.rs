//! What the editor and the standalone app tell each other about audio and MIDI devices.

use std::sync::{Mutex, MutexGuard};

use crate::formats::preferences::DeviceChoice;
use crate::lock::locked;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DeviceStatus {
    /// The audio output that is open, with its rate.
    pub playing: Option<String>,
    /// Why the chosen one is not.
    pub trouble: Option<String>,
    /// The size of the buffer is ours to choose, and not a server's.
    pub is_buffer_ours: bool,
    /// Those that are connected.
    pub keyboards: Vec<String>,
    /// Those to choose from, which are listed only while they are wished for.
    pub outputs: Vec<String>,
    pub midi_inputs: Vec<String>,
    pub midi_outputs: Vec<String>,
}

#[derive(Default)]
struct Shared {
    choice: DeviceChoice,
    status: DeviceStatus,
    wishes_for_lists: bool,
}

pub struct DevicePanel(Mutex<Shared>);

impl DevicePanel {
    pub fn new(choice: DeviceChoice) -> Self {
        Self(Mutex::new(Shared { choice, ..Shared::default() }))
    }

    fn shared(&self) -> MutexGuard<'_, Shared> {
        locked(&self.0)
    }

    pub fn choice(&self) -> DeviceChoice {
        self.shared().choice.clone()
    }

    pub fn choose(&self, choice: DeviceChoice) {
        self.shared().choice = choice;
    }

    pub fn status(&self) -> DeviceStatus {
        self.shared().status.clone()
    }

    /// Says whether it is news.
    pub fn report(&self, status: &DeviceStatus) -> bool {
        std::mem::replace(&mut self.shared().status, status.clone()) != *status
    }

    /// Listing devices is slow, and can disturb some.
    pub fn wish_for_lists(&self) {
        self.shared().wishes_for_lists = true;
    }

    pub fn take_wish_for_lists(&self) -> bool {
        std::mem::take(&mut self.shared().wishes_for_lists)
    }
}
