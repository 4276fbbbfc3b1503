//! The plugin under a host that does everything at random, and the ways of making it stop.

use fastrand::Rng;

use crate::host::{Cue, Host, Played, Run, Wrap, keys, press, set};
use crate::state::VERSION_1;

/// The high rates cost most, so they come least often.
const RATES: [f64; 12] = [
    22_050.0, 192_000.0, 22_050.0, 44_100.0, 22_050.0, 48_000.0, 22_050.0, 88_200.0, 22_050.0, 32_000.0, 22_050.0,
    22_050.0,
];
const SWITCHES: [&str; 12] = [
    "Start/Stop",
    "Sync/Ending",
    "Break",
    "Fill 1",
    "Fill 3",
    "Seq 1",
    "Seq 2",
    "Rec",
    "Play",
    "Record",
    "Rewind",
    "Forward",
];
const SECONDS_A_ROUND: f64 = 60.0;

fn pick<T: Clone>(chance: &mut Rng, choices: &[T]) -> T {
    choices[chance.usize(..choices.len())].clone()
}

fn any_cues(host: &Host, chance: &mut Rng, beats: f64) -> Vec<Cue> {
    let params: Vec<_> = host.params.values().copied().collect();
    let cue = |_| {
        let beat = chance.f64() * beats;
        match chance.u8(..10) {
            0..3 => {
                let (id, last) = pick(chance, &params);
                vec![Cue::Value(beat, id, chance.f64() * last)]
            }
            3 => press(beat, pick(chance, &SWITCHES)),
            4 => set(beat, "Mode", pick(chance, &["Live", "Live", "Song", "Practice"])),
            5..7 => vec![Cue::Midi(beat, [chance.u8(0x80..), chance.u8(..128), chance.u8(..128)])],
            _ => keys(beat, 4.0 * chance.f64(), &[0, 4, 7].map(|third| third + chance.u8(30..90))),
        }
    };
    (0..(2.0 * beats) as usize).flat_map(cue).collect()
}

/// A stretch that begins with a jump, and perhaps a new tempo, metre or loop.
fn any_run(host: &Host, chance: &mut Rng, rate: f64, seconds: f64) -> Run {
    let (tempo, start) = (20.0 + 280.0 * chance.f64(), 80.0 * chance.f64() - 4.0);
    let wrap = pick(chance, &[Wrap::CutsTheBlock, Wrap::InMidBlock, Wrap::WithAnEvent]);
    let beats = seconds * tempo / 60.0;
    Run {
        rate,
        tempo,
        start,
        metre: (chance.u16(1..14), pick(chance, &[2, 4, 4, 8, 16])),
        playing: chance.u8(..5) > 0,
        blocks: (0..5).map(|_| pick(chance, &[1, 17, 64, 441, 512, 4096])).chain([256]).collect(),
        cycle: chance.bool().then(|| (start..start + 0.5 + 12.0 * chance.f64(), wrap)),
        room: pick(chance, &[2, usize::MAX, usize::MAX]),
        ..Run::new(beats, &[any_cues(host, chance, beats)])
    }
}

/// The player lifts hands and feet, and the host stops. No All Notes Off hides a note that hangs.
fn let_go(host: &mut Host, rate: f64) -> Played {
    let lifted =
        (0..16).flat_map(|channel| (0..128).map(move |key| [0x80 | channel, key, 0]).chain([[0xB0 | channel, 64, 0]]));
    let lifted: Vec<Cue> =
        (0..).zip(lifted).map(|(index, bytes)| Cue::Midi(f64::from(index) / 4096.0, bytes)).collect();
    let switches =
        [("Auto Start", "Off"), ("Mode", "Live"), ("Phrase Repeat", "Off")].map(|(name, value)| set(0.0, name, value));
    host.run(&Run { rate, ..Run::new(1.0, &[lifted, switches.concat()]) });
    host.run(&Run { rate, playing: false, blocks: vec![4096], ..Run::new(60.0, &[]) })
}

fn last_peak(played: &Played, frames: usize) -> f32 {
    played.outputs[0].iter().rev().take(frames).fold(0.0, |peak, sample| peak.max(sample.abs()))
}

/// The host checks that every sample is finite, and the plugin's guard that nothing is allocated.
#[test]
fn an_hour_of_anything_gives_finite_audio_and_leaves_no_note_hanging() {
    let (mut host, chance) = (Host::new(), &mut Rng::with_seed(1));
    let (mut states, mut notes) = (vec![host.save(), VERSION_1.to_owned()], 0);
    for (round, rate) in (0..60).zip(RATES.into_iter().cycle()) {
        for _ in 0..10 {
            match chance.u8(..8) {
                0 => states.push(host.save()),
                1 | 2 => assert!(host.load(&pick(chance, &states))),
                _ => {}
            }
            let played = host.run(&any_run(&host, chance, rate, SECONDS_A_ROUND / 10.0));
            assert!(played.peak(0) <= 1.0, "round {round} peaks at {}", played.peak(0));
            notes += played.onsets.len();
        }
        // In the other rounds, the rate changes while the band plays.
        if chance.bool() {
            let played = let_go(&mut host, rate);
            assert_eq!(played.sounding, [].into(), "round {round}");
            assert!(last_peak(&played, 1000) < 1e-4, "round {round} still sounds");
        }
    }
    assert!(notes > 10_000, "only {notes} notes were played");
}

#[test]
fn all_sound_off_and_all_notes_off_silence_the_band_the_song_the_lamps_and_the_pedal() {
    // All Notes Off lets the sounds die away.
    for (controller, beats) in [(120, 0.5), (123, 12.0)] {
        for (mode, switch) in [("Live", "Start/Stop"), ("Song", "Play"), ("Practice", "Start/Stop")] {
            let mut host = Host::new();
            assert!(host.load(VERSION_1));
            let setup = [set(0.0, "Mode", mode), set(0.0, "Lead Sound", "Strings"), set(0.0, "Lamp Channel", "5")];
            let playing =
                [press(0.5, switch), vec![Cue::Midi(0.5, [0xB0, 64, 127])], keys(0.6, 99.0, &[48, 52, 55, 79])];
            let stopped = |beats, cues: &[Vec<Cue>]| Run { playing: false, ..Run::new(beats, cues) };
            let before = host.run(&stopped(6.1, &[setup.concat(), playing.concat()]));
            assert!(before.sounding.len() > 1 && last_peak(&before, 1000) > 0.01, "{mode}");
            let after = host.run(&stopped(beats, &[vec![Cue::Midi(0.0, [0xB3, controller, 0])]]));
            assert_eq!((&after.sounding, &after.onsets), (&[].into(), &vec![]), "CC {controller} in {mode}");
            assert!(last_peak(&after, 1000) < 1e-4, "CC {controller} in {mode}: {}", last_peak(&after, 1000));
        }
    }
}
