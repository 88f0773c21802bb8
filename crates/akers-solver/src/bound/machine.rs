//! One-machine bounds with heads, tails and holes.

use akers_model::Time;

use super::grain::Grain;
use super::preemptive::{Load, Preemptive};
use super::witness::{Bound, Witness};
use crate::Reason;
use crate::control::Control;
use crate::problem::{ActivityId, EXACT_BELOW, Id, Problem, ResourceId, Table};
use crate::timing::Alone;

/// Each round gives a true bound, and a handful nearly always reach the last.
const MOST_ROUNDS: usize = 32;
/// At how many of a machine's ends a sum is bounded.
const MOST_LEVELS: usize = 48;

pub(super) fn raise(bound: &mut Bound, problem: &Problem<'_>, alone: &Alone, control: Control<'_>) {
    let last_end = alone.ends.values().iter().copied().fold(Time::ZERO, Time::max);
    let grains = problem
        .resources
        .ids()
        .iter()
        .map(|id| Preemptive::grain(problem, id, || last_end))
        .collect();
    let mut machines = Machines { problem, alone, grains, machine: Preemptive::default() };
    if problem.objective.is_sum() {
        // Only deadlines and machines that close for good can show here.
        machines.raise_past(bound, Time::NEVER);
        let floor = bound.value();
        let mut floors = Vec::new();
        for resource in problem
            .resources
            .ids()
            .iter()
            .take_while(|_| floor.is_finite() && !control.should_stop())
        {
            bound.raise(Bound::new(
                machines.least_sum(resource, &mut floors),
                Witness::Machine(resource.index()),
            ));
        }
        return;
    }
    for _ in 0..MOST_ROUNDS {
        let target = bound.value();
        machines.raise_past(bound, target);
        if bound.value() == target || !bound.value().is_finite() || control.should_stop() {
            break;
        }
    }
}

struct Machines<'a> {
    problem: &'a Problem<'a>,
    alone: &'a Alone,
    grains: Table<ResourceId, Grain>,
    machine: Preemptive,
}

