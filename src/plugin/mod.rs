//! The instrument inside a host: parameters, transport, saved state, and the bridge between threads.

mod controls;
mod desk;
mod link;
mod midi;
mod no_host;
pub mod params;
mod processor;
pub mod project_file;
mod remote;
pub mod state;
mod switches;
mod transport;
mod worker;

pub use desk::{Desk, SoundFontStatus};
pub use link::{Command, Meters};
pub use no_host::NoHost;
pub use params::BandkinParams;
pub use processor::{Block, Host, Processor};
pub use transport::TransportReader;
pub use worker::Worker;
