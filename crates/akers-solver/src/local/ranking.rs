//! Hill climbing on the ranks by which jobs are dispatched.
//!
//! A sum depends most on which jobs go first. One step here moves a whole job, for which the tabu
//! search needs a move on each of its machines, and most of those are uphill.

use akers_model::Time;
use fastrand::Rng;

use super::dispatch::dispatch;
use crate::control::Control;
use crate::plan::Plan;
use crate::problem::{ActivityId, Problem, Table};

/// How far an activity's rank is drawn towards that of its job's last, for each start that is tried.
const PULLS: [f64; 4] = [0.25, 0.5, 0.75, 1.0];
/// A job moves by at most this share of the span of all ranks, and mostly by far less.
const REACH: f64 = 0.4;
/// The most steps for each job, and the most activities that all steps together dispatch.
const STEPS_PER_JOB: u64 = 20;
const MOST_WORK: u64 = 1_000_000;
/// Under a budget of moves, there is a step for each so many.
const MOVES_PER_STEP: u64 = 16;

type Ranks = Table<ActivityId, Time>;

/// The best plan that is dispatched on the way from `ranks`, which are about when each should start.
pub(super) fn climb(problem: &Problem<'_>, ranks: Ranks, control: Control<'_>) -> Plan {
    let tried = |ranks: Ranks| (dispatch(problem, |id| ranks[id]), ranks);
    let (mut best, all) = (tried(ranks.clone()), problem.ids().iter().map(|id| ranks[id]));
    let (Some(first), Some(last)) = (all.clone().min(), all.max()) else { return best.0 };
    if !problem.objective.is_sum() || problem.jobs.len() < 2 || last >= Time::MAX {
        return best.0;
    }
    for pull in PULLS.into_iter().take_while(|_| !control.should_stop()) {
        let mut pulled = ranks.clone();
        for job in &problem.jobs {
            job.iter()
                .for_each(|id| pulled[id] = ranks[id] + (ranks[job.last()] - ranks[id]) * pull);
        }
        best = std::cmp::min_by_key(best, tried(pulled), |(plan, _)| plan.cost);
    }
    let steps = (STEPS_PER_JOB * problem.jobs.len() as u64)
        .min(MOST_WORK / problem.size() as u64)
        .min(control.options.iterations.map_or(u64::MAX, |moves| moves / MOVES_PER_STEP));
    let mut rng = Rng::with_seed(control.options.seed);
    for _ in (0..steps / 2).take_while(|_| !control.should_stop()) {
        let [one, other] = [(); 2].map(|()| {
            let (mut ranks, job) = (best.1.clone(), problem.jobs[rng.usize(..problem.jobs.len())]);
            let shift = (last - first) * (REACH * (2.0 * rng.f64() - 1.0) * rng.f64());
            job.iter().for_each(|id| ranks[id] += shift);
            ranks
        });
        let (one, other) = rayon::join(|| tried(one), || tried(other));
        // A tie is taken, so that the climb crosses plateaus.
        best = [one, other]
            .into_iter()
            .fold(best, |best, new| std::cmp::min_by_key(new, best, |(plan, _)| plan.cost));
    }
    best.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::problem::Id;
    use crate::support::cases;

    #[test]
    fn climbing_often_lowers_a_sum_and_never_raises_it() {
        let (options, mut sums, mut lowered) = (Options::default(), 0, 0);
        for case in cases(41, 160, 8, 4) {
            let instance = case.instance();
            let problem = Problem::new(&instance);
            let ranks: Ranks =
                problem.activities.ids().iter().map(|id| Time::from(id.index() as u32)).collect();
            let plain = dispatch(&problem, |id| ranks[id]);
            let climbed = climb(&problem, ranks, Control::start(&options));
            assert!(climbed.cost <= plain.cost, "{case:?}");
            assert!(climbed.cost == problem.cost(&climbed.dates(&problem).ends), "{case:?}");
            sums += usize::from(problem.objective.is_sum());
            lowered += usize::from(climbed.cost < plain.cost);
        }
        assert!(lowered * 3 > sums, "{lowered} of {sums}");
    }
}
