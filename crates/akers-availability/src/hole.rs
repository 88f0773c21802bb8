//! One period of unavailability.

use crate::{Grid, Time};

/// A half-open period `[start, end)` in which a machine does no work: the paper's h, with start
/// S and duration P.
///
/// A hole of length zero is a barrier: it interrupts like any other and takes no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hole {
    pub(crate) start: Time,
    pub(crate) end: Time,
    pub(crate) crossable: bool,
}

/// Times that describe no hole, or no way to repeat one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HoleError {
    /// The end lies before the start.
    #[error("the hole ends before it starts")]
    EndsBeforeStart,
    /// The start is infinite.
    #[error("the hole has no finite start")]
    NoStart,
    /// The period is infinite, or below 10⁻⁶.
    #[error("the period must be finite and no shorter than the limit of 0.000001")]
    Period,
}

impl Hole {
    /// The crossable hole `[start, end)`. It may end at [`Time::NEVER`].
    ///
    /// # Errors
    ///
    /// If `end` is before `start`, or `start` is infinite.
    pub fn new(start: impl Into<Time>, end: impl Into<Time>) -> Result<Self, HoleError> {
        let (start, end) = (start.into(), end.into());
        if !start.is_finite() {
            Err(HoleError::NoStart)
        } else if end < start {
            Err(HoleError::EndsBeforeStart)
        } else {
            Ok(Self { start, end, crossable: true })
        }
    }

    /// Sets whether a preemptive operation may pause over the hole.
    #[must_use]
    pub fn with_crossable(self, crossable: bool) -> Self {
        Self { crossable, ..self }
    }

    /// The first instant of the hole, S.
    pub fn start(self) -> Time {
        self.start
    }

    /// The first instant after the hole, S + P.
    pub fn end(self) -> Time {
        self.end
    }

    /// The length of the hole, P.
    pub fn duration(self) -> Time {
        self.end - self.start
    }

    /// Whether a preemptive operation may pause over the hole.
    pub fn is_crossable(self) -> bool {
        self.crossable
    }

    pub(crate) fn in_ticks(self, grid: Grid) -> Self {
        self.converted(|time| grid.ticks(time))
    }

    pub(crate) fn converted(self, convert: impl Fn(Time) -> Time) -> Self {
        let Self { start, end, crossable } = self;
        Self { start: convert(start), end: convert(end), crossable }
    }

    /// The one hole that the two make, if they touch or overlap.
    pub(crate) fn joined(self, other: Self) -> Option<Self> {
        (self.start <= other.end && other.start <= self.end).then(|| Self {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
            crossable: self.crossable && other.crossable,
        })
    }
}

/// Sorts holes and joins those that touch or overlap.
pub(crate) fn normalise(holes: &mut Vec<Hole>) {
    holes.sort_by_key(|hole| hole.start);
    holes.dedup_by(|next, kept| kept.joined(*next).map(|joined| *kept = joined).is_some());
}