impl<'a> Machines<'a> {
    /// The activities that cannot do without `resource`, in order, and due at no time.
    fn loads(&self, resource: ResourceId) -> impl Iterator<Item = Load> + use<'a> {
        let (problem, alone, grain) = (self.problem, self.alone, self.grains[resource]);
        let modes = problem.resources[resource].modes.iter().map(|&mode| &problem.modes[mode]);
        modes.filter(|mode| problem.sole_mode(mode.activity).is_some()).map(move |mode| Load {
            id: mode.activity,
            release: grain.down(alone.starts[mode.activity]),
            length: grain.down(mode.work.duration()),
            due: Time::NEVER,
        })
    }

    /// Tests the value `target`. Holes make a tail depend on the date, so the tails are the latest
    /// ends that reach the target. If a machine cannot meet them, one activity of a known set ends
    /// late, and the least that this can cost is a bound above the target.
    ///
    /// The latest ends only choose the set, so their rounding cannot make the bound false.
    fn raise_past(&mut self, bound: &mut Bound, target: Time) {
        let problem = self.problem;
        let mut due = problem.per_activity(Time::NEVER);
        for job in &problem.jobs {
            job.iter().rev().fold(Time::NEVER, |limit, activity| {
                due[activity] = limit.min(problem.limit(activity, target));
                problem.latest_start_in_any_mode(activity, due[activity])
            });
        }
        for resource in problem.resources.ids().iter() {
            let calendar = (problem.resources[resource].calendar, self.grains[resource]);
            let loads = self.loads(resource).map(|load| Load { due: due[load.id], ..load });
            let Some((end, critical)) = self.machine.overload(calendar, loads) else { continue };
            // Of one job's activities, the last costs least by ending then.
            let mut critical: Vec<_> = critical.map(|load| load.id).collect();
            critical.sort_unstable_by(|a, b| b.cmp(a));
            critical.dedup_by_key(|&mut activity| problem.activities[activity].job.ok_or(activity));
            let values = critical.into_iter().map(|activity| value_if_ends(problem, activity, end));
            bound.raise(match values.min().unwrap_or(-Time::NEVER) {
                value if value < Time::NEVER => {
                    Bound::new(value, Witness::Machine(resource.index()))
                }
                _ => Bound::infeasible(Reason::Overload { machine: resource.index() }),
            });
        }
    }

    /// What a sum must cost because the jobs share one machine. `floors` is scratch.
    ///
    /// At least n − k + 1 jobs leave the machine at its k-th earliest end or later. Whichever they
    /// are, they pay no less for that step than the n − k + 1 jobs that it costs least.
    fn least_sum(&mut self, resource: ResourceId, floors: &mut Vec<Time>) -> Time {
        let (problem, alone, grain) = (self.problem, self.alone, self.grains[resource]);
        let loads: Vec<_> = self.loads(resource).collect();
        let visits = loads.chunk_by(|a, b| {
            problem.activities[a.id].job.ok_or(a.id) == problem.activities[b.id].job.ok_or(b.id)
        });
        let as_one = |loads: &[Load]| Load {
            length: loads.iter().map(|load| load.length).sum(),
            ..loads[0]
        };
        let calendar = (problem.resources[resource].calendar, grain);
        let mut ends = self.machine.earliest_ends(calendar, visits.clone().map(as_one));
        let count = ends.len();
        ends.retain(|end| end.is_finite());

        // For each job, its last activity and the work that is left once it leaves the machine.
        let leaving = |loads: &[Load]| {
            let last = loads[loads.len() - 1].id;
            let rest = problem.rest_of_job(last).iter();
            (
                rest.clone().next_back().unwrap_or(last),
                rest.map(|later| grain.down(problem.shortest(later))).sum(),
            )
        };
        let jobs: Vec<(ActivityId, Time)> = visits.map(leaving).collect();
        let costs_at = |leaves: Time| {
            jobs.iter().map(move |&(last, tail)| {
                problem.cost_of(last, alone.ends[last].max(leaves + tail))
            })
        };
        if floors.is_empty() {
            floors.extend(
                problem.terminals.iter().map(|&last| problem.cost_of(last, alone.ends[last])),
            );
        }
        let most = floors
            .iter()
            .copied()
            .chain(costs_at(ends.last().copied().unwrap_or_default()))
            .sum::<Time>();
        let grain =
            if problem.values.step().is_some() { Grain::EXACT } else { Grain::for_size(most) };
        let costs_at =
            |leaves: Time| costs_at(leaves).map(|cost| grain.down(cost)).collect::<Vec<_>>();

        let base = costs_at(-Time::NEVER);
        let (mut below, mut step_by_step, mut in_one_step) = (base.clone(), Time::ZERO, Time::ZERO);
        for (rank, &end) in
            ends.iter().enumerate().rev().step_by(count.div_ceil(MOST_LEVELS).max(1)).rev()
        {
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

/// The least value of a min-max objective if `first` ends at `end`; [`Time::NEVER`] if it may not.
fn value_if_ends(problem: &Problem<'_>, first: ActivityId, mut end: Time) -> Time {
    let mut value = -Time::NEVER;
    for id in std::iter::once(first).chain(problem.rest_of_job(first).iter()) {
        let activity = &problem.activities[id];
        if id != first {
            end = problem.earliest_mode(id, end.max(activity.release)).0;
        }
        if end > activity.deadline || !end.is_finite() {
            return Time::NEVER;
        }
        if !problem.objective.is_sum() {
            value = value.max(problem.cost_of(id, end));
        }
    }
    value
}

/// The sum of the `count` least rises from `low` to `high`.
fn cheapest_rises(count: usize, high: &[Time], low: &[Time]) -> Time {
    let mut rises: Vec<_> = high.iter().zip(low).map(|(&high, &low)| high - low).collect();
    rises.select_nth_unstable(count - 1);
    rises[..count].iter().copied().sum()
}
