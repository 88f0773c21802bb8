//! Holes that repeat.

#[cfg(feature = "clock")]
use crate::shifts::WeeklyGaps;
use crate::{Hole, HoleError, Time};

const SHORTEST_PERIOD: f64 = 1e-6;

/// A hole that comes back with a fixed period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Recurrence {
    first: Hole,
    every: Time,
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

    fn nth(&self, index: i64) -> Hole {
        let shift = self.every * index as f64;
        Hole { start: self.first.start + shift, end: self.first.end + shift, ..self.first }
    }

    fn count(&self) -> i64 {
        if self.until <= self.first.start {
            return 0;
        }
        let estimate = (self.until - self.first.start).as_f64() / self.every.as_f64();
        if estimate > Series::MOST_REPEATS {
            return i64::MAX;
        }
        let near = estimate as i64;
        (near..near + 2).find(|&index| self.nth(index).start >= self.until).unwrap_or(near + 2)
    }

    /// The one hole that the repeats make, if each reaches the next.
    pub(crate) fn as_one_hole(&self) -> Option<Hole> {
        let count = self.count();
        (count > 0 && self.first.duration() >= self.every).then(|| Hole {
            end: if count == i64::MAX { Time::NEVER } else { self.nth(count - 1).end },
            ..self.first
        })
    }

    pub(crate) fn into_series(self) -> Option<Series> {
        let count = self.count();
        (count > 0).then_some(Series::Periodic(self, count))
    }
}

/// Numbered holes in rising order, all crossable or all not, any of which can be found directly.
#[derive(Clone, Debug)]
pub(crate) enum Series {
    /// With the number of its holes.
    Periodic(Recurrence, i64),
    #[cfg(feature = "clock")]
    Weekly(WeeklyGaps),
}

/// How a series goes on for ever.
pub(crate) struct Rhythm {
    /// No two holes lie further apart than this.
    pub(crate) period: Time,
    /// From `settled` on, the holes repeat exactly after `cycle`.
    pub(crate) cycle: Time,
    pub(crate) settled: Time,
}

impl Series {
    /// Further out, 15 digits no longer tell one repeat from the next.
    const MOST_REPEATS: f64 = 1e13;

    fn count(&self) -> i64 {
        match self {
            Self::Periodic(_, count) => *count,
            #[cfg(feature = "clock")]
            Self::Weekly(_) => i64::MAX,
        }
    }

    /// `None` where a change of the clocks swallows the hole.
    fn nth(&self, index: i64) -> Option<Hole> {
        match self {
            Self::Periodic(recurrence, _) => Some(recurrence.nth(index)),
            #[cfg(feature = "clock")]
            Self::Weekly(gaps) => gaps.nth(index),
        }
    }

    /// About the number of the hole at `time`.
    fn index_near(&self, time: Time) -> f64 {
        match self {
            Self::Periodic(recurrence, _) => {
                (time - recurrence.first.start).as_f64() * self.density()
            }
            #[cfg(feature = "clock")]
            Self::Weekly(gaps) => gaps.index_near(time),
        }
    }

    /// Holes per unit of time.
    pub(crate) fn density(&self) -> f64 {
        match self {
            Self::Periodic(recurrence, _) => 1.0 / recurrence.every.as_f64(),
            #[cfg(feature = "clock")]
            Self::Weekly(gaps) => gaps.density(),
        }
    }

    /// `None` if the series ends.
    pub(crate) fn rhythm(&self) -> Option<Rhythm> {
        match self {
            Self::Periodic(Recurrence { first, every, until }, _) => (!until.is_finite())
                .then_some(Rhythm { period: *every, cycle: *every, settled: first.start }),
            #[cfg(feature = "clock")]
            Self::Weekly(gaps) => Some(gaps.rhythm()),
        }
    }

    /// Whether the holes around `time` can still be told apart.
    pub(crate) fn reaches(&self, time: Time) -> bool {
        self.count() < i64::MAX || self.index_near(time) < Self::MOST_REPEATS
    }

    pub(crate) fn start(&self) -> Time {
        self.from(0).next().map_or(Time::NEVER, |hole| hole.start)
    }

    fn from(&self, index: i64) -> impl Iterator<Item = Hole> + '_ {
        (index..self.count()).filter_map(|index| self.nth(index))
    }

    fn until(&self, index: i64) -> impl Iterator<Item = Hole> + '_ {
        (0..index).rev().filter_map(|index| self.nth(index))
    }

    /// The number of the first hole that is not `early`. All early holes come first, and give
    /// way to the others close to `time`.
    fn partition(&self, time: Time, early: impl Fn(Hole) -> bool) -> i64 {
        let mut index = (self.index_near(time) as i64).clamp(0, self.count());
        while self.until(index).next().is_some_and(|hole| !early(hole)) {
            index -= 1;
        }
        while self.from(index).next().is_some_and(&early) {
            index += 1;
        }
        index
    }

    /// The holes from the first that is not `early`, in rising order.
    pub(crate) fn rising(
        &self,
        time: Time,
        early: impl Fn(Hole) -> bool,
    ) -> impl Iterator<Item = Hole> + '_ {
        self.from(self.partition(time, early))
    }

    /// The last `early` hole and the first that is not.
    pub(crate) fn around(&self, time: Time, early: impl Fn(Hole) -> bool) -> [Option<Hole>; 2] {
        let index = self.partition(time, early);
        [self.until(index).next(), self.from(index).next()]
    }
}

/// The holes of `series` that touch `[from, to]`, in no order.
pub(crate) fn unroll<'a>(
    series: impl IntoIterator<Item = &'a Series>,
    from: Time,
    to: Time,
) -> Vec<Hole> {
    let touching = |one: &'a Series| {
        one.rising(from, move |hole| hole.end < from).take_while(move |hole| hole.start <= to)
    };
    series.into_iter().flat_map(touching).collect()
}
