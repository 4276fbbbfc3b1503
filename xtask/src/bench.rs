//! Renders the same MIDI files with Bandkin and with FluidSynth, in turn, and compares their cost.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use wait4::Wait4;

use crate::{cargo, program, run as run_command, scratch, system};

/// Styles whose busiest variation is played for three minutes.
const BANDS: [&str; 3] = ["8 Beat", "Bossa Nova", "Rock"];
const ROUNDS: usize = 3;

#[derive(Clone, Copy)]
pub struct Cost {
    pub cpu_seconds: f64,
    pub mebibytes: f64,
}

pub fn cost(command: &mut Command) -> Result<Cost> {
    let outcome = command.spawn()?.wait4()?;
    ensure!(outcome.status.success(), "{command:?} failed");
    let usage = outcome.rusage;
    Ok(Cost { cpu_seconds: (usage.utime + usage.stime).as_secs_f64(), mebibytes: usage.maxrss as f64 / 1_048_576.0 })
}

fn make_bands(folder: &Path) -> Result<Vec<PathBuf>> {
    let chart = folder.join("chart.txt");
    std::fs::write(&chart, "| C | Am7 | Dm7 | G7 | Em7 | A7 | Dm7 G7 | C | {fill 1} F |\n".repeat(10))?;
    let band = |style: &&str| {
        let song = folder.join(style).with_extension("mid");
        let options = ["--style", style, "--variation", "D", "--tempo", "120", "-o"];
        run_command(program().arg("render").arg(&chart).args(options).arg(&song)).map(|()| song)
    };
    BANDS.iter().map(band).collect()
}

pub fn run(files: &[String]) -> Result<()> {
    system::require(system::BUILD)?;
    system::require(system::FLUIDSYNTH)?;
    cargo("build --release --locked")?;
    let folder = scratch("bench")?;
    let output = folder.join("out.wav");
    println!("CPU seconds and peak memory of a whole render to WAV, effects on; the best of {ROUNDS} rounds.");
    println!(
        "{:<24}{:>9}{:>12}{:>8}{:>14}{:>16}",
        "", "Bandkin", "FluidSynth", "ratio", "Bandkin MiB", "FluidSynth MiB"
    );
    for song in make_bands(&folder)?.into_iter().chain(files.iter().map(PathBuf::from)) {
        let mut best = [Cost { cpu_seconds: f64::MAX, mebibytes: 0.0 }; 2];
        for _ in 0..ROUNDS {
            let ours = cost(program().arg("render").arg(&song).arg("-o").arg(&output))?;
            let theirs = cost(&mut system::fluidsynth(&song, &output, &[]))?;
            for (best, cost) in best.iter_mut().zip([ours, theirs]) {
                *best = if cost.cpu_seconds < best.cpu_seconds { cost } else { *best };
            }
        }
        let ([ours, theirs], name) = (best, song.file_name().unwrap_or_default().to_string_lossy());
        let (a, b) = (ours.cpu_seconds, theirs.cpu_seconds);
        println!("{name:<24}{a:>9.2}{b:>12.2}{:>8.3}{:>14.1}{:>16.1}", a / b, ours.mebibytes, theirs.mebibytes);
    }
    Ok(())
}
