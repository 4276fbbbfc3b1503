//! What the player makes and keeps: chord sequences, and the project that holds them.

mod controls;
mod project;
mod sequence;
mod take;

pub use controls::{MidiMap, Switch, Trigger};
pub use project::{OwnStyle, Project};
pub use sequence::{Cue, Entry, Line, Sequence, SequenceSlot};
pub use take::{Take, TakeEvent};
