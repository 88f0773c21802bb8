//! The bound from the exact optimum of pairs of jobs.

use akers_model::Time;
use akers_network::{Limits, Network, NetworkError, Plane, Pruning};
use rayon::prelude::*;

use super::witness::{Bound, Witness};
use crate::Method;
use crate::control::Control;
use crate::geometric::{self, Criterion};
use crate::problem::{ActivityId, EXACT_BELOW, Ids, Problem};
use crate::timing::Alone;

/// Fewer pairs than this are not worth handing to another thread.
const PAIRS_PER_TASK: usize = 8;
/// A solve with no time limit spends about so many steps on all pairs, and on one pass through a plane.
const MOST_STEPS: usize = 1 << 27;
const MOST_STEPS_IN_A_PASS: usize = 1 << 23;
/// Setting up a plane and following one path takes as long as so many steps for each operation.
const STEPS_PER_OPERATION: usize = 16;

/// Solves the pairs that might raise `bound`, one job's at a time and those in parallel.
///
/// A pair cannot raise it if one job can wait for the other to end and still stay within it.
pub(super) fn raise(
    bound: &mut Bound,
    problem: &Problem<'_>,
    alone: &Alone,
    control: Control<'_>,
) -> Result<(), NetworkError> {
    let jobs = problem.instance.jobs().iter();
    let is_held: Vec<_> = jobs.map(|job| Plane::lacks(problem.instance, job).is_none()).collect();
    if !is_held.contains(&true) {
        return Ok(());
    }
    let ends: Vec<_> = problem.jobs.iter().map(|job| alone.ends[job.last()]).collect();
    let last_end = ends.iter().copied().max().unwrap_or_default();
    let delayed = |job: &Ids<ActivityId>| {
        job.iter().fold(last_end, |ready, id| problem.earliest_end(problem.quickest(id), ready))
    };
    let horizon =
        problem.jobs.iter().map(delayed).filter(|end| end.is_finite()).fold(last_end, Time::max);
    let is_counted = !control.is_thorough && control.time_left().is_none();
    let control = if is_counted { control.within_steps(MOST_STEPS_IN_A_PASS) } else { control };
    let mut steps_left = if is_counted { MOST_STEPS } else { usize::MAX };
    let pairs =
        Pairs { problem, ends: &ends, floor: problem.cost(&alone.ends).value, horizon, control };
    // A precedence may forbid that waiting, so these pairs are not sifted.
    let mut linked = linked(problem);
    linked.retain(|jobs| jobs.iter().all(|&job| is_held[job]));
    pairs.solve_all(bound, pairs.affordable(&linked, &mut steps_left))?;

    let mut pressed: Vec<_> =
        (0..ends.len()).map(|job| (pairs.latest_start(job, bound.value()), job)).collect();
    pressed.retain(|&(latest_start, job)| latest_start < last_end && is_held[job]);
    pressed.sort_unstable();
    for (rank, &(latest_start, job)) in pressed.iter().enumerate() {
        if !bound.value().is_finite() || steps_left == 0 || control.should_stop() {
            break;
        }
        let in_the_way =
            pressed[rank + 1..].iter().take_while(|&&(other_start, _)| other_start < ends[job]);
        steps_left = steps_left.saturating_sub(in_the_way.clone().count());
        let clashing = in_the_way.filter(|&&(_, other)| latest_start < ends[other]);
        let candidates: Vec<_> =
            clashing.map(|&(_, other)| [job.min(other), job.max(other)]).collect();
        pairs.solve_all(bound, pairs.affordable(&candidates, &mut steps_left))?;
    }
    Ok(())
}

/// The pairs of jobs with a precedence between them.
fn linked(problem: &Problem<'_>) -> Vec<[usize; 2]> {
    let links =
        problem.instance.precedences().iter().map(|pair| (pair.before().job(), pair.after().job()));
    let mut linked: Vec<_> =
        links.filter(|(a, b)| a != b).map(|(a, b)| [a.min(b), a.max(b)]).collect();
    linked.sort_unstable();
    linked.dedup();
    linked
}

struct Pairs<'a> {
    problem: &'a Problem<'a>,
    /// The jobs' ends alone, and their value.
    ends: &'a [Time],
    floor: Time,
    /// Any two jobs can end by then, one after the other, unless a machine closes for good.
    horizon: Time,
    control: Control<'a>,
}

