//! Tabu search in windows of time, several at once. A move then dates only its window.
//!
//! The searches start short, and get longer and wider each time that the plan has been covered. So
//! a small budget gets all over the plan, and a large one still goes deep.

use std::ops::Range;

use akers_model::Time;
use fastrand::Rng;
use rayon::prelude::*;

use super::budget::Budget;
use crate::cp::Prover;
use crate::incumbent::Incumbent;
use crate::local::{Panorama, Run, Window, improve, leave};
use crate::plan::Plan;
use crate::problem::{Cost, Problem, time};

/// At first a window has so many activities for each resource, and at least so many in all.
const ACTIVITIES_PER_RESOURCE: f64 = 13.0;
const FEWEST_ACTIVITIES: f64 = 150.0;
/// Each round's size is drawn within this factor, so that edges do not fall where they did.
const SIZE_SPREAD: f64 = 1.2;
/// Cutting the windows and judging the results takes about as long as so many moves on the whole shop.
const MOVES_PER_ROUND: u64 = 10;
/// No window proves anything, or sees the load of a machine over the whole plan. So this share of the
/// budget is left where the prover runs, and under a maximum with a choice of machines.
const LEFT_FOR_THE_WHOLE: f64 = 0.65;
/// Turns by this share fall evenly on a circle, however many there are.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// How the windows are searched, for one kind of objective.
struct Manner {
    /// Each time that the plan has been covered twice, a search gets so many more moves.
    moves: f64,
    /// Beyond so many moves for each activity, the window grows with them.
    moves_per_activity: f64,
    /// The most windows in one round.
    most_at_once: usize,
    /// A result may be worse by about this share of the mean processing time at first, and by
    /// nothing at the end of the budget.
    heat: f64,
}

impl Manner {
    /// A window gains only as much as all paths through it allow. So the plan must keep changing,
    /// and windows at once must lie far apart.
    const UNDER_A_MAXIMUM: Self =
        Self { moves: 300.0, moves_per_activity: 4.0, most_at_once: 2, heat: 0.2 };
    const UNDER_A_SUM: Self =
        Self { moves: 15.0, moves_per_activity: 1.5, most_at_once: 6, heat: 0.0 };
}

