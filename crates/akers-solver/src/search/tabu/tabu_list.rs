//! The orders and the modes that the search may not restore for a while.

use super::neighbourhood::{Neighbourhood, Shift};
use crate::problem::{ActivityId, Id, ModeId, Problem, Table};

/// The list has no more entries than this, whatever the size of the shop.
const MOST_ENTRIES: usize = 1 << 20;

pub(super) struct TabuList {
    /// For each activity a row, with the move from which it may go before each other one again.
    until: Vec<u64>,
    /// Each activity's column. On very busy machines some share one, which only forbids more.
    column: Table<ActivityId, u32>,
    width: usize,
    /// The move from which each mode may be taken again. Empty where no activity has a choice.
    modes_until: Table<ModeId, u64>,
    now: u64,
}

impl TabuList {
    pub(super) fn new(problem: &Problem<'_>) -> Self {
        let (mut column, mut modes_until) = (problem.per_activity(0), Table::default());
        if problem.has_choice() {
            // Any two may meet.
            problem.ids().iter().for_each(|id| column[id] = id.index() as u32);
            modes_until = problem.modes.map(|_| 0);
        } else {
            let lists = problem.machines.values().iter().map(|machine| &machine.modes);
            for (rank, &mode) in lists.flat_map(|modes| (0..).zip(modes)) {
                column[problem.modes[mode].activity] = rank;
            }
        }
        let wanted = column.values().iter().max().map_or(0, |&last| last as usize) + 1;
        let width = wanted.min(MOST_ENTRIES / problem.size()).max(1);
        column.values_mut().iter_mut().for_each(|column| *column %= width as u32);
        Self { until: vec![0; column.values().len() * width], column, width, modes_until, now: 0 }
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

    #[inline]
    pub(super) fn forbids_mode(&self, mode: ModeId) -> bool {
        self.modes_until[mode] > self.now
    }

    /// Forbids going back to `mode` for `tenure` moves.
    pub(super) fn record_mode(&mut self, mode: ModeId, tenure: u64) {
        self.modes_until[mode] = self.now + tenure;
    }

    pub(super) fn advance(&mut self) {
        self.now += 1;
    }
}
