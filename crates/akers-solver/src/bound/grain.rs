//! Rounding outward, for bounds on problems whose times round.

use akers_model::Time;

use crate::problem::time;

/// A power of ten whose multiples add up without rounding.
///
/// A bound adds the same lengths as a schedule in another order, and could come out a last digit
/// higher. But rounding never crosses a number that it holds exactly. So a bound on lengths that
/// are first cut down to multiples of the grain stays true however a schedule's own sums round.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Grain(Option<Time>);

impl Grain {
    /// For whole ticks, which are left as they are.
    pub(crate) const EXACT: Self = Self(None);

    /// For sums of up to ten times `size`.
    pub(super) fn for_size(size: Time) -> Self {
        Self(Some((size * 10.0).resolution()))
    }

    #[inline]
    pub(crate) fn down(self, number: Time) -> Time {
        let Some(grain) = self.0.filter(|_| number.is_finite() && !number.is_whole()) else {
            return number;
        };
        let nearest = time((number.as_f64() / grain.as_f64()).round() * grain.as_f64());
        if nearest > number { nearest - grain } else { nearest }
    }

    #[inline]
    pub(super) fn up(self, number: Time) -> Time {
        -self.down(-number)
    }
}
