//! Either kind of repeating holes, as a numbered series.

use crate::recurrence::{MOST_REPEATS, Rhythm};
#[cfg(feature = "clock")]
use crate::wall::WallGaps;
use crate::{Grid, Hole, Recurrence, Time};

/// Numbered holes in rising order, all crossable or all not, any of which can be found directly.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Series {
    /// With the number of its holes.
    Periodic(Recurrence, i64),
    #[cfg(feature = "clock")]
    Wall(WallGaps),
}

impl Series {
    /// `None` if it has no hole.
    pub(crate) fn periodic(recurrence: Recurrence) -> Option<Self> {
        let count = recurrence.count();
        (count > 0).then_some(Self::Periodic(recurrence, count))
    }

    /// The same holes counted in ticks.
    pub(crate) fn in_ticks(&self, grid: Grid) -> Option<Self> {
        match self {
            Self::Periodic(recurrence, _) => Self::periodic(recurrence.in_ticks(grid)),
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => Some(Self::Wall(gaps.in_ticks(grid))),
        }
    }

    /// Times of which every start and end is a sum of whole multiples.
    pub(crate) fn landmarks(&self) -> [Time; 3] {
        match self {
            Self::Periodic(recurrence, _) => recurrence.landmarks(),
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => gaps.landmarks(),
        }
    }

    /// With the number of its holes, if it is periodic.
    pub(crate) fn recurrence(&self) -> Option<(Recurrence, i64)> {
        match *self {
            Self::Periodic(recurrence, count) => Some((recurrence, count)),
            #[cfg(feature = "clock")]
            Self::Wall(_) => None,
        }
    }

    fn count(&self) -> i64 {
        match self {
            Self::Periodic(_, count) => *count,
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => gaps.count(),
        }
    }

    /// `None` where a change of the clocks swallows the hole.
    fn nth(&self, index: i64) -> Option<Hole> {
        match self {
            Self::Periodic(recurrence, _) => Some(recurrence.nth(index)),
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => gaps.nth(index),
        }
    }

    /// About the number of the hole at `time`.
    fn index_near(&self, time: Time) -> f64 {
        match self {
            Self::Periodic(recurrence, _) => {
                (time - recurrence.first.start).as_f64() * self.density()
            }
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => gaps.index_near(time),
        }
    }

    /// Holes per unit of time.
    pub(crate) fn density(&self) -> f64 {
        match self {
            Self::Periodic(recurrence, _) => 1.0 / recurrence.every.as_f64(),
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => gaps.density(),
        }
    }

    /// `None` if the series ends.
    pub(crate) fn rhythm(&self) -> Option<Rhythm> {
        match self {
            Self::Periodic(recurrence, _) => recurrence.rhythm(),
            #[cfg(feature = "clock")]
            Self::Wall(gaps) => gaps.rhythm(),
        }
    }

    /// Whether the holes around `time` can still be told apart.
    pub(crate) fn reaches(&self, time: Time) -> bool {
        self.count() < i64::MAX || self.index_near(time) < MOST_REPEATS
    }

    pub(crate) fn start(&self) -> Time {
        self.from(0).next().map_or(Time::NEVER, |hole| hole.start)
    }

    /// From this time on it has no hole, or else goes on as it always will.
    pub(crate) fn settled(&self) -> Time {
        match self.count() {
            _ if self.rhythm().is_some() => self.start(),
            i64::MAX => Time::NEVER,
            count => self.until(count).next().map_or(Time::ZERO, |last| last.end),
        }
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
