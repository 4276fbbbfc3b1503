//! The system's own MIDI ports: ALSA's sequencer, Core MIDI or Windows'.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use midir::{MidiIO, MidiInput, MidiInputConnection, MidiOutput, MidiOutputConnection};
use rtrb::{Consumer, Producer, RingBuffer};

use super::player::{Cables, message, on_the_wire};
use crate::formats::preferences::DeviceChoice;
use crate::music::Controller;

const CLIENT: &str = "Bandkin";
const QUEUED_MESSAGES: usize = 4096;

/// Each keyboard has a thread of its own, and they take turns at the queue. The audio thread is not among them.
type Keys = Arc<Mutex<Option<Producer<[u8; 3]>>>>;

#[derive(Default)]
pub struct MidiPorts {
    keys: Keys,
    notes: Option<Consumer<[u8; 3]>>,
    inputs: BTreeMap<String, MidiInputConnection<()>>,
    output: Option<(String, MidiOutputConnection)>,
}

/// Without its sequencer, ALSA prints a complaint at each try.
fn is_available() -> bool {
    !cfg!(target_os = "linux") || std::path::Path::new("/dev/snd/seq").exists()
}

fn input() -> Option<MidiInput> {
    is_available().then(|| MidiInput::new(CLIENT).ok())?
}

fn output() -> Option<MidiOutput> {
    is_available().then(|| MidiOutput::new(CLIENT).ok())?
}

fn ports<T: MidiIO>(client: &T) -> impl Iterator<Item = (String, T::Port)> {
    let named = client.ports().into_iter().filter_map(|port| Some((client.port_name(&port).ok()?, port)));
    named.filter(|(name, _)| !name.starts_with(CLIENT))
}

pub fn input_names() -> Vec<String> {
    input().iter().flat_map(ports).map(|(name, _)| name).collect()
}

pub fn output_names() -> Vec<String> {
    output().iter().flat_map(ports).map(|(name, _)| name).collect()
}

fn queue(keys: &Keys, bytes: [u8; 3]) {
    if let Some(queue) = &mut *keys.lock().unwrap_or_else(PoisonError::into_inner) {
        let _ = queue.push(bytes);
    }
}

impl MidiPorts {
    /// For a new player. The old one's notes are ended.
    pub fn new_cables(&mut self) -> Cables {
        self.end_notes();
        let (keys, notes) = (RingBuffer::new(QUEUED_MESSAGES), RingBuffer::new(QUEUED_MESSAGES));
        (*self.keys.lock().unwrap_or_else(PoisonError::into_inner), self.notes) = (Some(keys.0), Some(notes.1));
        (keys.1, notes.0)
    }

    pub fn is_sending(&self) -> bool {
        self.output.is_some()
    }

    /// Connects the ports that have come since the last call, and gives the keyboards that now play us.
    pub fn connect(&mut self, choice: &DeviceChoice, wants_keyboards: bool) -> Vec<String> {
        let wanted: Vec<String> =
            input_names().into_iter().filter(|name| wants_keyboards && choice.takes_keyboard(name)).collect();
        if self.inputs.extract_if(.., |name, _| !wanted.contains(name)).count() > 0 {
            // A keyboard that is pulled out sends no note-offs.
            queue(&self.keys, [0xB0, Controller::ALL_NOTES_OFF.0, 0]);
        }
        for name in wanted {
            let keys = self.keys.clone();
            let receive =
                move |_, bytes: &[u8], _: &mut ()| message(bytes).into_iter().for_each(|bytes| queue(&keys, bytes));
            let connect = |client: MidiInput| {
                let (_, port) = ports(&client).find(|(own, _)| *own == name)?;
                client.connect(&port, "keys", receive, ()).ok()
            };
            let connection = (!self.inputs.contains_key(&name)).then(input).flatten().and_then(connect);
            self.inputs.extend(connection.map(|connection| (name, connection)));
        }
        let client = choice.midi_output.as_ref().and_then(|_| output());
        let port = client.iter().flat_map(ports).find(|(name, _)| choice.sends_to(name));
        if port.as_ref().map(|(name, _)| name) != self.output.as_ref().map(|(name, _)| name) {
            self.end_notes();
            self.output =
                client.zip(port).and_then(|(client, (name, port))| Some((name, client.connect(&port, "band").ok()?)));
        }
        self.inputs.keys().cloned().collect()
    }

    /// Sends what the instrument has played since the last call.
    pub fn pass_on(&mut self) {
        while let Some(bytes) = self.notes.as_mut().and_then(|notes| notes.pop().ok()) {
            self.output.iter_mut().for_each(|(_, port)| _ = port.send(on_the_wire(&bytes)));
        }
    }

    fn end_notes(&mut self) {
        for (channel, controller) in
            (0..16).flat_map(|channel| [(channel, Controller::SUSTAIN), (channel, Controller::ALL_NOTES_OFF)])
        {
            self.output.iter_mut().for_each(|(_, port)| _ = port.send(&[0xB0 | channel, controller.0, 0]));
        }
    }
}

impl Drop for MidiPorts {
    fn drop(&mut self) {
        self.end_notes();
    }
}
