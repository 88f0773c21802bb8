//! An activity's end from its start, through the holes.

use super::monotone::Monotone;
use crate::problem::{ModeId, Problem};
use crate::timing::Memo;

#[derive(Clone)]
pub(super) struct EarliestEnd<'a> {
    problem: &'a Problem<'a>,
    mode: ModeId,
    ends: Memo,
    starts: Memo,
}

impl<'a> EarliestEnd<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, mode: ModeId) -> Self {
        Self { problem, mode, ends: Memo::default(), starts: Memo::default() }
    }
}

impl Monotone for EarliestEnd<'_> {
    #[inline]
    fn image(&mut self, start: i64) -> i64 {
        let dates = self.problem.dates;
        let ready = dates.member(start);
        let end = self.ends.end(self.problem, || self.mode, ready);
        dates.floor(if end.is_finite() { end } else { self.problem.proved_end(self.mode, ready) })
    }

    #[inline]
    fn preimage(&mut self, end: i64) -> Option<i64> {
        let dates = self.problem.dates;
        Some(dates.floor(self.starts.last_ready(self.problem, self.mode, dates.member(end))?))
    }
}
