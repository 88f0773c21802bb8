//! Under a maximum, tabu search in windows of time, several at once. A move then dates only its window.
//!
//! The searches start short, and get longer and wider each time that the plan has been covered. So
//! a small budget gets all over the plan, and a large one still goes deep.

use std::ops::Range;

use akers_model::Time;
use fastrand::Rng;
use rayon::prelude::*;

use super::slack_crews::OnMachines;
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::portfolio::budget::Budget;
use crate::problem::{Cost, Problem, time};
use crate::search::decomposition::{Decomposition, Window};
use crate::search::{Run, tabu};

/// At first a window has so many activities for each machine, and at least so many in all.
const ACTIVITIES_PER_MACHINE: f64 = 13.0;
const FEWEST_ACTIVITIES: f64 = 150.0;
/// Each round's size is drawn within this factor, so that edges do not fall where they did.
const SIZE_SPREAD: f64 = 1.2;
/// Cutting the windows and judging the results takes about as long as so many moves on the whole shop.
const MOVES_PER_ROUND: u64 = 10;
/// Each time that the plan has been covered twice, a search gets so many more moves.
const MOVES: f64 = 300.0;
/// Beyond so many moves for each activity, the window grows with them.
const MOVES_PER_ACTIVITY: f64 = 4.0;
/// A window gains only as much as all paths through it allow, so the plan must keep changing. A
/// result may be worse by about this share of the mean processing time at first, and by nothing at
/// the end of the budget.
const HEAT: f64 = 0.2;

/// Improves the incumbent until the budget is spent, or a window would be half of the shop or hold
/// a whole critical path.
pub(super) fn search(
    shop: &OnMachines<'_>,
    incumbent: &mut Incumbent,
    budget: &mut Budget<'_>,
    rng: &mut Rng,
) {
    let problem = shop.problem();
    let (total, mut covered, mut turn) = (problem.size() as f64, 0.0, rng.f64());
    let machines = problem.machines.values().iter().filter(|one| !one.modes.is_empty()).count();
    let least = (ACTIVITIES_PER_MACHINE * machines as f64).max(FEWEST_ACTIVITIES).min(total / 4.0);
    let length = problem.ids().iter().map(|id| problem.shortest(id).as_f64()).sum::<f64>() / total;
    let mut present = shop.relax(incumbent.plan.clone());
    while !(incumbent.is_settled() || budget.is_spent()) {
        let moves = MOVES * (1.0 + covered / 2.0);
        let size = least.max(moves / MOVES_PER_ACTIVITY);
        if size > total / 2.0 {
            break;
        }
        let size = size * SIZE_SPREAD.powf(2.0 * rng.f64() - 1.0);
        let count = budget.width(2);
        // In moves on the whole shop.
        let effort = (moves * size / total).max(MOVES_PER_ROUND as f64);
        let effort =
            budget.moves.map_or(effort, |_| effort.min(budget.moves_left() as f64 / count as f64));
        let decomposition = Decomposition::new(problem, present);
        let (stretch, before) = (decomposition.stretch(), incumbent.plan.cost);
        let span = stretch.len() as f64;
        // Moves on the whole shop then date as little, and need no cutting.
        if span < size {
            break;
        }
        // Each window overlaps the one before, whose slack it can use.
        turn += 0.4 * size / span;
        let task = |index: usize| {
            let point = (turn + index as f64 / count as f64).fract();
            // The two ends of the stretch get as much as the rest.
            let way = span - (size as usize / 2) as f64;
            let first =
                ((stretch.start as f64 + point * way) as usize).saturating_sub(size as usize / 4);
            let first = first.min(problem.size() - size as usize);
            (first..first + size as usize, rng.fork())
        };
        let tasks: Vec<_> = (0..count).map(task).collect();
        let allowance = time(-HEAT * length * budget.share_left() * (1.0 - rng.f64()).ln());
        let round = Round { problem, decomposition: &decomposition, allowance };
        let search = |task| round.search(task, (effort * total / size).ceil() as u64, budget);
        let (works, results): (Vec<u64>, Vec<_>) =
            tasks.into_par_iter().with_max_len(1).map(search).unzip();
        budget.made += works.into_iter().sum::<u64>() / problem.size() as u64 + MOVES_PER_ROUND;
        present = round.merge(results.into_iter().flatten().collect(), |plan| {
            if plan.cost < incumbent.plan.cost {
                incumbent.offer(&shop.restored(plan.clone()));
            }
        });
        // After a gain the critical path may lie elsewhere.
        covered += count as f64 * size / if incumbent.plan.cost < before { total } else { span };
        budget.report(incumbent);
    }
}

/// A window's new plan, and the whole plan with it.
struct Found<'a> {
    window: Window<'a>,
    own: Plan,
    whole: Plan,
}

struct Round<'a, 'b> {
    problem: &'a Problem<'a>,
    decomposition: &'b Decomposition<'a>,
    /// How much worse a plan may be than the one that it replaces.
    allowance: Time,
}

impl<'a> Round<'a, '_> {
    fn accepts(&self, new: Cost, old: Cost) -> bool {
        new <= old || (new.overrun == old.overrun && new.value <= old.value + self.allowance)
    }

    /// Also returns how many activities it has dated.
    fn search(
        &self,
        (places, rng): (Range<usize>, Rng),
        moves: u64,
        budget: &Budget<'_>,
    ) -> (u64, Option<Found<'a>>) {
        let (window, plan) = (self.decomposition.window(places), self.decomposition.plan());
        let floor = -Time::NEVER;
        let run = Run { moves, floor, stop: &|| budget.control.should_stop() };
        let (own, made) = tabu::diversify(&window.problem, window.plan.clone(), run, rng);
        let is_new = own.order != window.plan.order || own.modes != window.plan.modes;
        let whole = (is_new && self.accepts(own.cost, window.plan.cost))
            .then(|| window.put_back(&own, self.problem, plan))
            .filter(|whole| self.accepts(whole.cost, plan.cost));
        (made * window.problem.size() as u64, whole.map(|whole| Found { window, own, whole }))
    }

    /// The best result, with each further one that lies apart and is still accepted: two windows
    /// may have counted on the same slack.
    fn merge(&self, mut results: Vec<Found<'_>>, mut offer: impl FnMut(&Plan)) -> Plan {
        results.sort_by_key(|found| found.whole.cost);
        let mut results = results.into_iter();
        let Some(best) = results.next() else { return self.decomposition.plan().clone() };
        let (mut merged, mut taken) = (best.whole, vec![best.window.places]);
        offer(&merged);
        for Found { window, own, .. } in results {
            let Range { start, end } = window.places;
            if taken.iter().all(|other| other.end <= start || end <= other.start) {
                let plan = window.put_back(&own, self.problem, &merged);
                if self.accepts(plan.cost, merged.cost) {
                    offer(&plan);
                    merged = plan;
                    taken.push(start..end);
                }
            }
        }
        merged
    }
}
