//! The points of a network.

use std::fmt;

use akers_model::Time;

use crate::Axis;

/// Why a point is a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum VertexKind {
    /// O: nothing is done.
    Origin,
    /// The corner of an obstacle at which the first job has gone first.
    SouthEast,
    /// The corner of an obstacle at which the second job has gone first.
    NorthWest,
    /// F: everything is done.
    Final,
    /// Temporized networks only: one job stops for a hole, or goes on after one.
    Singular,
    /// Temporized networks only: a point again, after neither job could go on.
    Waiting,
    /// Among movable maintenance only: the first job waits until this date, as for a task.
    FirstHeld,
    /// The same for the second job.
    SecondHeld,
}

impl VertexKind {
    pub(crate) fn held(axis: Axis) -> Self {
        if axis == Axis::X { Self::FirstHeld } else { Self::SecondHeld }
    }

    /// The job that waits for the date of such a vertex, though its own last interval may have ended.
    pub(crate) fn holds(self) -> Option<Axis> {
        match self {
            Self::NorthWest | Self::FirstHeld => Some(Axis::X),
            Self::SouthEast | Self::SecondHeld => Some(Axis::Y),
            Self::Origin | Self::Final | Self::Singular | Self::Waiting => None,
        }
    }
}

/// A point of the plane with its earliest date. It prints as the paper names it, such as `SE(1,2)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Vertex {
    pub(crate) kind: VertexKind,
    pub(crate) done: [u32; 2],
    pub(crate) date: Time,
}

impl Vertex {
    #[inline]
    pub(crate) fn new(kind: VertexKind, done: [usize; 2], date: Time) -> Self {
        Self { kind, done: done.map(|count| count as u32), date }
    }

    /// Why it is a vertex.
    pub fn kind(self) -> VertexKind {
        self.kind
    }

    /// How many operations of each job are done: its coordinates in the unit plane. Singular and
    /// waiting vertices lie in the cell that starts there, at their [point](crate::Network::point).
    pub fn position(self) -> [usize; 2] {
        self.done.map(|count| count as usize)
    }

    /// The earliest date h(v). For a final point that no path reaches it is [`Time::NEVER`].
    pub fn date(self) -> Time {
        self.date
    }
}

impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = self.done;
        match self.kind {
            VertexKind::Origin => f.write_str("O"),
            VertexKind::Final => f.write_str("F"),
            VertexKind::SouthEast => write!(f, "SE({x},{})", y + 1),
            VertexKind::NorthWest => write!(f, "NW({},{y})", x + 1),
            VertexKind::Singular => write!(f, "singular({},{})", x + 1, y + 1),
            VertexKind::FirstHeld | VertexKind::SecondHeld => {
                write!(f, "held({},{})", x + 1, y + 1)
            }
            VertexKind::Waiting => write!(f, "waiting({},{})", x + 1, y + 1),
        }
    }
}
