//! Hosts that scan plugins load and unload them in a hurry. This is a program of its own, since the library is not
//! unloaded while any other test holds it.

// Loading a shared library is unsafe, and there is no other way to test one.
#![allow(unsafe_code)]

#[path = "plugin/host.rs"]
#[allow(dead_code)]
mod host;

use host::{Host, Run, keys};

fn is_loaded() -> bool {
    std::fs::read_to_string("/proc/self/maps").is_ok_and(|maps| maps.contains("libbandkin"))
}

#[test]
fn instances_come_and_go_in_parallel_and_the_library_is_unloaded_at_once() {
    let life = || assert!(Host::new().run(&Run::new(0.02, &[keys(0.0, 0.01, &[72])])).peak(0) > 0.0);
    for round in 0..500 {
        for thread in [(); 3].map(|()| std::thread::spawn(life)) {
            thread.join().unwrap();
        }
        // The system keeps a library for as long as a thread that has used it lives, so one more visit unloads it.
        // SAFETY: this is our own plugin.
        drop(unsafe { clack_host::prelude::PluginEntry::load(host::library()) }.unwrap());
        assert!(!is_loaded(), "round {round}");
    }
}
