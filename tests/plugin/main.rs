//! Loads the built CLAP plugin into a real host, and checks what comes out of it.

// Loading a shared library is unsafe, and there is no other way to test one.
#![allow(unsafe_code)]

mod host;
mod outputs;
mod safety;
#[path = "../common/soundfont.rs"]
mod soundfont;
mod state;
mod timing;
