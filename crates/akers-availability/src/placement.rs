//! Where an operation lies in time.

use std::fmt;
use std::str::FromStr;

use crate::{ParseTimeError, Time};

/// The start, the end and the pieces of one operation. It prints as its pieces, and is parsed from them.
///
/// ```
/// use akers_availability::Placement;
///
/// let paused = Placement::new(0, 6).with_pauses([(4.into(), 5.into())]);
/// assert_eq!(paused.to_string(), "0..4 + 5..6");
/// assert_eq!("0..4 + 5..6".parse(), Ok(paused));
/// ```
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

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces().enumerate().try_for_each(|(index, (from, to))| {
            write!(f, "{}{from}..{to}", if index > 0 { " + " } else { "" })
        })
    }
}

/// A text that is no [`Placement`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ParsePlacementError {
    /// It is not made of pieces, or their times are infinite or fall.
    #[error("expected pieces in rising order, as in 0..4 + 5..6, found {0:?}")]
    Pieces(String),
    /// A piece starts or ends at no time.
    #[error(transparent)]
    Time(#[from] ParseTimeError),
}

impl FromStr for Placement {
    type Err = ParsePlacementError;

    fn from_str(text: &str) -> Result<Self, ParsePlacementError> {
        let (wrong, mut edges) = (|| ParsePlacementError::Pieces(text.into()), Vec::<Time>::new());
        for piece in text.split(" + ") {
            let (from, to) = piece.split_once("..").ok_or_else(wrong)?;
            edges.extend([from.parse::<Time>()?, to.parse()?]);
        }
        match &edges[..] {
            &[start, ref pauses @ .., end]
                if edges.is_sorted() && start.is_finite() && end.is_finite() =>
            {
                Ok(Self::new(start, end)
                    .with_pauses(pauses.chunks(2).map(|pause| (pause[0], pause[1]))))
            }
            _ => Err(wrong()),
        }
    }
}
