//! What an operation asks of a machine, and how it takes an interruption.

use std::fmt;

use crate::{Hole, Time};

/// The share α of the work done before a hole that must be done again after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Alpha(Time);

/// A share outside `0..=1`.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("α, the share of work to redo, must lie between 0 and 1, not {0}")]
pub struct AlphaError(f64);

impl Alpha {
    /// The share `alpha`, to 15 decimals.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `alpha` ≤ 1.
    pub fn new(alpha: f64) -> Result<Self, AlphaError> {
        if (0.0..=1.0).contains(&alpha) {
            Ok(Self(Time::nearest(alpha)))
        } else {
            Err(AlphaError(alpha))
        }
    }

    /// The share as a number.
    pub fn as_f64(self) -> f64 {
        self.0.as_f64()
    }
}

/// What becomes of an operation that meets a hole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interruption {
    /// It must lie wholly between two holes (β = 0).
    #[default]
    NonPreemptive,
    /// It pauses and loses nothing (α = 0).
    Resumable,
    /// It pauses and redoes the share α of the work since it last started or resumed.
    SemiResumable(Alpha),
    /// It would have to start over (α = 1), so it is scheduled after the hole.
    NonResumable,
}

impl Interruption {
    /// The share α of interrupted work to redo. It is 1 for work that cannot be interrupted.
    pub fn alpha(self) -> Alpha {
        match self {
            Self::Resumable => Alpha(Time::ZERO),
            Self::SemiResumable(alpha) => alpha,
            Self::NonPreemptive | Self::NonResumable => Alpha(Time::from(1)),
        }
    }

    /// The coefficient β: whether such an operation may lie across `hole`.
    pub fn beta(self, hole: Hole) -> bool {
        self != Self::NonPreemptive && hole.crossable
    }
}

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SemiResumable(alpha) => write!(f, "SemiResumable({})", alpha.0),
            plain => fmt::Debug::fmt(plain, f),
        }
    }
}

/// A processing time p with its kind of interruption, ready for look-ups in a calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Work {
    pub(crate) duration: Time,
    /// 1 − α.
    kept: Time,
}

impl Work {
    /// Work of this length. A length of zero or less needs no machine and takes no time.
    pub fn new(duration: impl Into<Time>, interruption: Interruption) -> Self {
        let duration = duration.into().max(Time::ZERO);
        Self { duration, kept: Time::from(1) - interruption.alpha().0 }
    }

    /// The processing time p.
    #[inline]
    pub fn duration(self) -> Time {
        self.duration
    }

    /// Whether it gains anything by pausing over a crossable hole: α < 1.
    #[inline]
    pub fn can_pause(self) -> bool {
        self.kept > Time::ZERO
    }

    /// Whether pausing over a hole gains anything: β(1 − α) > 0.
    #[inline]
    pub(crate) fn crosses(self, crossable: bool) -> bool {
        crossable & self.can_pause()
    }

    /// How much of `done` survives a pause: (1 − α) × `done`.
    #[inline]
    pub(crate) fn retained(self, done: Time) -> Time {
        done * self.kept.as_f64()
    }

    /// How long to work before a pause so that `retained` survives it.
    #[inline]
    pub(crate) fn needed_to_retain(self, retained: Time) -> Time {
        Time::nearest(retained.as_f64() / self.kept.as_f64())
    }

    /// Whether a pause loses some of the work, but not all.
    #[inline]
    pub(crate) fn is_semi_resumable(self) -> bool {
        Time::ZERO < self.kept && self.kept < Time::from(1)
    }
}
