//! The bound from the exact optimum of pairs of jobs.

use std::ops::Range;

use akers_model::Time;
use akers_network::{Limits, Network, NetworkError, Plane, Pruning};
use rayon::prelude::*;

use super::{Bound, Witness};
use crate::Method;
use crate::control::Control;
use crate::shop::{Alone, Shop};
use crate::two_jobs::{self, Criterion};

/// Solves the pairs that might raise `bound`, one job's at a time and those in parallel.
///
/// A pair cannot raise it if one job can wait for the other to end and still stay within it.
pub(super) fn raise(
    bound: &mut Bound,
    shop: &Shop<'_>,
    alone: &Alone,
    control: Control<'_>,
) -> Result<(), NetworkError> {
    let ends: Vec<_> = (0..shop.jobs.len()).map(|job| alone.ends[shop.last_of(job)]).collect();
    let floor = shop.cost(&alone.ends).value;
    let last_end = ends.iter().copied().max().unwrap_or_default();
    let delayed = |ops: &Range<usize>| ops.clone().fold(last_end, |ready, op| shop.end(op, ready));
    let horizon =
        shop.jobs.iter().map(delayed).filter(|end| end.is_finite()).fold(last_end, Time::max);
    let pairs = Pairs { shop, ends: &ends, floor, horizon, control };

    // A precedence may forbid that waiting, so these pairs are always solved.
    let links =
        shop.instance.precedences().iter().map(|pair| (pair.before().job(), pair.after().job()));
    let mut linked: Vec<_> =
        links.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
    linked.sort_unstable();
    linked.dedup();
    pairs.solve_all(bound, &linked)?;

    let mut pressed: Vec<_> =
        (0..ends.len()).map(|job| (pairs.latest_start(job, bound.value), job)).collect();
    pressed.retain(|&(latest_start, _)| latest_start < last_end);
    pressed.sort_unstable();
    for (rank, &(latest_start, job)) in pressed.iter().enumerate() {
        if !bound.value.is_finite() || control.should_stop() {
            break;
        }
        let in_the_way =
            pressed[rank + 1..].iter().take_while(|&&(other_start, _)| other_start < ends[job]);
        let rivals = in_the_way.filter(|&&(_, other)| latest_start < ends[other]);
        let candidates: Vec<_> =
            rivals.map(|&(_, other)| (job.min(other), job.max(other))).collect();
        pairs.solve_all(bound, &candidates)?;
    }
    Ok(())
}

struct Pairs<'a> {
    shop: &'a Shop<'a>,
    /// The jobs' ends alone, and their value.
    ends: &'a [Time],
    floor: Time,
    /// Any two jobs can end by then, one after the other, unless a machine closes for good.
    horizon: Time,
    control: Control<'a>,
}

impl Pairs<'_> {
    fn cost_alone(&self, job: usize) -> Time {
        self.shop.job_cost(job, self.ends[job])
    }

    /// How late `job` may start without taking the value above `bound`.
    fn latest_start(&self, job: usize, bound: Time) -> Time {
        let shop = self.shop;
        let allowed =
            if shop.objective.is_sum() { bound - self.floor + self.cost_alone(job) } else { bound };
        shop.jobs[job].clone().rev().fold(self.horizon, |limit, op| {
            shop.latest_start(op, limit.min(shop.limit(op, allowed)))
        })
    }

    fn solve_all(&self, bound: &mut Bound, pairs: &[(usize, usize)]) -> Result<(), NetworkError> {
        let unstopped = pairs.par_iter().with_min_len(8).filter(|_| !self.control.should_stop());
        let bounds: Result<Vec<_>, _> =
            unstopped.map(|&(first, second)| self.solve([first, second], *bound)).collect();
        bounds?.into_iter().for_each(|other| bound.raise(other));
        Ok(())
    }

    /// The pair's bound, or `known` if a single quick path shows that it can be no higher.
    fn solve(
        &self,
        jobs @ [first, second]: [usize; 2],
        known: Bound,
    ) -> Result<Bound, NetworkError> {
        let (shop, plane) = (self.shop, Plane::of_pair(self.shop.instance, first, second)?);
        let others = if shop.objective.is_sum() {
            self.floor - self.cost_alone(first) - self.cost_alone(second)
        } else {
            Time::ZERO
        };
        let one_path = Pruning::default().ends_by(two_jobs::deadlines(&plane)).width(1);
        let value = |ends: [Time; 2]| {
            others + shop.objective.total([0, 1].map(|axis| shop.job_cost(jobs[axis], ends[axis])))
        };
        let is_within = |network: Network<'_>| {
            network.finishes().iter().any(|finish| value(finish.ends()) <= known.value)
        };
        if !plane.has_tails() && is_within(Network::pruned(&plane, one_path, Limits::default())?) {
            return Ok(known);
        }
        let (_, optimum) =
            two_jobs::optimise(&plane, Criterion::Objective, Method::Improved, self.control)?;
        if optimum == Time::NEVER {
            return Ok(Bound::infeasible(two_jobs::explain(&plane, jobs, self.control)));
        }
        Ok(Bound { value: others + optimum, witness: Witness::Pair(first, second) })
    }
}
