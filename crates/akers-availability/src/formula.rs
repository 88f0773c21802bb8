//! Formula (5), its fold over many holes, and the fold's inverse.

use crate::{Hole, Time, Work};

/// Formula (5) of Aggoune's paper: the modified processing time p̃ of `work` that is ready at the
/// date h, with one hole of start S and duration P.
///
/// ```text
/// p̃ = P + p + [1 + β(α − 1)](S − h)
/// ```
///
/// The formula is for work that meets the hole. Work that does not takes p, and work that is
/// ready inside the hole waits for its end. [`Calendar::earliest_end`](crate::Calendar::earliest_end)
/// applies the same step hole after hole.
///
/// ```
/// use akers_availability::{Hole, Interruption, Time, Work, modified_processing_time};
///
/// let work = Work::new(2, Interruption::NonPreemptive);
/// assert_eq!(modified_processing_time(Time::from(6), work, Hole::new(7, 9)?), Time::from(5));
/// # Ok::<(), akers_availability::HoleError>(())
/// ```
pub fn modified_processing_time(ready: Time, work: Work, hole: Hole) -> Time {
    let p = work.duration;
    if p == Time::ZERO || ready + p <= hole.start || hole.end <= ready {
        return p;
    }
    // S − h + P is the time to the hole's end; β(1 − α)(S − h) is the work that survives.
    (hole.end - ready) + work_left(ready, p, work, hole).unwrap_or(p)
}

/// What remains of `left` after `hole`, for work that ran since `resumed`; `None` if it starts over.
#[inline(always)]
fn work_left(resumed: Time, left: Time, work: Work, hole: Hole) -> Option<Time> {
    (work.crosses(hole.crossable) & (resumed < hole.start))
        .then(|| left - work.retained(hole.start - resumed))
}

/// The start and end of `work`, given the holes that end after `ready` in rising order.
#[inline(always)]
pub(crate) fn forward(
    ready: Time,
    work: Work,
    mut holes: impl Iterator<Item = Hole>,
) -> (Time, Time) {
    forward_by(ready, work, |_, _| holes.next())
}

/// The same where `next` gives the hole after the time at which the work has resumed. It may first
/// move that time on, and take off what is left what gets done until then.
#[inline(always)]
pub(crate) fn forward_by(
    ready: Time,
    work: Work,
    mut next: impl FnMut(&mut Time, &mut Time) -> Option<Hole>,
) -> (Time, Time) {
    let (mut start, mut resumed, mut left) = (ready, ready, work.duration);
    loop {
        let (hole, end) = (next(&mut resumed, &mut left), resumed + left);
        let Some(hole) = hole.filter(|hole| end > hole.start) else { return (start, end) };
        (start, left) = match work_left(resumed, left, work, hole) {
            Some(left) => (start, left),
            None => (hole.end, work.duration),
        };
        resumed = hole.end;
    }
}

/// The latest start that ends by `deadline`, given the holes that start before it in falling order.
#[inline]
pub(crate) fn backward(deadline: Time, work: Work, mut holes: impl Iterator<Item = Hole>) -> Time {
    backward_by(deadline, work, |_, _| holes.next())
}

/// The same where `next` gives the hole before an opening, and may first move back to an earlier one.
#[inline(always)]
pub(crate) fn backward_by(
    deadline: Time,
    work: Work,
    mut next: impl FnMut(&mut Time, &mut Time) -> Option<Hole>,
) -> Time {
    // The opening in hand closes at `close`; `allowed` is the most work that may be left there.
    let (mut close, mut allowed) = (deadline, Time::ZERO);
    loop {
        let (hole, mut start) = (next(&mut close, &mut allowed), close - work.duration);
        if allowed > Time::ZERO {
            start = start.max(close - work.needed_to_retain(work.duration - allowed));
        }
        let Some(hole) = hole.filter(|hole| hole.end > start) else { return start };
        let opening = (close - hole.end).max(Time::ZERO);
        // The last piece counts in full, so ending in this opening can beat going on from it.
        allowed = if !work.crosses(hole.crossable) {
            Time::ZERO
        } else if allowed > Time::ZERO {
            opening.max(allowed + work.retained(opening))
        } else {
            opening
        };
        close = hole.start;
    }
}