impl Pairs<'_> {
    fn cost(&self, job: usize, end: Time) -> Time {
        self.problem.cost_of(self.problem.jobs[job].last(), end)
    }

    /// What the other jobs add to the cost of `jobs`.
    fn others(&self, jobs: &[usize]) -> Time {
        if !self.problem.objective.is_sum() {
            return Time::ZERO;
        }
        jobs.iter().fold(self.floor, |others, &job| others - self.cost(job, self.ends[job]))
    }

    /// How late `job` may start without taking the value above `bound`.
    fn latest_start(&self, job: usize, bound: Time) -> Time {
        let (problem, allowed) = (self.problem, bound - self.others(&[job]));
        problem.jobs[job].iter().rev().fold(self.horizon, |limit, activity| {
            problem.latest_start_in_any_mode(activity, limit.min(problem.limit(activity, allowed)))
        })
    }

    /// The first of `pairs`, until the steps that they may take have used up `steps_left`.
    fn affordable<'p>(&self, pairs: &'p [[usize; 2]], steps_left: &mut usize) -> &'p [[usize; 2]] {
        let pay = |jobs: &&[usize; 2]| {
            let [first, second] = jobs.map(|job| self.problem.jobs[job].len());
            let steps = first.saturating_mul(second).min(MOST_STEPS_IN_A_PASS)
                + STEPS_PER_OPERATION * (first + second)
                + self.problem.instance.precedences().len();
            std::mem::replace(steps_left, steps_left.saturating_sub(steps)) > 0
        };
        &pairs[..pairs.iter().take_while(pay).count()]
    }

    fn solve_all(&self, bound: &mut Bound, pairs: &[[usize; 2]]) -> Result<(), NetworkError> {
        let unstopped =
            pairs.par_iter().with_min_len(PAIRS_PER_TASK).filter(|_| !self.control.should_stop());
        let bounds: Result<Vec<_>, _> = unstopped.map(|&jobs| self.solve(jobs, *bound)).collect();
        let mut best = *bound;
        bounds?.into_iter().for_each(|other| best.raise(other));
        let adds_exactly =
            self.problem.values.step().is_some() && best.value().as_f64() < EXACT_BELOW;
        if let Witness::Pair(first, second) = best.witness()
            && best != *bound
            && self.problem.objective.is_sum()
            && !adds_exactly
        {
            best = self.solve_in_order([first, second])?;
        }
        bound.raise(best);
        Ok(())
    }

    /// The pair's bound, or `known` if a single quick path shows that it can be no higher.
    fn solve(
        &self,
        jobs @ [first, second]: [usize; 2],
        known: Bound,
    ) -> Result<Bound, NetworkError> {
        let (plane, others) =
            (Plane::of_pair(self.problem.instance, first, second)?, self.others(&jobs));
        let one_path = Pruning::default().ends_by(geometric::deadlines(&plane)).width(1);
        let is_within = |network: Network<'_>| {
            let mut values = network
                .finishes()
                .iter()
                .map(|finish| Criterion::Objective.judge(&plane, finish.ends()));
            values.any(|value| others + value <= known.value())
        };
        if !plane.has_tails() {
            let stop = geometric::stop_after(self.control, 0);
            match Network::pruned(&plane, one_path, Limits::default().stop_when(&stop))
                .map(is_within)
            {
                Ok(true) | Err(NetworkError::Stopped) => return Ok(known),
                other => _ = other?,
            }
        }
        let optimum =
            geometric::optimise(&plane, Criterion::Objective, Method::Improved, self.control)?
                .lower_bound;
        if optimum == Time::NEVER {
            return Ok(Bound::infeasible(geometric::explain(&plane, jobs, self.control)));
        }
        Ok(Bound::new(others + optimum, Witness::Pair(first, second)))
    }

    /// The pair's bound on a sum that rounds: with all costs added in the order that a schedule's are.
    fn solve_in_order(&self, [first, second]: [usize; 2]) -> Result<Bound, NetworkError> {
        let total = |c1: Time, c2: Time| {
            let end = |job: usize| {
                if job == first {
                    c1
                } else if job == second {
                    c2
                } else {
                    self.ends[job]
                }
            };
            (0..self.ends.len()).map(|job| self.cost(job, end(job))).sum()
        };
        let plane = Plane::of_pair(self.problem.instance, first, second)?;
        let answer =
            geometric::optimise(&plane, Criterion::Custom(&total), Method::Improved, self.control)?;
        Ok(Bound::new(answer.lower_bound, Witness::Pair(first, second)))
    }
}
