//! What the player makes and keeps: songs, patterns and chord sequences, and the project that holds them.

mod arranging;
mod bar;
mod channel_state;
mod controls;
mod history;
mod project;
mod recording;
mod score;
mod sequence;
mod step_entry;
mod study;
mod take;
mod timeline;
mod track;
mod user_pattern;

pub use arranging::Usual;
pub use bar::Bar;
pub use channel_state::ChannelState;
pub use controls::{Control, MidiMap, Switch, Trigger};
pub use history::History;
pub use project::{OwnStyle, Project, Registration};
pub use recording::{RecordOptions, Recorded, Recording};
pub use score::{Backing, Song, Source};
pub use sequence::{Cue, Entry, Line, Sequence, SequenceSlot};
pub use step_entry::{Division, StepEntry};
pub use study::{Bests, Hand, HandTracks, Hands, SPREAD, Staves, Study, Tally, Verdict};
pub use take::{Take, TakeEvent};
pub use timeline::Timeline;
pub use track::{Events, SongTrack, TrackNote};
pub use user_pattern::UserPattern;
