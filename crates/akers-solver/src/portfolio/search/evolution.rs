//! Spending a budget on generations of an elite pool.

use fastrand::Rng;

use super::slack_crews::OnMachines;
use super::{MOST_MOVES, Search};
use crate::construct::{random_plan, repair};
use crate::portfolio::strategy::Shares;
use crate::search::Run;
use crate::search::memetic::{pool, relink};
use crate::search::tabu::{self, SoftHoles, Softened};

const FEWEST_MOVES: u64 = 500;
/// A larger budget goes in equal parts to more members, longer searches and more generations: each
/// grows as the cube root of the moves for each activity.
const PAIRS_OF_MEMBERS_PER_ROOT: f64 = 0.22;
/// Under a sum, longer searches do better than more generations.
const GENERATIONS_PER_ROOT: f64 = 2.0;
const GENERATIONS_PER_ROOT_UNDER_A_SUM: f64 = 1.0;
const MOST_MEMBERS: usize = 32;
const FEWEST_GENERATIONS: f64 = 8.0;
/// A random start is worth it only if the search has this many moves for each activity to mend it.
const MOVES_TO_MEND: u64 = 8;
/// With fewer moves for each activity than this, a pool would not catch up with an earlier plan. The
/// searches then go on from the best plan, and share it after each of so many parts of the moves.
const WARM_MOVES_PER_ACTIVITY: u64 = 500;
const WARM_ROUNDS: u64 = 16;
/// At first, members must lie this share of their mean distance apart. It shrinks to nothing with
/// the budget, so that short and long runs both converge at the end.
const FIRST_SEPARATION: f64 = 0.5;

impl Search<'_> {
    pub(super) fn evolve(&mut self, shop: &OnMachines<'_>) {
        let problem = shop.problem();
        let expected = self.warm_up(self.budget.width(2), |_, start, run: Run<'_>, rng| {
            let (plan, made) = tabu::search(problem, shop.relax(start), run, rng);
            (shop.restored(plan), made)
        });
        if self.is_over() {
            return;
        }
        let soft = SoftHoles::new(problem, &self.incumbent.plan);
        let softened = soft.as_ref().map(|soft| Softened::new(problem, soft));
        let search = |_, start, run: Run<'_>, rng| {
            let start = shop.relax(start);
            let start = if problem.tasks.len() > 0 { repair(problem, start) } else { start };
            let (plan, made) = match &softened {
                Some(softened) => softened.search(&start, run, rng),
                None => tabu::search(problem, start, run, rng),
            };
            (shop.restored(plan), made)
        };
        if self.is_warm && expected < WARM_MOVES_PER_ACTIVITY * problem.size() as u64 {
            self.prover_share = self.prover_share.min(Shares::BEYOND_PROOF.prover);
            while !self.is_over() {
                self.go_on_from_best(
                    self.budget.width(2),
                    (expected / WARM_ROUNDS).max(FEWEST_MOVES),
                    search,
                );
            }
        }
        let (size, moves) = self.pool_shape(expected);

        let (first, from_nothing) =
            (self.incumbent.plan.clone(), moves > MOVES_TO_MEND * problem.size() as u64);
        let start = |index, rng: &mut Rng, _: &dyn Fn() -> bool| {
            if index > 0 && from_nothing { random_plan(problem, rng) } else { first.clone() }
        };
        let mut members = self.generation(size, moves, search, start);
        let separation = pool::spread(&members) * FIRST_SEPARATION;
        while !self.is_over() {
            let child = |index, rng: &mut Rng, stop: &dyn Fn() -> bool| {
                let guide = (index + rng.usize(1..size)) % size;
                relink(problem, &members[index], &members[guide], rng, stop)
            };
            let children = self.generation(size, moves, search, child);
            members.extend(children);
            members = pool::select(members, size, (separation * self.budget.share_left()) as u64);
        }
    }

    /// The number of members, and the moves of each search.
    fn pool_shape(&self, expected: u64) -> (usize, u64) {
        let for_tabu = expected as f64 / (1.0 + self.prover_share);
        let per_root = if self.problem.objective.is_sum() {
            GENERATIONS_PER_ROOT_UNDER_A_SUM
        } else {
            GENERATIONS_PER_ROOT
        };
        let root = (for_tabu / self.problem.size() as f64).cbrt();
        let pairs = (root * PAIRS_OF_MEMBERS_PER_ROOT) as usize;
        let size = self.budget.width((2 * pairs).clamp(2, MOST_MEMBERS));
        let moves = for_tabu / size as f64 / (root * per_root).max(FEWEST_GENERATIONS);
        (size, (moves as u64).clamp(FEWEST_MOVES, MOST_MOVES))
    }
}
