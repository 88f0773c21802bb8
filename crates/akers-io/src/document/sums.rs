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
        let may_differ = self.as_fractions && sum != time && !(is_short(time) && is_short(length));
        let grid = may_differ.then(|| Grid::of([time, length])).flatten();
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

/// Whether it has too few digits to stand for a fraction, which spares most files the search for one.
fn is_short(time: Time) -> bool {
    let number = time.as_f64();
    number.abs() < 1e6 && (number * 1e6).round() / 1e6 == number
}
