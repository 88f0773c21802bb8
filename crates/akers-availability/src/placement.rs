//! Where an operation lies in time.

use crate::Time;

/// The start, the end and the pieces of one operation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Placement {
    start: Time,
    end: Time,
    /// The periods between the pieces. Most operations have none, and so allocate nothing.
    pauses: Box<[(Time, Time)]>,
}

impl Placement {
    /// An operation that runs from `start` to `end` in one piece.
    #[inline]
    pub fn new(start: impl Into<Time>, end: impl Into<Time>) -> Self {
        Self { start: start.into(), end: end.into(), pauses: Box::default() }
    }

    /// Sets the periods `(from, to)`, in rising order, in which the operation is paused.
    #[must_use]
    pub fn with_pauses(self, pauses: impl IntoIterator<Item = (Time, Time)>) -> Self {
        Self { pauses: pauses.into_iter().collect(), ..self }
    }

    /// When the operation takes its machine.
    pub fn start(&self) -> Time {
        self.start
    }

    /// When the operation gives its machine back.
    pub fn end(&self) -> Time {
        self.end
    }

    /// Whether the operation pauses over a hole.
    pub fn is_interrupted(&self) -> bool {
        !self.pauses.is_empty()
    }

    /// The periods `(from, to)` in which the machine works on the operation. There is at least one.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = (Time, Time)> + Clone + '_ {
        (0..self.pauses.len() + 1).map(|piece| {
            let from = piece.checked_sub(1).map_or(self.start, |before| self.pauses[before].1);
            (from, self.pauses.get(piece).map_or(self.end, |pause| pause.0))
        })
    }
}
