//! Asks a host for a larger or smaller window.
//!
//! The framework resizes its own window first, and tells the host when that has happened. Hosts built on GTK or JUCE
//! do not let a child resize itself, so they would never be told.

use std::error::Error;
use std::sync::{Arc, Mutex};

use egui::Vec2;
use nice_plug::editor::dpi::{LogicalSize, Size};
use nice_plug::editor::{HostCallbacks, HostMethods};

use crate::lock::locked;

struct Callbacks(Box<dyn HostCallbacks>);

// SAFETY: off the main thread only `request_resize` is called. CLAP declares that thread-safe, and for VST3 the
// framework only posts a task to the main thread. Both hold the plugin by a weak `Arc`.
#[allow(unsafe_code)]
unsafe impl Send for Callbacks {}

/// The host's callbacks, shared between the framework and us.
#[derive(Clone)]
pub struct HostWindow(Arc<Mutex<Callbacks>>);

impl HostWindow {
    pub fn share(host: HostMethods) -> (Self, HostMethods) {
        let own = Self(Arc::new(Mutex::new(Callbacks(host.callbacks))));
        (own.clone(), HostMethods { callbacks: Box::new(own), ..host })
    }

    /// A host may refuse, and the window then stays as it is.
    pub fn ask_for(&self, size: Vec2, scale: f32) {
        let _ = self.pass_on(LogicalSize::new(size.x, size.y).into(), scale.into());
    }

    /// A host may answer at once, which can lead back here.
    fn pass_on(&self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        self.0.try_lock().map_or(Ok(()), |mut host| host.0.request_resize(size, scale))
    }
}

impl HostCallbacks for HostWindow {
    /// Under X11 the framework only reports sizes that the window has had, and an old one would undo our request.
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        if cfg!(target_os = "linux") { Ok(()) } else { self.pass_on(size, scale) }
    }

    fn destroyed(&mut self) {
        locked(&self.0).0.destroyed();
    }
}
