//! Bar lines, through changes of metre.

use super::{Metre, Position, Ticks};

/// Bar lines: one that is known, and the metre that gives the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub metre: Metre,
    pub bar: i64,
    pub bar_start: Ticks,
}

impl Grid {
    pub fn from_zero(metre: Metre) -> Self {
        Self { metre, bar: 0, bar_start: Ticks::ZERO }
    }

    pub fn position(&self, time: Ticks) -> Position {
        let (bars, offset) = (time - self.bar_start).split(self.metre.bar());
        Position { bar: self.bar + bars, offset }
    }

    /// The grid that has `metre` from the bar line at or before `time`.
    pub fn changed_to(&self, metre: Metre, time: Ticks) -> Self {
        let position = self.position(time);
        Self { metre, bar: position.bar, bar_start: time - position.offset }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MetreMap(Vec<Grid>);

impl MetreMap {
    /// `changes` are in order. Before the first, the metre is 4/4. One in mid-bar cuts that bar short.
    pub fn new(changes: impl IntoIterator<Item = (Ticks, Metre)>) -> Self {
        let mut map = Self(vec![Grid::from_zero(Metre::COMMON)]);
        for (bar_start, metre) in changes {
            let bar = map.position(bar_start).bar_line_from_here().bar;
            map.0.pop_if(|last| last.bar_start == bar_start);
            if map.0.last().is_none_or(|last| last.metre != metre || last.position(bar_start).offset > Ticks::ZERO) {
                map.0.push(Grid { metre, bar, bar_start });
            }
        }
        map
    }

    pub fn changes(&self) -> impl Iterator<Item = (Ticks, Metre)> {
        self.0.iter().map(|grid| (grid.bar_start, grid.metre))
    }

    pub fn grid_at(&self, time: Ticks) -> Grid {
        self.0[self.0.partition_point(|grid| grid.bar_start <= time).saturating_sub(1)]
    }

    pub fn position(&self, time: Ticks) -> Position {
        self.grid_at(time).position(time)
    }

    pub fn bar_start(&self, bar: i64) -> Ticks {
        let grid = self.0[self.0.partition_point(|grid| grid.bar <= bar).saturating_sub(1)];
        grid.bar_start + grid.metre.bar() * (bar - grid.bar)
    }

    /// `time` if it is a bar line, else the next one.
    pub fn bar_line_from(&self, time: Ticks) -> Ticks {
        self.bar_start(self.position(time).bar_line_from_here().bar)
    }
}
