//! The sums in a file, such as a hole's start and its duration.

use std::cell::Cell;

use akers_model::{Grid, Time};

/// Adds times as the instance will: thirds as thirds if a grid holds it, and otherwise as decimals.
pub(super) struct Sums {
    as_fractions: bool,
    differs: Cell<bool>,
}

impl Sums {
    pub(super) fn new(as_fractions: bool) -> Self {
        Self { as_fractions, differs: Cell::new(false) }
    }

    /// `time` + `count` × `length`.
    pub(super) fn of(&self, time: Time, count: f64, length: Time) -> Time {
        let sum = time + length * count;
        let grid = (self.as_fractions && sum != time).then(|| Grid::of([time, length])).flatten();
        let grid = grid.filter(|grid| !grid.is_decimal() && grid.reaches(sum.max(-time)));
        let exact =
            grid.map_or(sum, |grid| grid.time(grid.ticks(time) + grid.ticks(length) * count));
        self.differs.set(self.differs.get() || exact != sum);
        exact
    }

    /// Whether any sum so far would have been another in decimals.
    pub(super) fn differ(&self) -> bool {
        self.differs.get()
    }
}
