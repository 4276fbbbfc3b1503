//! The whole instrument: input events in, notes and audio out.
//!
//! The plugin, the standalone app, `render`, `perform` and the tests all play through this.

use std::ops::Range;

use crate::engine::{Engine, Input, Journal, Library};
use crate::music::NoteEvent;
use crate::song::TakeEvent;
use crate::synth::{Speakers, Synth};

/// Takes what the instrument gives out. Frames are counted as the caller counts them.
pub trait Listener: Speakers {
    fn note(&mut self, frame: usize, event: NoteEvent);

    fn take(&mut self, _event: TakeEvent) {}

    fn journal(&mut self, _entry: Journal) {}

    /// The engine, on every frame on which its state may have changed.
    fn watch(&mut self, _frame: usize, _engine: &Engine) {}
}

pub struct Instrument {
    pub engine: Engine,
    /// `None` where only the notes are wanted.
    pub synth: Option<Synth>,
}

impl Instrument {
    pub fn new(sample_rate: f64, library: Box<Library>, with_sound: bool) -> Self {
        Self { engine: Engine::new(sample_rate, library), synth: with_sound.then(|| Synth::new(sample_rate as f32)) }
    }

    /// Handles `input` on `frame`, which is the next to be played.
    pub fn input(&mut self, frame: usize, input: Input, listener: &mut impl Listener) {
        self.engine.input(input);
        self.pass_on(frame, listener);
    }

    pub fn reset(&mut self, listener: &mut impl Listener) {
        self.engine.reset();
        self.pass_on(0, listener);
        self.synth.iter_mut().for_each(Synth::reset);
    }

    pub fn play(&mut self, frames: Range<usize>, listener: &mut impl Listener) {
        let mut frame = frames.start;
        while frame < frames.end {
            self.pass_on(frame, listener);
            while self.engine.play() {
                self.pass_on(frame, listener);
            }
            listener.watch(frame, &self.engine);
            let stretch = self.engine.frames_until_due().min(frames.end - frame);
            if let Some(synth) = &mut self.synth {
                synth.render(frame, stretch, listener);
            }
            self.engine.elapse(stretch);
            frame += stretch;
        }
    }

    fn pass_on(&mut self, frame: usize, listener: &mut impl Listener) {
        for event in self.engine.drain_notes() {
            if let Some(synth) = self.synth.as_mut().filter(|_| !event.channel.is_lamps()) {
                synth.play(event);
            }
            listener.note(frame, event);
        }
        self.engine.drain_take().for_each(|event| listener.take(event));
        self.engine.drain_journal().for_each(|entry| listener.journal(entry));
    }
}
