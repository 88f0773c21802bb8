//! What a pruned network may leave out: dead rays, dominated rays, and those beyond a width.

use std::cmp::Ordering;

use akers_availability::NoFit;
use akers_model::{Operation, Time};

use crate::label::Label;
use crate::ray::Ray;
use crate::{Axis, Plane};

/// Later obstacles can close a gap between the jobs of about this share of the time that is left.
const CLOSABLE_SHARE: f64 = 0.2;

/// Up to so many rays are dropped by a scan for each.
const MOST_SCANS: usize = 8;

/// The rules of [`Network::pruned`](crate::Network::pruned).
///
/// A path is *dominated*, and always dropped, when another has both jobs at least as far along at
/// no later date; that loses no optimum. It is *dead* when either job could not meet the bounds
/// set here even alone. Among movable maintenance, the other must also leave no more of that in the way.
/// The default sets none, not even the jobs' own deadlines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Pruning {
    ends_by: [Time; 2],
    makespan_at_most: Time,
    width: usize,
}

impl Default for Pruning {
    fn default() -> Self {
        Self { ends_by: [Time::NEVER; 2], makespan_at_most: Time::NEVER, width: usize::MAX }
    }
}

impl Pruning {
    /// Keeps only paths on which the two jobs end by these times.
    pub fn ends_by(self, ends_by: [Time; 2]) -> Self {
        Self { ends_by, ..self }
    }

    /// Keeps only paths on which max(C + q) is at most this.
    pub fn makespan_at_most(self, makespan_at_most: Time) -> Self {
        Self { makespan_at_most, ..self }
    }

    /// Follows only this many paths at once, those on which the later job looks earliest. This is
    /// quick, and may lose the optimum.
    pub fn width(self, width: usize) -> Self {
        Self { width: width.max(1), ..self }
    }
}

/// A [`Pruning`] as one sweep applies it. Dominance is [`Ray::dominates`].
pub(crate) struct Rules {
    /// For each operation, the end beyond which a ray is dead.
    latest: [Vec<Time>; 2],
    width: usize,
}

impl Rules {
    pub(crate) fn new(plane: &Plane<'_>, pruning: Pruning) -> Self {
        let latest = [Axis::X, Axis::Y].map(|axis| latest_ends(pruning, plane, axis));
        Self { latest, width: pruning.width }
    }

    /// Whether the job on `axis` cannot stay within the bounds if `operation` ends at `end`.
    #[inline(always)]
    pub(crate) fn is_dead(&self, axis: Axis, operation: usize, end: Time) -> bool {
        end > self.latest(axis, operation)
    }

    #[inline(always)]
    pub(crate) fn latest(&self, axis: Axis, operation: usize) -> Time {
        self.latest[axis as usize][operation]
    }

    pub(crate) fn narrows(&self) -> bool {
        self.width < usize::MAX
    }

    /// Of the rays on the line `x`, keeps the `width` with the best outlook, which may lose the
    /// optimum. Says whether it has dropped any.
    #[inline]
    pub(crate) fn narrow(
        &self,
        rays: &mut Vec<Ray>,
        plane: &Plane<'_>,
        x: usize,
    ) -> Result<bool, NoFit> {
        self.keep_best(rays, plane, x, |ray| (ray.ready, ray.y as usize + 1, ray.end))
    }

    /// The same for labels on one line.
    #[inline]
    pub(crate) fn narrow_labels(
        &self,
        labels: &mut Vec<Label>,
        plane: &Plane<'_>,
    ) -> Result<bool, NoFit> {
        let x = labels.first().map_or(0, |label| label.done[0] as usize);
        self.keep_best(labels, plane, x, |label| {
            (label.dates[0], label.done[1] as usize, label.dates[1])
        })
    }

