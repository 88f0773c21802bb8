//! What goes before the pool in a large shop, where single moves on all of it would be too slow.

use fastrand::Rng;
use rayon::prelude::*;

use super::budget::{Budget, moves_of_prover, prover_work};
use super::windows;
use crate::cp::{self, Prover};
use crate::incumbent::Incumbent;
use crate::local::{Capacity, Fluid, needs_annealing};
use crate::problem::Problem;
use crate::timing::Alone;

/// From this many activities on a shop is large. A move under a sum costs more.
const LARGE: usize = 2000;
const LARGE_UNDER_A_SUM: usize = 800;
/// From this many jobs on, and so many for each activity of one, a sum depends most on their order.
const MANY_JOBS: usize = 20;
const JOBS_PER_LINK: f64 = 2.5;
/// The most of the budget that goes to trial values just above the bound, and to the order of jobs.
const PROBE_SHARE: f64 = 0.2;
const FLUID_SHARE: f64 = 0.15;
/// The order of jobs is annealed for at most so many steps a job, once with each margin.
const STEPS_PER_JOB: usize = 200;
const MARGINS: [f64; 2] = [1.0, 2.0];
/// Similar orders are dispatched with unlike luck, so one is tried at each of these heats.
const SAMPLES: [f64; 6] = [0.5, 0.4, 0.3, 0.2, 0.1, 0.0];
/// So many loads are dated in the time that a move under a sum takes for one activity.
const LOADS_PER_DATE: u64 = 5;
/// How often it looks at the budget.
const STEPS_BETWEEN_POLLS: usize = 16;

pub(super) fn is_large(problem: &Problem<'_>) -> bool {
    problem.size() >= if problem.objective.is_sum() { LARGE_UNDER_A_SUM } else { LARGE }
}

fn has_many_jobs(problem: &Problem<'_>) -> bool {
    let jobs = problem.jobs.len();
    jobs >= MANY_JOBS && jobs as f64 >= JOBS_PER_LINK * problem.size() as f64 / jobs as f64
}

/// Improves the incumbent until the budget is spent, or these methods have done what they can.
/// Says whether they have brought its plan so far that a random one is no match for it.
pub(super) fn search(
    (problem, alone): (&Problem<'_>, &Alone),
    incumbent: &mut Incumbent,
    budget: &mut Budget<'_>,
    rng: &mut Rng,
) -> bool {
    let first = incumbent.plan.cost;
    let has_many_jobs = problem.objective.is_sum() && has_many_jobs(problem);
    if has_many_jobs {
        order_jobs((problem, alone), incumbent, budget, rng);
    } else if !problem.objective.is_sum() && !Prover::supports(problem) {
        let share = budget.part(PROBE_SHARE);
        let most_work = share.moves.map_or(u64::MAX, |moves| prover_work(problem, moves));
        let stop = || share.control.should_stop();
        let work = cp::probe((problem, alone), incumbent, most_work, &stop, rng);
        budget.made += moves_of_prover(problem, work);
    }
    if incumbent.plan.cost < first {
        budget.report(incumbent);
    }
    let has_windows =
        is_large(problem) && !needs_annealing(problem) && incumbent.plan.cost.is_finite();
    if has_windows {
        windows::search(problem, incumbent, budget, rng);
    }
    has_many_jobs || has_windows
}

fn order_jobs(
    (problem, alone): (&Problem<'_>, &Alone),
    incumbent: &mut Incumbent,
    budget: &mut Budget<'_>,
    rng: &mut Rng,
) {
    let (plan, is_over) = (&incumbent.plan, incumbent.is_settled() || budget.is_spent());
    // It knows nothing of set-ups, or of what has been minimised before.
    if is_over || problem.counts_setups || !problem.caps.is_empty() || !plan.cost.is_finite() {
        return;
    }
    let share = budget.part(FLUID_SHARE);
    let Some(capacity) = Capacity::new(problem, plan, alone) else { return };
    let (steps, stop) = (STEPS_PER_JOB * problem.jobs.len(), || budget.control.should_stop());
    let moves_of = |work: u64| work / (LOADS_PER_DATE * problem.size() as u64);
    let anneal = |(margin, mut rng): (f64, Rng)| {
        let mut fluid = Fluid::new(problem, (plan, &capacity), alone, margin);
        let (mut share, mut best) = (share.clone(), plan.clone());
        let mut samples = SAMPLES.iter().peekable();
        for step in (0..).step_by(STEPS_BETWEEN_POLLS).take_while(|_| !stop()) {
            share.made = moves_of(fluid.work * MARGINS.len() as u64);
            let heat = share.share_left().min(1.0 - step as f64 / steps as f64);
            if std::iter::from_fn(|| samples.next_if(|&&due| heat <= due)).count() > 0 {
                best = std::cmp::min_by_key(best, fluid.plan(&stop), |plan| plan.cost);
            }
            if samples.peek().is_none() {
                break;
            }
            (0..STEPS_BETWEEN_POLLS).for_each(|_| fluid.step(heat, &mut rng));
        }
        (best, fluid.work)
    };
    let chains = MARGINS.map(|margin| (margin, rng.fork()));
    for (plan, work) in chains.into_par_iter().map(anneal).collect::<Vec<_>>() {
        incumbent.offer(&plan);
        budget.made += moves_of(work);
    }
}
