//! What a pruned network may leave out.

use akers_availability::NoFit;
use akers_model::Time;

use crate::{Axis, Plane};

/// The rules of [`Network::pruned`](crate::Network::pruned).
///
/// A path is *dominated*, and always dropped, when another has both jobs at least as far along at
/// no later date; that loses no optimum. It is *dead* when either job could not meet the bounds
/// set here even alone. The default sets none, not even the jobs' own deadlines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Pruning {
    ends_by: [Time; 2],
    makespan_at_most: Time,
    pub(crate) width: usize,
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

    /// The latest end of each operation from which its job, alone, stays within the rules.
    pub(crate) fn latest_ends(&self, plane: &Plane<'_>, axis: Axis) -> Vec<Time> {
        let steps = &plane.steps[axis as usize];
        let mut limit = self.ends_by[axis as usize].min(self.makespan_at_most);
        let mut latest = vec![any_end(); steps.len()];
        if limit == Time::NEVER {
            return latest;
        }
        for ((latest, step), operation) in
            latest.iter_mut().zip(steps).zip(plane.operations(axis)).rev()
        {
            *latest = limit.min(self.makespan_at_most - operation.tail());
            // Where the calendar cannot tell, ignoring its holes only prunes less.
            limit = step
                .calendar
                .latest_start(*latest, step.work)
                .unwrap_or(*latest - step.work.duration());
        }
        latest
    }
}

/// A limit that every end meets but [`Time::NEVER`].
pub(crate) fn any_end() -> Time {
    Time::MAX * 1e100
}

/// For each count of operations done, about how long the job needs for the rest.
pub(crate) fn time_left(plane: &Plane<'_>, axis: Axis) -> Result<Vec<f64>, NoFit> {
    let steps = &plane.steps[axis as usize];
    let (mut ready, mut dates) = (Time::ZERO, Vec::with_capacity(steps.len() + 1));
    dates.push(0.0);
    for step in steps {
        ready = step.end(ready)?;
        dates.push(ready.as_f64());
    }
    dates.iter_mut().for_each(|date| *date = ready.as_f64() - *date);
    Ok(dates)
}
