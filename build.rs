//! Keeps the plugin in memory once a Linux host has loaded it.
//!
//! The framework has a thread that outlives the plugin's instances, and unloading its code from under
//! it would crash the host.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-z,nodelete");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
