//! Bandkin, an arranger keyboard: hold a chord and a band follows you.
//!
//! This crate is the plugin and the program, and has no other public interface.
//! `docs/architecture.md` is the map of its modules.

mod cli;
mod editor;
mod engine;
mod export;
mod formats;
mod instrument;
mod music;
mod plugin;
mod song;
mod style;
mod synth;

#[doc(hidden)]
pub use cli::main;

/// Debug builds, and so the tests, abort if the audio thread allocates or frees.
#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
