//! Whole ticks for times that are fractions.

use crate::fraction::{self, TOLERANCE, common_multiple};
use crate::{Alpha, Time};

/// A tick, 1/D of the unit of time, of which some times are all whole multiples.
///
/// A [`Time`] is a decimal, so three thirds do not add up to one. Counted in ticks they do, and
/// nothing rounds. A number that is a fraction with a denominator up to 3,600, written to 15
/// digits or more, means that fraction.
///
/// ```
/// use akers_availability::{Grid, Time};
///
/// let third = Time::new(0.333333333333333)?;
/// let grid = Grid::of([third, Time::new(2.5)?]).unwrap();
/// assert_eq!(grid.ticks(third), Time::from(2));
/// assert_eq!(grid.time(grid.ticks(third) * 3.0), Time::from(1));
/// # Ok::<(), akers_availability::TimeError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Grid {
    ticks_per_unit: u64,
}

impl Grid {
    /// The grid of whole numbers.
    pub const WHOLE: Self = Self { ticks_per_unit: 1 };

    /// A grid that holds all the finite ones of `times`, each within [`Time::MAX`] ticks, if there
    /// is one. It is a power of ten if they are plain decimals, and otherwise the coarsest.
    pub fn of(times: impl IntoIterator<Item = Time>) -> Option<Self> {
        let (mut of_fractions, mut decimals) = (Self::WHOLE, Vec::new());
        let mut largest = Time::ZERO;
        for time in times.into_iter().filter(|time| time.is_finite() && !time.is_whole()) {
            largest = largest.max(time).max(-time);
            match fraction::denominator(time) {
                Some(denominator) => of_fractions = of_fractions.holding(denominator)?,
                None => decimals.push(time),
            }
        }
        // A sum of two fractions may have a denominator too large to be recognised alone.
        decimals.retain(|&time| of_fractions.whole_ticks(time).is_none());
        let grid = decimals.into_iter().try_fold(of_fractions, |grid, time| {
            let scale = 10_u64.pow(fraction::decimals(time));
            let digits = (time.as_f64().abs() * scale as f64).round() as u128;
            let lowest = scale / fraction::common_divisor(digits, scale.into()) as u64;
            grid.holding(if of_fractions == Self::WHOLE { scale } else { lowest })
        })?;
        grid.reaches(largest).then_some(grid)
    }

    fn holding(self, denominator: u64) -> Option<Self> {
        Self::new(common_multiple(self.ticks_per_unit.into(), denominator.into())?)
    }

    fn new(ticks_per_unit: u128) -> Option<Self> {
        let grid = Self { ticks_per_unit: ticks_per_unit.try_into().ok()? };
        (grid.per_unit() <= 1e15).then_some(grid)
    }

    /// The finest grid within this one that [reaches](Self::reaches) `horizon`. It holds what
    /// work keeps at a pause under each of `alphas`, through as many pauses in a row as can be.
    #[must_use]
    pub fn refined(self, alphas: &[Alpha], horizon: Time) -> Self {
        let shares = alphas.iter().map(|alpha| Time::nearest(alpha.as_f64()));
        let by = |first: Self, factor: u64| {
            let finer = |grid: &Self| {
                Self::new(u128::from(grid.ticks_per_unit) * u128::from(factor))
                    .filter(|finer| factor > 1 && finer.reaches(horizon))
            };
            std::iter::successors(Some(first), finer).last().unwrap_or(first)
        };
        // What cannot be held is at least rounded finely.
        by(by(self, Self::of(shares).map_or(1, |grid| grid.ticks_per_unit)), 2)
    }

    /// Whether every whole number of ticks up to `time` has a [`Time`] of its own.
    pub fn reaches(self, time: Time) -> bool {
        time.as_f64() * self.per_unit() <= Time::MAX.as_f64()
    }

    /// Whether a tick is a power of ten, so that times on the grid add up exactly as they are.
    pub fn is_decimal(self) -> bool {
        10_u64.pow(self.ticks_per_unit.ilog10()) == self.ticks_per_unit
    }

    /// `time` in ticks: a whole number if it lies on the grid, and never otherwise.
    pub fn ticks(self, time: Time) -> Time {
        if let Some(whole) = self.whole_ticks(time) {
            return whole;
        }
        let ticks = time * self.per_unit();
        if !ticks.is_finite() || ticks > Time::MAX || !ticks.is_whole() {
            return ticks;
        }
        // Rounding must not carry a deadline that is just too early onto the grid.
        Time::from_rank(ticks.rank() + if time < self.time(ticks) { -1 } else { 1 })
    }

    fn whole_ticks(self, time: Time) -> Option<Time> {
        let whole = (time.as_f64() * self.per_unit()).round();
        let miss = (whole / self.per_unit() - time.as_f64()).abs();
        (miss <= TOLERANCE * time.resolution().as_f64()).then(|| Time::nearest(whole))
    }

    /// The time nearest to a number of ticks.
    pub fn time(self, ticks: Time) -> Time {
        let near = Time::nearest(ticks.as_f64() / self.per_unit());
        if !ticks.is_whole() || near.is_whole() || self.is_decimal() {
            return near;
        }
        // Rounding the quotient to an `f64` first may have made a tie of it, as with 5/11.
        let scale = (1.0 / near.resolution().as_f64()).round();
        let (digits, per_unit) =
            ((near.as_f64() * scale).round() as i128, i128::from(self.ticks_per_unit));
        let miss = ticks.as_f64() as i128 * scale as i128 - digits * per_unit;
        if 2 * miss.abs() > per_unit {
            Time::from_rank(near.rank() + miss.signum() as i64)
        } else {
            near
        }
    }

    #[inline]
    pub(crate) fn per_unit(self) -> f64 {
        self.ticks_per_unit as f64
    }
}
