//! Bandkin, an arranger keyboard: hold a chord and a band follows you.
//!
//! This crate is the plugin and the program, and has no other public interface.
//! `docs/architecture.md` is the map of its modules.

mod app;
mod arranger;
mod cli;
mod document;
mod editor;
mod engine;
mod export;
mod formats;
mod guard;
mod instrument;
mod lock;
mod music;
mod plugin;
mod song;
mod studio;
mod style;
mod synth;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use cli::main;
