//! y ≥ f(x) for a function that never falls: the shape of both a calendar and a cost.

use crate::cp::literal::{Literal, Var, View};
use crate::cp::trail::{Cause, Conflict, Trail};
use crate::problem::Lattice;

/// A function on the indices of lattices, with its exact inverse.
pub(super) trait Monotone {
    /// f(x); [`Lattice::FAR`] where x is not allowed at all.
    fn image(&mut self, x: i64) -> i64;
    /// The last x with f(x) ≤ `y`, if that can be told.
    fn preimage(&mut self, y: i64) -> Option<i64>;
}

#[derive(Clone)]
pub(super) struct Link<F> {
    pub(super) x: View,
    pub(super) y: Var,
    pub(super) function: F,
}

impl<F: Monotone> Link<F> {
    /// After x has risen.
    #[inline]
    pub(super) fn forward(&mut self, trail: &mut Trail, cause: Cause) -> Result<(), Conflict> {
        let (low, _) = trail.range(self.x);
        match self.function.image(low) {
            Lattice::FAR => trail.set(self.x.at_most(low - 1), Cause::Fact),
            y => trail.set(self.y.at_least(y), cause),
        }
    }

    /// After y has fallen.
    #[inline]
    pub(super) fn backward(&mut self, trail: &mut Trail, cause: Cause) -> Result<(), Conflict> {
        let limit = Some(trail.high(self.y)).filter(|&high| high < Lattice::FAR / 2);
        limit
            .and_then(|y| self.function.preimage(y))
            .map_or(Ok(()), |x| trail.set(self.x.at_most(x), cause))
    }

    /// Whether `premise`, on one of x and y, gives `literal`, on the other.
    pub(super) fn gives(&mut self, premise: Literal, literal: Literal) -> bool {
        if literal.var == self.y {
            self.function.image(premise.value + self.x.offset) >= literal.value
        } else {
            let last = self.function.preimage(-premise.value);
            last.is_some_and(|last| self.x.at_most(last).value >= { literal.value })
        }
    }

    /// The weakest literal that gives `literal`, so that one explanation covers every date that
    /// leads into the same hole. `known` is the literal that it was drawn from.
    #[inline]
    pub(super) fn explain(
        &mut self,
        literal: Literal,
        known: impl FnOnce(Var) -> Literal,
    ) -> Literal {
        if literal.var == self.y {
            let last = self.function.preimage(literal.value - 1);
            last.map_or_else(|| known(self.x.var), |last| self.x.at_least(last + 1))
        } else {
            let first_beyond = 1 - literal.value + self.x.offset;
            match self.function.image(first_beyond) {
                Lattice::FAR => known(-self.y),
                y => self.y.at_most(y - 1),
            }
        }
    }
}
