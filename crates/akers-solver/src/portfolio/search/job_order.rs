//! Spending a budget on the order of jobs.

use fastrand::Rng;
use rayon::prelude::*;

use crate::construct::repair;
use crate::incumbent::Incumbent;
use crate::portfolio::budget::Budget;
use crate::problem::Problem;
use crate::search::job_order::{CapacityCurves, Fluid};
use crate::timing::Alone;

/// The order of jobs is annealed for at most so many steps a job, once with each margin.
const STEPS_PER_JOB: usize = 200;
const MARGINS: [f64; 2] = [1.0, 2.0];
/// Similar orders are dispatched with unlike luck, so one is tried at each of these heats.
const SAMPLES: [f64; 6] = [0.5, 0.4, 0.3, 0.2, 0.1, 0.0];
/// So many loads are dated in the time that a move under a sum takes for one activity.
const LOADS_PER_DATE: u64 = 5;
/// How often it looks at the budget.
const STEPS_BETWEEN_POLLS: usize = 16;

pub(super) fn search(
    (problem, alone): (&Problem<'_>, &Alone),
    incumbent: &mut Incumbent,
    budget: &mut Budget<'_>,
    rng: &mut Rng,
) {
    let (plan, share) = (&incumbent.plan, budget.clone());
    let Some(curves) = CapacityCurves::new(problem, plan, alone) else { return };
    let (steps, stop) = (STEPS_PER_JOB * problem.jobs.len(), || share.control.should_stop());
    let moves_of = |work: u64| work / (LOADS_PER_DATE * problem.size() as u64);
    let anneal = |(margin, mut rng): (f64, Rng)| {
        let mut fluid = Fluid::new(problem, (plan, &curves), alone, margin);
        let (mut share, mut best) = (share.clone(), plan.clone());
        let mut samples = SAMPLES.iter().peekable();
        for step in (0..).step_by(STEPS_BETWEEN_POLLS).take_while(|_| !stop()) {
            share.made = moves_of(fluid.work * MARGINS.len() as u64);
            let heat = share.share_left().min(1.0 - step as f64 / steps as f64);
            if std::iter::from_fn(|| samples.next_if(|&&due| heat <= due)).count() > 0 {
                best = std::cmp::min_by_key(best, repair(problem, fluid.plan(&stop)), |plan| {
                    plan.cost
                });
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