    /// `state` tells when a path has done `x` intervals of the first job, and how many of the second by when.
    ///
    /// Its outlook is the mean of the two jobs' likely ends, and a charge for the gap between them. A
    /// small gap is nearly free, as later obstacles can close it; in a wide one only the later job counts.
    #[inline]
    fn keep_best<T>(
        &self,
        rays: &mut Vec<T>,
        plane: &Plane<'_>,
        x: usize,
        state: impl Fn(&T) -> (Time, usize, Time),
    ) -> Result<bool, NoFit> {
        if rays.len() <= self.width {
            return Ok(false);
        }
        let alone = plane.dates_alone()?;
        // About how long a job needs for the rest, after so many operations.
        let left = |dates: &[Time], done: usize| {
            dates.get(done).map_or(0.0, |date| dates[dates.len() - 1].as_f64() - date.as_f64())
        };
        let first_left = left(&alone[0], x);
        let closable = CLOSABLE_SHARE * first_left + f64::MIN_POSITIVE;
        let outlook = |ray: &T| {
            let (first, y, second) = state(ray);
            let (first, second) =
                (first.as_f64() + first_left, second.as_f64() + left(&alone[1], y));
            let gap = (first - second).abs() / 2.0;
            let closed = gap.min(closable);
            first.max(second) - closed * (1.0 - closed / (2.0 * closable))
        };
        let mut outlooks: Vec<_> = rays.iter().map(outlook).collect();
        if rays.len() > self.width + MOST_SCANS {
            keep_least(rays, &outlooks, self.width);
        }
        while rays.len() > self.width {
            let worse = |worst: (usize, f64), (index, &outlook): (usize, &f64)| {
                std::hint::select_unpredictable(outlook > worst.1, (index, outlook), worst)
            };
            let (worst, _) = outlooks.iter().enumerate().fold((0, f64::NEG_INFINITY), worse);
            outlooks.remove(worst);
            rays.remove(worst);
        }
        Ok(true)
    }
}

/// Keeps the `count` rays with the least outlooks, in their order. Of equals the later stay.
fn keep_least<T>(rays: &mut Vec<T>, outlooks: &[f64], count: usize) {
    let mut sorted = outlooks.to_vec();
    let (_, last, beyond) = sorted.select_nth_unstable_by(count - 1, f64::total_cmp);
    let mut spare = beyond.iter().filter(|other| other.total_cmp(last).is_eq()).count();
    let mut orders = outlooks.iter().map(|outlook| outlook.total_cmp(last));
    rays.retain(|_| match orders.next() {
        Some(Ordering::Equal) => spare.checked_sub(1).map(|fewer| spare = fewer).is_none(),
        order => order == Some(Ordering::Less),
    });
}

/// The latest end of each operation from which its job, alone, stays within the bounds.
///
/// Each is the exact inverse of the dates that a ray works out: a subtraction could round to a
/// digit too early, and kill a valid path.
fn latest_ends(pruning: Pruning, plane: &Plane<'_>, axis: Axis) -> Vec<Time> {
    let (steps, ticks) = (&plane.steps[axis as usize], plane.ticks());
    let is_whole = ticks.grid().is_some();
    let in_ticks = |limit: Time| {
        let limit = ticks.of(limit);
        if is_whole { Time::from(1) * limit.as_f64().floor() } else { limit }
    };
    let makespan = in_ticks(pruning.makespan_at_most);
    let mut limit = in_ticks(pruning.ends_by[axis as usize]).min(makespan);
    // Every end but `Time::NEVER` meets this.
    let mut latest = vec![Time::MAX * 1e100; steps.len()];
    if limit == Time::NEVER {
        return latest;
    }
    let mut operations = plane.operations(axis).iter().rev();
    // The operation whose wait has just been passed.
    let mut waiting = None;
    for (latest, step) in latest.iter_mut().zip(steps).rev() {
        let operation = waiting.take().or_else(|| {
            waiting = operations.next();
            waiting.take_if(|operation| operation.wait() == Time::ZERO)
        });
        let tail = operation.map_or(Time::ZERO, Operation::tail);
        if tail > Time::ZERO && makespan.is_finite() {
            let last = Time::last_where(makespan - tail, |end| end + tail <= makespan);
            limit = limit.min(if is_whole { makespan - tail } else { last });
        }
        *latest = limit;
        limit = step.last_ready(limit, is_whole && limit.is_whole());
    }
    latest
}
