//! Converts between ticks and seconds through changes of tempo.

use super::{Tempo, Ticks};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Stretch {
    start: Ticks,
    seconds: f64,
    tempo: Tempo,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TempoMap(Vec<Stretch>);

impl TempoMap {
    /// `changes` are in order. Before the first, the tempo is 120.
    pub fn new(changes: impl IntoIterator<Item = (Ticks, Tempo)>) -> Self {
        let mut map = Self(vec![Stretch { start: Ticks::ZERO, seconds: 0.0, tempo: Tempo::default() }]);
        for (start, tempo) in changes {
            let seconds = map.seconds(start);
            map.0.pop_if(|last| last.start == start);
            map.0.push(Stretch { start, seconds, tempo });
        }
        map
    }

    pub fn changes(&self) -> impl Iterator<Item = (Ticks, Tempo)> {
        self.0.iter().map(|stretch| (stretch.start, stretch.tempo))
    }

    fn last_that(&self, has_begun: impl Fn(&Stretch) -> bool) -> Stretch {
        self.0[self.0.partition_point(has_begun).saturating_sub(1)]
    }

    pub fn tempo_at(&self, time: Ticks) -> Tempo {
        self.last_that(|stretch| stretch.start <= time).tempo
    }

    pub fn change_after(&self, time: Ticks) -> Option<Ticks> {
        self.0.get(self.0.partition_point(|stretch| stretch.start <= time)).map(|stretch| stretch.start)
    }

    pub fn seconds(&self, time: Ticks) -> f64 {
        let stretch = self.last_that(|stretch| stretch.start <= time);
        stretch.seconds + (time - stretch.start).0 as f64 / stretch.tempo.ticks_per_second()
    }

    /// The nearest tick.
    pub fn ticks(&self, seconds: f64) -> Ticks {
        let stretch = self.last_that(|stretch| stretch.seconds <= seconds);
        stretch.start + Ticks(((seconds - stretch.seconds) * stretch.tempo.ticks_per_second()).round() as i64)
    }
}
