//! Answers that hold for a whole stretch of time.

use crate::{Hole, Time, Work};

/// One look-up's answer, extended to the times around it.
///
/// Between holes an end or a latest start moves in step with the time asked about, and while work
/// waits for a hole it stands still. A search that asks about much the same times again and again
/// can keep a shortcut for each operation, and go to the calendar only when it does not apply.
///
/// The two agree wherever no result is rounded. Where one is, they still do on every end that is
/// the ready time plus the duration.
///
/// ```
/// use akers_availability::{Calendar, Hole, Interruption, Time, Work};
///
/// let calendar = Calendar::from_iter([Hole::new(10, 20)?, Hole::new(50, 60)?]);
/// let work = Work::new(5, Interruption::NonPreemptive);
/// let shortcut = calendar.shortcut_to_ends(Time::from(30), work);
/// assert_eq!(shortcut.get(Time::from(45)), Some(Time::from(50)));
/// assert_eq!(shortcut.get(Time::from(8)), Some(Time::from(25)));
/// assert_eq!(shortcut.get(Time::from(46)), None);
/// # Ok::<(), akers_availability::HoleError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcut {
    /// It applies strictly between these two.
    after: Time,
    before: Time,
    /// The answer is the time, held between these two, plus `shift`.
    floor: Time,
    ceiling: Time,
    shift: Time,
}

/// The default applies to no time.
impl Default for Shortcut {
    fn default() -> Self {
        Self {
            after: Time::ZERO,
            before: Time::ZERO,
            floor: Time::ZERO,
            ceiling: Time::ZERO,
            shift: Time::ZERO,
        }
    }
}

impl Shortcut {
    /// What the calendar would answer for `time`, if the shortcut applies there.
    #[inline(always)]
    pub fn get(&self, time: Time) -> Option<Time> {
        ((self.after < time) & (time < self.before))
            .then(|| time.max(self.floor).min(self.ceiling) + self.shift)
    }

    /// For work that runs from `start` to `end`, given the holes from the last that ends by `start`.
    pub(crate) fn to_ends(
        (start, end): (Time, Time),
        work: Work,
        [previous, next, beyond]: [Hole; 3],
    ) -> Self {
        let (p, free) = (work.duration, Self::free(end - start));
        if end <= next.start {
            let after =
                if work.crosses(previous.crossable) { previous.start } else { previous.start - p };
            let last = next.start - p;
            let last = if last + p > next.start { last - next.start.resolution() } else { last };
            Self { after, before: just_after(last), floor: previous.end, shift: p, ..free }
        } else if end <= beyond.start && !work.is_semi_resumable() && next.start < next.end {
            let last = next.start.min(beyond.start - free.shift);
            Self {
                after: (next.start - p).max(just_before(previous.end)),
                before: just_after(last),
                ..free
            }
        } else {
            Self::default()
        }
    }

    /// The same for the latest start `start` of work that must end by `deadline`.
    pub(crate) fn to_starts(
        (start, deadline): (Time, Time),
        work: Work,
        [previous, next, beyond]: [Hole; 3],
    ) -> Self {
        let (p, free) = (work.duration, Self::free(start - deadline));
        if start + p <= next.start {
            let before =
                if work.crosses(next.crossable) { just_after(next.end) } else { next.end + p };
            Self {
                after: just_before(previous.end + p),
                before,
                ceiling: next.start,
                shift: -p,
                ..free
            }
        } else if deadline <= beyond.start && !work.is_semi_resumable() {
            let first = next.end.max(previous.end - free.shift);
            Self {
                after: just_before(first),
                before: (next.end + p).min(just_after(beyond.start)),
                ..free
            }
        } else {
            Self::default()
        }
    }

    /// For work that no hole affects.
    pub(crate) fn free(shift: Time) -> Self {
        Self {
            after: -Time::NEVER,
            before: Time::NEVER,
            floor: -Time::NEVER,
            ceiling: Time::NEVER,
            shift,
        }
    }
}

fn just_before(time: Time) -> Time {
    Time::unrounded(time.as_f64().next_down())
}

fn just_after(time: Time) -> Time {
    Time::unrounded(time.as_f64().next_up())
}
