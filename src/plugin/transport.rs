//! Reads the host's transport through the framework's block splitting.
//!
//! nice-plug cuts a host's block at each automation point, and makes up a position for each later
//! piece: the host's, plus the piece's offset. That figure moves while the host is stopped, runs past
//! the end of a loop, counts the offset twice after a transport event, and comes with bars counted
//! from zero. So for a later piece we take the offset off again, and pass on only what is news.

use nice_plug::prelude::Transport;

use crate::engine::HostTransport;
use crate::music::Metre;

/// In quarter notes: far under a sample, and far over the rounding of a position.
const SAME: f64 = 1e-6;

#[derive(Debug)]
pub struct TransportReader {
    longest_block: usize,
    /// CLAP hosts can change their transport in mid-block; VST3 hosts cannot.
    has_transport_events: bool,
    /// Where the last piece's audio ended in memory, and in its host's block.
    next_address: usize,
    next_offset: usize,
    /// The position and tempo that the host itself last gave.
    given: Option<(f64, f64)>,
}

impl TransportReader {
    pub fn new(longest_block: usize, has_transport_events: bool) -> Self {
        Self { longest_block, has_transport_events, next_address: 0, next_offset: 0, given: None }
    }

    /// `audio` is the piece's output, and `expected` is where the engine thinks the host is. Also says
    /// whether the host has moved its playhead while stopped.
    pub fn read(&mut self, transport: &Transport, audio: &[f32], expected: Option<f64>) -> (HostTransport, bool) {
        let address = audio.as_ptr().addr();
        let follows = address == self.next_address && self.next_offset + audio.len() <= self.longest_block;
        let offset = if follows { self.next_offset } else { 0 };
        let (reported, tempo) = (transport.pos_beats(), transport.tempo.unwrap_or(0.0));
        let unsplit = reported.map(|beats| beats - offset as f64 / f64::from(transport.sample_rate) / 60.0 * tempo);
        let is_old_news =
            |beats: f64| self.given.is_some_and(|given| (given.0 - beats).abs() < SAME && given.1 == tempo);
        let distance = |beats: Option<f64>| beats.zip(expected).map_or(f64::MAX, |(a, b)| (a - b).abs());

        // A host that walks through one long buffer also has pieces that follow each other in memory,
        // but its positions are true as they stand.
        let is_split = follows && unsplit.is_some_and(is_old_news);
        let is_event =
            follows && !is_split && self.has_transport_events && distance(reported) > distance(unsplit).min(1e-3);
        let position = if is_event { unsplit } else { reported.filter(|_| !is_split) };
        let has_moved = position.zip(self.given).is_some_and(|(new, (old, _))| (new - old).abs() > SAME);
        let is_whole = !is_split && !is_event;
        (self.next_address, self.next_offset) =
            (audio.as_ptr_range().end.addr(), audio.len() + if is_whole { 0 } else { offset });
        self.given = position.map(|beats| (beats, tempo)).or(self.given);

        let metre = transport.time_sig_numerator.zip(transport.time_sig_denominator);
        let host = HostTransport {
            playing: transport.playing,
            tempo: transport.tempo,
            metre: metre.and_then(|(numerator, denominator)| Metre::new(numerator, denominator)),
            // A start has to have a position, even in a piece that tells us nothing new.
            position: position.or(reported.filter(|_| expected.is_none())),
            bar_start: transport.bar_start_pos_beats.filter(|_| is_whole),
            bar_number: transport.bar_number.filter(|_| is_whole).map(i64::from),
            cycle: transport.loop_range_beats().map(|(start, end)| start..end),
        };
        (host, has_moved && !transport.playing && expected.is_none())
    }
}
