//! Holes that repeat.

use crate::{Grid, Hole, HoleError, Time};

const SHORTEST_PERIOD: f64 = 1e-6;
/// Further out, 15 digits no longer tell one repeat from the next.
pub(crate) const MOST_REPEATS: f64 = 1e13;

/// A hole that comes back with a fixed period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recurrence {
    pub(crate) first: Hole,
    pub(crate) every: Time,
    until: Time,
}

impl Recurrence {
    /// Repeats `first` for ever, each start `every` after the last.
    ///
    /// # Errors
    ///
    /// If `every` is infinite or below 10⁻⁶.
    pub fn new(first: Hole, every: impl Into<Time>) -> Result<Self, HoleError> {
        let every = every.into();
        if !every.is_finite() || every.as_f64() < SHORTEST_PERIOD {
            return Err(HoleError::Period);
        }
        Ok(Self { first, every, until: Time::NEVER })
    }

    /// Keeps only the holes that start before `until`.
    #[must_use]
    pub fn until(self, until: impl Into<Time>) -> Self {
        Self { until: until.into(), ..self }
    }

    /// The first hole.
    pub fn first(self) -> Hole {
        self.first
    }

    /// The time from one start to the next.
    pub fn period(self) -> Time {
        self.every
    }

    /// Its holes start before this, which is [`Time::NEVER`] if they go on for ever.
    pub fn limit(self) -> Time {
        self.until
    }

    /// The last of its holes that starts before time zero, and the repeats after that one.
    pub(crate) fn split_at_origin(self) -> (Option<Hole>, Option<Self>) {
        if self.first.start >= Time::ZERO {
            return (None, (self.count() > 0).then_some(self));
        }
        // Thirds would drift, if they were added up as decimals.
        let grid = Grid::of(self.landmarks().into_iter().filter(|time| time.is_finite()));
        let counted = grid.map_or(self, |grid| self.in_ticks(grid));
        let nth =
            |index| counted.nth(index).converted(|time| grid.map_or(time, |grid| grid.time(time)));
        let past = counted.until(counted.until.min(Time::ZERO)).count();
        let rest = Some(Self { first: nth(past), ..self }).filter(|rest| rest.count() > 0);
        ((past > 0).then(|| nth(past - 1)), rest)
    }

    pub(crate) fn nth(&self, index: i64) -> Hole {
        let shift = self.every * index as f64;
        Hole { start: self.first.start + shift, end: self.first.end + shift, ..self.first }
    }

    /// The number of holes; `i64::MAX` for more than [`MOST_REPEATS`].
    pub(crate) fn count(&self) -> i64 {
        if self.until <= self.first.start {
            return 0;
        }
        let estimate = (self.until - self.first.start).as_f64() / self.every.as_f64();
        if estimate > MOST_REPEATS {
            return i64::MAX;
        }
        let near = estimate as i64;
        (near..near + 2).find(|&index| self.nth(index).start >= self.until).unwrap_or(near + 2)
    }

    /// The one hole that the repeats make, if each reaches the next.
    pub(crate) fn as_one_hole(&self) -> Option<Hole> {
        let Self { first, every, until } = *self;
        let end = match self.count() {
            0 => return None,
            // The end of so many repeats can be told, even if the repeats cannot be told apart.
            i64::MAX => {
                first.end + every * (((until - first.start).as_f64() / every.as_f64()).ceil() - 1.0)
            }
            count => self.nth(count - 1).end,
        };
        // The end may have fewer decimals than the period that it was worked out from.
        (first.duration() >= every || (first.start < first.end && first.start + every <= first.end))
            .then_some(Hole { end, ..first })
    }

    /// `None` if the repeats end.
    pub(crate) fn rhythm(&self) -> Option<Rhythm> {
        let Self { first, every, until } = *self;
        (!until.is_finite()).then_some(Rhythm { period: every, cycle: every, settled: first.start })
    }

    pub(crate) fn landmarks(&self) -> [Time; 3] {
        [self.first.start, self.first.end, self.every]
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        let Self { first, every, until } = *self;
        Self { first: first.in_ticks(grid), every: grid.ticks(every), until: grid.ticks(until) }
    }
}

/// How a series goes on for ever.
pub(crate) struct Rhythm {
    /// No two holes lie further apart than this.
    pub(crate) period: Time,
    /// From `settled` on, the holes repeat exactly after `cycle`.
    pub(crate) cycle: Time,
    pub(crate) settled: Time,
}
