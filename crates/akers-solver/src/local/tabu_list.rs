//! The orders that the search may not restore for a while.

use super::neighbourhood::{Neighbourhood, Shift};
use crate::problem::{ActivityId, Id, Problem, Table};

/// The list has no more entries than this, whatever the size of the shop.
const MOST_ENTRIES: usize = 1 << 20;

pub(super) struct TabuList {
    /// For each activity a row, with the move from which it may go before each other one again.
    until: Vec<u64>,
    /// Each activity's column. On very busy resources some share one, which only forbids more.
    column: Table<ActivityId, u32>,
    width: usize,
    now: u64,
}

impl TabuList {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        let lists = problem.resources.values().iter().map(|resource| &resource.modes);
        let busiest = lists.clone().map(Vec::len).max().unwrap_or_default();
        let width = busiest.min(MOST_ENTRIES / problem.size()).max(1);
        let mut column = problem.per_activity(0);
        for (rank, &mode) in lists.flat_map(|modes| modes.iter().enumerate()) {
            column[problem.modes[mode].activity] = (rank % width) as u32;
        }
        Self { until: vec![0; column.values().len() * width], column, width, now: 0 }
    }

    #[inline]
    fn slot(&self, first: ActivityId, second: ActivityId) -> usize {
        first.index() * self.width + self.column[second] as usize
    }

    #[inline]
    pub(super) fn forbids(&self, moves: &Neighbourhood, shift: Shift) -> bool {
        moves
            .new_orders(shift)
            .any(|(first, second)| self.until[self.slot(first, second)] > self.now)
    }

    /// Forbids taking `shift` back for `tenure` moves.
    pub(super) fn record(&mut self, moves: &Neighbourhood, shift: Shift, tenure: u64) {
        let until = self.now + tenure;
        for (first, second) in moves.new_orders(shift) {
            let slot = self.slot(second, first);
            self.until[slot] = until;
        }
    }

    pub(super) fn advance(&mut self) {
        self.now += 1;
    }
}
