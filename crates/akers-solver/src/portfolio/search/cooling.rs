//! Spending a budget on walks under simulated annealing.

use std::sync::{Mutex, PoisonError};

use fastrand::Rng;

use super::{MOST_MOVES, Search};
use crate::plan::Plan;
use crate::search::memetic::pool::Member;
use crate::search::{Cooling, Run};

/// A walk is told so many times how much of the budget is left.
const COOLING_STEPS: f64 = 60.0;
const FEWEST_COOLING_MOVES: u64 = 100;
/// The walks share their best plan after each so many rounds, in a small shop once this share of the budget is left.
const ROUNDS_APART: u32 = 3;
const SHARED_FROM: f64 = 0.3;

impl Search<'_> {
    /// Each search keeps its own walk, and cools as the budget is spent. Now and then all go on from
    /// the best plan, though in a small shop not before each has found its own way.
    pub(super) fn cool<C: Cooling>(&mut self, new: impl Fn(&Plan) -> C) {
        let count = self.budget.width(if self.traits.is_large || self.budget.moves.is_none() {
            1
        } else {
            2
        });
        let mut bests = vec![self.incumbent.plan.clone(); count];
        let walks: Vec<_> = bests.iter().map(|plan| Mutex::new(new(plan))).collect();
        let walk = |index: usize| walks[index].lock().unwrap_or_else(PoisonError::into_inner);
        let at = |share_left| {
            move |index, best, run: Run<'_>, rng| walk(index).run(best, run, share_left, rng)
        };
        let expected = self.warm_up(count, at(0.0)) as f64 / (1.0 + self.prover_share);
        let moves = ((expected / count as f64 / COOLING_STEPS) as u64)
            .clamp(FEWEST_COOLING_MOVES, MOST_MOVES);
        for round in 1_u32.. {
            let (share_left, own) =
                (self.budget.share_left(), |index: usize, _: &mut Rng, _: &dyn Fn() -> bool| {
                    bests[index].clone()
                });
            let members = self.generation(count, moves, at(share_left), own);
            if self.is_over() {
                break;
            }
            let is_shared =
                round % ROUNDS_APART == 0 && (self.traits.is_large || share_left < SHARED_FROM);
            for (index, Member { plan, .. }) in members.into_iter().take(count).enumerate() {
                bests[index] = plan;
                if is_shared && self.incumbent.plan.cost < bests[index].cost {
                    bests[index].clone_from(&self.incumbent.plan);
                    walk(index).go_on_from(&bests[index]);
                }
            }
        }
    }
}
