//! Values that each hold from their time until the next.

use std::ops::Range;

use crate::music::Ticks;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timeline<T>(Vec<(Ticks, T)>);

impl<T> Default for Timeline<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Timeline<T> {
    pub fn entries(&self) -> &[(Ticks, T)] {
        &self.0
    }

    fn count_before(&self, time: Ticks) -> usize {
        self.0.partition_point(|(at, _)| *at < time)
    }

    /// The entry in force at `time`.
    pub fn at(&self, time: Ticks) -> Option<&(Ticks, T)> {
        self.0[..self.count_before(time + Ticks::ONE)].last()
    }

    pub fn after(&self, time: Ticks) -> Option<&(Ticks, T)> {
        self.0.get(self.count_before(time + Ticks::ONE))
    }

    pub fn within(&self, span: Range<Ticks>) -> &[(Ticks, T)] {
        &self.0[self.count_before(span.start)..self.count_before(span.end.max(span.start))]
    }

    pub fn clear(&mut self, span: Range<Ticks>) {
        self.0.drain(self.count_before(span.start)..self.count_before(span.end.max(span.start)));
    }

    pub fn set(&mut self, time: Ticks, value: T) {
        self.clear(time..time + Ticks::ONE);
        self.0.insert(self.count_before(time), (time, value));
    }
}

impl<T: Copy + PartialEq> Timeline<Option<T>> {
    pub fn value_at(&self, time: Ticks) -> Option<T> {
        self.at(time)?.1
    }

    /// Puts `entries` in place of what `span` had. With `resumes`, what was in force at its end is so again.
    pub fn replace(&mut self, span: Range<Ticks>, entries: &[(Ticks, Option<T>)], resumes: bool) {
        let old = self.value_at(span.end);
        self.clear(span.clone());
        entries.iter().filter(|(time, _)| *time < span.end).for_each(|&(time, value)| self.set(time, value));
        if resumes && self.value_at(span.end) != old {
            self.set(span.end, old);
        }
    }
}

impl<T> FromIterator<(Ticks, T)> for Timeline<T> {
    /// Of two on one tick, the later stands.
    fn from_iter<I: IntoIterator<Item = (Ticks, T)>>(entries: I) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.reverse();
        entries.sort_by_key(|(time, _)| *time);
        entries.dedup_by_key(|(time, _)| *time);
        Self(entries)
    }
}
