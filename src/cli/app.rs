//! `bandkin` with no command: the standalone app.

use super::Outcome;
use crate::export::Bandkin;

#[derive(clap::Args)]
pub struct App {
    /// The audio system: auto, jack, alsa, core-audio, wasapi or dummy
    #[arg(short, long)]
    backend: Option<String>,
    /// The audio output; an empty name lists them
    #[arg(long, value_name = "NAME")]
    output_device: Option<String>,
    /// The MIDI keyboard (with JACK, a port); an empty name lists them
    #[arg(long, value_name = "NAME")]
    midi_input: Option<String>,
    /// Where the MIDI out goes (with JACK, a port)
    #[arg(long, value_name = "NAME")]
    midi_output: Option<String>,
    /// In hertz
    #[arg(short = 'r', long)]
    sample_rate: Option<u32>,
    /// Frames in the audio buffer
    #[arg(short, long)]
    period_size: Option<u32>,
}

impl App {
    pub fn run(self) -> Outcome {
        if cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
            return Err("there is no display to open the app on; `bandkin --help` lists what works without one".into());
        }
        let number = |value: Option<u32>| value.map(|value| value.to_string());
        let flags = [
            ("backend", self.backend),
            ("output-device", self.output_device),
            ("connect-jack-midi-input", self.midi_input.clone()),
            ("midi-input", self.midi_input),
            ("connect-jack-midi-output", self.midi_output.clone()),
            ("midi-output", self.midi_output),
            ("sample-rate", number(self.sample_rate)),
            ("period-size", number(self.period_size)),
        ];
        let given = flags.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
        let has_run = nice_plug::prelude::nice_export_standalone_with_args::<Bandkin, _>(
            ["bandkin".to_owned()].into_iter().chain(given),
        );
        if has_run { Ok(()) } else { Err("the app could not open its audio device or its window".into()) }
    }
}
