//! Takes a lock, off the audio thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic on another thread must not cost the player the project as well, so a poisoned lock is taken all the same.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
