//! The cost of an activity's end.

use super::monotone::Monotone;
use crate::problem::{Lattice, Term};

#[derive(Clone)]
pub(super) struct CostOfEnd<'a> {
    pub(super) term: Term<'a>,
    pub(super) dates: Lattice,
    pub(super) values: Lattice,
}

impl Monotone for CostOfEnd<'_> {
    #[inline]
    fn image(&mut self, end: i64) -> i64 {
        self.values.floor(self.term.cost(self.dates.member(end)))
    }

    #[inline]
    fn preimage(&mut self, cost: i64) -> Option<i64> {
        Some(self.dates.floor(self.term.last_end(self.values.member(cost))))
    }
}