/// Improves the incumbent until the budget is spent, or a window would be half of the shop or hold
/// a whole critical path.
pub(super) fn search(
    problem: &Problem<'_>,
    incumbent: &mut Incumbent,
    budget: &mut Budget<'_>,
    rng: &mut Rng,
) {
    let is_sum = problem.objective.is_sum();
    let manner = if is_sum { Manner::UNDER_A_SUM } else { Manner::UNDER_A_MAXIMUM };
    let needs_whole = (problem.has_choice() && !is_sum) || Prover::supports(problem);
    let (total, mut covered, mut turn) = (problem.size() as f64, 0.0, rng.f64());
    let resources = problem.resources.values().iter().filter(|one| !one.modes.is_empty()).count();
    let least =
        (ACTIVITIES_PER_RESOURCE * resources as f64).max(FEWEST_ACTIVITIES).min(total / 4.0);
    let length = problem.ids().iter().map(|id| problem.shortest(id).as_f64()).sum::<f64>() / total;
    let mut present = incumbent.plan.clone();
    while !(incumbent.is_settled() || budget.is_spent() || problem.has_fault()) {
        let moves = manner.moves * (1.0 + covered / 2.0);
        let size = least.max(moves / manner.moves_per_activity);
        if size > total / 2.0 || (needs_whole && budget.share_left() < LEFT_FOR_THE_WHOLE) {
            break;
        }
        let size = size * SIZE_SPREAD.powf(2.0 * rng.f64() - 1.0);
        let count = budget.width(((total / size / 8.0) as usize * 2).clamp(2, manner.most_at_once));
        // In moves on the whole shop.
        let effort = (moves * size / total).max(MOVES_PER_ROUND as f64);
        let effort =
            budget.moves.map_or(effort, |_| effort.min(budget.moves_left() as f64 / count as f64));
        let panorama = Panorama::new(problem, present);
        let (stretch, worth, before) = (panorama.stretch(), panorama.worth(), incumbent.plan.cost);
        let span = stretch.len() as f64;
        // Moves on the whole shop then date as little, and need no cutting.
        if span < size {
            break;
        }
        // Under a maximum each window overlaps the one before, whose slack it can use.
        turn += if is_sum { GOLDEN } else { 0.4 * size / span };
        let task = |index: usize| {
            let point = (turn + index as f64 / count as f64).fract();
            let first = first_place(&stretch, size as usize, &worth, point, rng);
            let first = first.min(problem.size() - size as usize);
            (first..first + size as usize, rng.fork())
        };
        let tasks: Vec<_> = (0..count).map(task).collect();
        let allowance = time(-manner.heat * length * budget.share_left() * (1.0 - rng.f64()).ln());
        let round = Round { problem, panorama: &panorama, allowance, may_leave: manner.heat > 0.0 };
        let search = |task| round.search(task, (effort * total / size).ceil() as u64, budget);
        let (works, results): (Vec<u64>, Vec<_>) =
            tasks.into_par_iter().with_max_len(1).map(search).unzip();
        budget.made += works.into_iter().sum::<u64>() / problem.size() as u64 + MOVES_PER_ROUND;
        present = round.merge(results.into_iter().flatten().collect(), incumbent);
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
    panorama: &'b Panorama<'a>,
    /// How much worse a plan may be than the one that it replaces.
    allowance: Time,
    may_leave: bool,
}

impl<'a> Round<'a, '_> {
    fn accepts(&self, new: Cost, old: Cost) -> bool {
        new <= old
            || (self.may_leave
                && new.overrun == old.overrun
                && new.value <= old.value + self.allowance)
    }

    /// Also returns how many activities it has dated.
    fn search(
        &self,
        (places, rng): (Range<usize>, Rng),
        moves: u64,
        budget: &Budget<'_>,
    ) -> (u64, Option<Found<'a>>) {
        let (window, plan) = (self.panorama.window(places), self.panorama.plan());
        let floor = if self.problem.objective.is_sum() { Time::ZERO } else { -Time::NEVER };
        let run = Run { moves, floor, stop: &|| budget.control.should_stop() };
        let search = if self.may_leave { leave } else { improve };
        let (own, made) = search(&window.problem, window.plan.clone(), run, rng);
        let is_new = own.order != window.plan.order || own.modes != window.plan.modes;
        let whole = (is_new && self.accepts(own.cost, window.plan.cost))
            .then(|| window.put_back(&own, self.problem, plan))
            .filter(|whole| self.accepts(whole.cost, plan.cost));
        (made * window.problem.size() as u64, whole.map(|whole| Found { window, own, whole }))
    }

    /// The best result, with each further one that lies apart and is still accepted: two windows
    /// may have counted on the same slack.
    fn merge(&self, mut results: Vec<Found<'_>>, incumbent: &mut Incumbent) -> Plan {
        results.sort_by_key(|found| found.whole.cost);
        let mut results = results.into_iter();
        let Some(best) = results.next() else { return self.panorama.plan().clone() };
        let (mut merged, mut taken) = (best.whole, vec![best.window.places]);
        incumbent.offer(&merged);
        for Found { window, own, .. } in results {
            let Range { start, end } = window.places;
            if taken.iter().all(|other| other.end <= start || end <= other.start) {
                let plan = window.put_back(&own, self.problem, &merged);
                if self.accepts(plan.cost, merged.cost) {
                    incumbent.offer(&plan);
                    merged = plan;
                    taken.push(start..end);
                }
            }
        }
        merged
    }
}

/// Where a window of `size` starts, at `point` of the way through all `worth`, or else through `stretch`.
fn first_place(
    stretch: &Range<usize>,
    size: usize,
    worth: &[(usize, f64)],
    point: f64,
    rng: &mut Rng,
) -> usize {
    let mut left = point * worth.iter().map(|&(_, worth)| worth).sum::<f64>();
    let reached = worth.iter().find(|&&(_, worth)| {
        left -= worth;
        left <= 0.0
    });
    match reached {
        // What makes a job late lies before its end.
        Some(&(place, _)) => place.saturating_sub(size / 10 + rng.usize(..size)),
        // Its two ends get as much as the rest.
        None => {
            let way = stretch.len() as f64 - (size / 2) as f64;
            ((stretch.start as f64 + point * way) as usize).saturating_sub(size / 4)
        }
    }
}
