//! An instance's own background thread. The framework's is shared by all instances, and a task left
//! behind by a removed one kills it.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use super::Desk;

const ROUND: Duration = Duration::from_millis(100);

/// Dropping it ends the thread and waits for it.
pub struct Worker(Option<(Sender<()>, JoinHandle<()>)>);

impl Worker {
    pub fn start(desk: Arc<Desk>) -> std::io::Result<Self> {
        let (alive, is_alive) = mpsc::channel();
        let thread = std::thread::Builder::new().name("bandkin".to_owned()).spawn(move || {
            while is_alive.recv_timeout(ROUND) == Err(RecvTimeoutError::Timeout) {
                desk.do_chores();
            }
        })?;
        Ok(Self(Some((alive, thread))))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
