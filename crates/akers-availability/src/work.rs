//! What an operation asks of a machine, and how it takes an interruption.

use std::fmt;

use ordered_float::OrderedFloat;

use crate::{Hole, Time, fraction};

/// The share α of the work done before a hole that must be done again after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Alpha {
    share: Time,
    kept: Kept,
}

/// The share 1 − α. It is negative where the work that it keeps is rounded up to whole ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Kept(OrderedFloat<f64>);

impl Kept {
    #[inline]
    fn share(self) -> f64 {
        self.0.0.abs()
    }

    #[inline]
    fn of(self, done: Time) -> Time {
        let retained = done * self.share();
        if self.0.0 < 0.0 { Time::unrounded(retained.as_f64().ceil()) } else { retained }
    }
}

/// A share outside `0..=1`.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("α, the share of work to redo, must lie between 0 and 1, not {0}")]
pub struct AlphaError(f64);

impl Alpha {
    const NOTHING: Self = Self { share: Time::ZERO, kept: Kept(OrderedFloat(1.0)) };
    const ALL: Self = Self { share: Time::ONE, kept: Kept(OrderedFloat(0.0)) };

    /// The share `alpha`, to 15 decimals.
    ///
    /// # Errors
    ///
    /// Unless 0 ≤ `alpha` ≤ 1.
    pub fn new(alpha: f64) -> Result<Self, AlphaError> {
        if !(0.0..=1.0).contains(&alpha) {
            return Err(AlphaError(alpha));
        }
        let share = Time::nearest(alpha);
        Ok(Self { share, kept: Kept(OrderedFloat((Time::ONE - share).as_f64())) })
    }

    /// The share as a number.
    pub fn as_f64(self) -> f64 {
        self.share.as_f64()
    }

    /// How much of the work `done` survives a pause: (1 − α) × `done`.
    #[inline]
    pub fn retained(self, done: Time) -> Time {
        self.kept.of(done)
    }

    /// The share for times that are ticks of a [`Grid`](crate::Grid): the fraction that it stands
    /// for. What survives a pause is rounded up to whole ticks, so that ends stay on the grid and
    /// none is later than it should be.
    #[must_use]
    pub fn in_ticks(self) -> Self {
        let kept = fraction::of(self.share).map_or(self.kept.share(), |(p, q)| (q - p) / q);
        Self { kept: Kept(OrderedFloat(-kept)), ..self }
    }
}

/// What becomes of an operation that meets a hole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
            Self::Resumable => Alpha::NOTHING,
            Self::SemiResumable(alpha) => alpha,
            Self::NonPreemptive | Self::NonResumable => Alpha::ALL,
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
            Self::SemiResumable(alpha) => write!(f, "SemiResumable({})", alpha.share),
            plain => fmt::Debug::fmt(plain, f),
        }
    }
}

/// A processing time p with its kind of interruption, ready for look-ups in a calendar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Work {
    pub(crate) duration: Time,
    kept: Kept,
}

impl Work {
    /// Work of this length. A length of zero or less needs no machine and takes no time.
    #[inline]
    pub fn new(duration: impl Into<Time>, interruption: Interruption) -> Self {
        let duration = duration.into().max(Time::ZERO);
        Self { duration, kept: interruption.alpha().kept }
    }

    /// The processing time p.
    #[inline]
    pub fn duration(self) -> Time {
        self.duration
    }

    /// Whether it gains anything by pausing over a crossable hole: α < 1.
    #[inline]
    pub fn can_pause(self) -> bool {
        self.kept.share() > 0.0
    }

    /// Whether pausing over a hole gains anything: β(1 − α) > 0.
    #[inline]
    pub(crate) fn crosses(self, crossable: bool) -> bool {
        crossable & self.can_pause()
    }

    /// How much of `done` survives a pause: (1 − α) × `done`.
    #[inline]
    pub(crate) fn retained(self, done: Time) -> Time {
        self.kept.of(done)
    }

    /// 1 − α.
    #[inline(always)]
    pub(crate) fn kept_share(self) -> f64 {
        self.kept.share()
    }

    /// Whether what survives a pause is rounded up to whole ticks.
    pub(crate) fn rounds_up(self) -> bool {
        self.kept.0.0 < 0.0
    }

    /// How long to work before a pause so that `retained` survives it.
    #[inline]
    pub(crate) fn needed_to_retain(self, retained: Time) -> Time {
        Time::nearest(retained.as_f64() / self.kept.share())
    }

    /// Whether a pause loses some of the work, but not all.
    #[inline]
    pub fn is_semi_resumable(self) -> bool {
        0.0 < self.kept.share() && self.kept.share() < 1.0
    }
}
