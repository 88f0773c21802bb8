//! The state of one tabu search, and what an evaluator of moves does with it.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::neighbourhood::{Neighbourhood, Shift};
use super::tabu_list::TabuList;
use super::transfer::Transfers;
use crate::plan::Plan;
use crate::problem::Cost;
use crate::timing::Move;
use crate::timing::Timetable;

pub(super) struct Walk<'a> {
    pub(super) timetable: Timetable<'a>,
    /// That of the timetable.
    pub(super) cost: Cost,
    pub(super) moves: Neighbourhood,
    pub(super) transfers: Transfers,
    pub(super) tabu: TabuList,
    pub(super) rng: Rng,
    pub(super) best: Plan,
    /// How many activities have been dated, or work that takes as long.
    pub(super) work: u64,
}

/// A move of the neighbourhood: along a machine, or to another.
#[derive(Clone, Copy)]
pub(super) enum Candidate {
    Shift(Shift),
    Transfer(Move),
}

impl Walk<'_> {
    #[inline]
    pub(super) fn step(&self, candidate: Candidate) -> Move {
        match candidate {
            Candidate::Shift(shift) => self.moves.step(&self.timetable, shift),
            Candidate::Transfer(step) => step,
        }
    }

    #[inline]
    pub(super) fn is_tabu(&self, candidate: Candidate) -> bool {
        match candidate {
            Candidate::Shift(shift) => self.tabu.forbids(&self.moves, shift),
            Candidate::Transfer(step) => self.tabu.forbids_mode(step.mode),
        }
    }
}

/// A way to tell good moves from bad ones.
pub(super) trait Evaluator {
    /// A reversed order stays tabu for this many moves, drawn afresh each time.
    const TENURE: RangeInclusive<u64>;

    /// To be called at the start, and for each new best plan.
    fn aim(&mut self, _: &mut Walk<'_>) {}

    /// Fills the walk's neighbourhood, and chooses from it.
    fn choose(&mut self, walk: &mut Walk<'_>) -> Option<Candidate>;

    /// To be called after each move, with what [`Timetable::apply`] has returned.
    fn moved(&mut self, _: &mut Walk<'_>, _position: usize) {}
}
