//! The channels between the audio thread and all the others. None of them blocks or allocates.

use std::sync::atomic::{AtomicBool, Ordering};

use atomic_float::AtomicF32;
use nice_plug_egui::RepaintNotifier;
use rtrb::{Consumer, Producer, RingBuffer};
use triple_buffer::{Input as Writer, Output as Reader, TripleBuffer};

use crate::engine::{Input, Journal, Library, Snapshot};
use crate::music::Part;
use crate::song::{Switch, TakeEvent};
use crate::synth::SoundFontPlayer;

const COMMANDS: usize = 1024;
/// The worker empties this ten times a second. An offline render may record a thousand times faster.
const TAKE_EVENTS: usize = 8192;

/// From the editor. Each must arrive, so they go by queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Input(Input),
    /// A press that is also being written to the switch's parameter.
    Click(Switch),
}

/// A library, and how many projects had been loaded when it was made.
pub type Delivery = Option<(Box<Library>, u64)>;

/// For the library and the SoundFont only the latest matters, so they go by triple buffer. The audio
/// thread swaps its old one into the buffer, where the next write drops it.
pub struct AudioEnds {
    pub commands: Consumer<Command>,
    pub library: Reader<Delivery>,
    pub soundfont: Reader<Option<Box<SoundFontPlayer>>>,
    pub take: Producer<TakeEvent>,
    pub journal: Producer<Journal>,
    pub snapshot: Writer<Snapshot>,
}

pub struct DeskEnds {
    pub commands: Producer<Command>,
    pub library: Writer<Delivery>,
    pub soundfont: Writer<Option<Box<SoundFontPlayer>>>,
    pub take: Consumer<TakeEvent>,
    pub journal: Consumer<Journal>,
    pub snapshot: Reader<Snapshot>,
    pub sample_rate: f32,
}

pub fn connect(sample_rate: f32) -> (DeskEnds, AudioEnds) {
    let (commands, take) = (RingBuffer::new(COMMANDS), RingBuffer::new(TAKE_EVENTS));
    let journal = RingBuffer::new(TAKE_EVENTS);
    let library = TripleBuffer::default().split();
    let soundfont = TripleBuffer::default().split();
    let snapshot = TripleBuffer::default().split();
    (
        DeskEnds {
            commands: commands.0,
            library: library.0,
            soundfont: soundfont.0,
            take: take.1,
            journal: journal.1,
            snapshot: snapshot.1,
            sample_rate,
        },
        AudioEnds {
            commands: commands.1,
            library: library.1,
            soundfont: soundfont.1,
            take: take.0,
            journal: journal.0,
            snapshot: snapshot.0,
        },
    )
}

/// The highest sample of each part and of the mix since the editor last looked.
#[derive(Debug, Default)]
pub struct Meters([AtomicF32; Self::COUNT]);

impl Meters {
    pub const COUNT: usize = Part::COUNT + 1;
    pub const MIX: usize = Part::COUNT;

    pub fn raise(&self, peaks: [f32; Self::COUNT]) {
        for (meter, peak) in self.0.iter().zip(peaks) {
            meter.fetch_max(peak, Ordering::Relaxed);
        }
    }

    pub fn take(&self) -> [f32; Self::COUNT] {
        self.0.each_ref().map(|meter| meter.swap(0.0, Ordering::Relaxed))
    }
}

/// A wish that the editor be drawn again, which any thread may make.
#[derive(Debug, Default)]
pub struct Repaint {
    /// For a host's window, whose framework looks at it.
    pub notifier: RepaintNotifier,
    is_wanted: AtomicBool,
}

impl Repaint {
    pub fn request(&self) {
        self.notifier.request_repaint();
        self.is_wanted.store(true, Ordering::Relaxed);
    }

    /// For the app's window.
    pub fn take(&self) -> bool {
        self.is_wanted.swap(false, Ordering::Relaxed)
    }
}
