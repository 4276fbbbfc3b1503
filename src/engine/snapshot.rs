//! What the engine is doing, for the editor and the trace.

use crate::music::{Chord, KeySet, Metre, Tempo, Ticks};
use crate::song::{SequenceSlot, Trigger};
use crate::style::{Section, StyleSlot, Variation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Normal,
    Standby,
    Run,
    Break,
    Ending,
}

impl Mode {
    pub fn name(self) -> &'static str {
        ["normal", "standby", "run", "break", "ending"][self as usize]
    }

    /// The clock is counting bars.
    pub fn is_under_way(self) -> bool {
        !matches!(self, Self::Normal | Self::Standby)
    }
}

/// Presses that are waiting for their line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pending {
    pub start: bool,
    pub fill: Option<u8>,
    pub ending: bool,
    pub sequence: Option<SequenceSlot>,
    pub variation: Option<Variation>,
    pub style: Option<StyleSlot>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PanelState {
    pub mode: Mode,
    /// `None` while the band is silent.
    pub section: Option<Section>,
    /// The one that is armed, playing or being recorded.
    pub sequence: Option<SequenceSlot>,
    /// The written bar that it is in, from 0.
    pub sequence_bar: Option<i64>,
    pub recording: bool,
    pub rec_held: bool,
    pub chord: Option<Chord>,
    pub style: StyleSlot,
    pub variation: Variation,
    pub pending: Pending,
    /// Bars since the band started.
    pub bar: i64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DeckState {
    pub is_song_mode: bool,
    pub is_playing: bool,
    /// A playing host moves the song, so the transport's keys do not.
    pub is_host_led: bool,
    pub is_recording: bool,
    /// Rewind and Forward.
    pub held: (bool, bool),
    pub position: Ticks,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Snapshot {
    pub panel: PanelState,
    pub deck: DeckState,
    /// From 0, while the clock is counting bars.
    pub beat: Option<u8>,
    pub metre: Metre,
    pub tempo: Tempo,
    /// The tempo is the host's, so the Tempo parameter has no say.
    pub host_sets_tempo: bool,
    pub keys_down: KeySet,
    /// There is no split just now, as during step entry.
    pub is_all_lead: bool,
    /// The last key or controller that was touched while learning.
    pub learned: Option<Trigger>,
}

impl Default for Snapshot {
    fn default() -> Self {
        Self {
            panel: PanelState::default(),
            deck: DeckState::default(),
            beat: None,
            metre: Metre::COMMON,
            tempo: Tempo::default(),
            host_sets_tempo: false,
            keys_down: KeySet::default(),
            is_all_lead: false,
            learned: None,
        }
    }
}
