//! What a sum must cost because the jobs share a machine, or a group of them.
//!
//! At least n − k + 1 jobs leave at the k-th earliest end or later. Whichever they are, they pay
//! no less for that step than the n − k + 1 jobs that it costs least.

use akers_model::Time;

use super::grain::Grain;
use super::preemptive::Load;
use crate::problem::{ActivityId, EXACT_BELOW, Problem, Table};
use crate::timing::Alone;

/// At how many of the ends a sum is bounded.
const MOST_LEVELS: usize = 48;

pub(super) struct Sums<'a> {
    problem: &'a Problem<'a>,
    alone: &'a Alone,
    /// What each terminal costs if its job is alone.
    floors: Vec<Time>,
    /// For each grain so far, the work that is left of each activity's job after it.
    tails: Vec<(Grain, Table<ActivityId, Time>)>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, alone: &'a Alone) -> Self {
        let floor = |&last: &ActivityId| problem.cost_of(last, alone.ends[last]);
        Self {
            problem,
            alone,
            floors: problem.terminals.iter().map(floor).collect(),
            tails: Vec::new(),
        }
    }

    /// The position of `grain` in `tails`.
    fn tails_in(&mut self, grain: Grain) -> usize {
        self.tails.iter().position(|(own, _)| *own == grain).unwrap_or_else(|| {
            let mut tails = self.problem.per_activity(Time::ZERO);
            for job in &self.problem.jobs {
                job.iter().rev().fold(Time::ZERO, |rest, id| {
                    tails[id] = rest;
                    rest + grain.down(self.problem.shortest(id))
                });
            }
            self.tails.push((grain, tails));
            self.tails.len() - 1
        })
    }

    /// Each job's loads as one, which is released with the first and named after the last. They
    /// must come in the order of their activities. Maintenance costs nothing, and is left out.
    pub(super) fn visits(&self, loads: &[Load]) -> Vec<Load> {
        let job = |load: &Load| self.problem.activities[load.id].job.ok_or(load.id);
        let as_one = |loads: &[Load]| Load {
            id: loads[loads.len() - 1].id,
            length: loads.iter().map(|load| load.length).sum(),
            ..loads[0]
        };
        let visits = loads.chunk_by(|a, b| job(a) == job(b)).map(as_one);
        visits.filter(|visit| !self.problem.tasks.contains(visit.id)).collect()
    }

    /// The bound, if the visit that ends k-th, from 0, ends no sooner than `end(k)`. It asks by rising k.
    pub(super) fn least(
        &mut self,
        visits: &[Load],
        grain: Grain,
        end: impl FnMut(usize) -> Time,
    ) -> Time {
        let (position, count) = (self.tails_in(grain), visits.len());
        let (Self { problem, alone, floors, .. }, (_, tails)) = (&*self, &self.tails[position]);
        let ranks = (0..count).rev().step_by(count.div_ceil(MOST_LEVELS).max(1)).rev();
        let mut levels: Vec<_> = ranks.clone().zip(ranks.map(end)).collect();
        levels.retain(|(_, end)| end.is_finite());

        // For each job, its last activity and the work that is left after its visit.
        let leaving = |visit: &Load| {
            (problem.rest_of_job(visit.id).iter().next_back().unwrap_or(visit.id), tails[visit.id])
        };
        let jobs: Vec<(ActivityId, Time)> = visits.iter().map(leaving).collect();
        let costs_at = |leaves: Time| {
            jobs.iter().map(move |&(last, tail)| {
                problem.cost_of(last, alone.ends[last].max(leaves + tail))
            })
        };
        let last_end = levels.last().map(|&(_, end)| end).unwrap_or_default();
        let most = floors.iter().copied().chain(costs_at(last_end)).sum::<Time>();
        let grain =
            if problem.values.step().is_some() { Grain::EXACT } else { Grain::for_size(most) };
        let costs_at =
            |leaves: Time| costs_at(leaves).map(|cost| grain.down(cost)).collect::<Vec<_>>();

        let base = costs_at(-Time::NEVER);
        let (mut below, mut step_by_step, mut in_one_step) = (base.clone(), Time::ZERO, Time::ZERO);
        for (rank, end) in levels {
            let costs = costs_at(end);
            step_by_step += cheapest_rises(count - rank, &costs, &below);
            in_one_step = in_one_step.max(cheapest_rises(count - rank, &costs, &base));
            below = costs;
        }
        let sum = floors.iter().map(|&cost| grain.down(cost)).sum::<Time>()
            + step_by_step.max(in_one_step);
        // Beyond whole numbers that add up exactly, each addition may have rounded up.
        let additions = (problem.terminals.len() * MOST_LEVELS) as f64;
        if most.as_f64() * 10.0 < EXACT_BELOW {
            sum
        } else {
            sum - most * (additions * f64::EPSILON)
        }
    }
}

/// The sum of the `count` least rises from `low` to `high`.
fn cheapest_rises(count: usize, high: &[Time], low: &[Time]) -> Time {
    let mut rises: Vec<_> = high.iter().zip(low).map(|(&high, &low)| high - low).collect();
    rises.select_nth_unstable(count - 1);
    rises[..count].iter().copied().sum()
}
