//! One-machine bounds with heads, tails and holes.

use std::cmp::Reverse;

use akers_model::Time;

use super::grain::Grain;
use super::preemptive::{Load, Preemptive};
use super::sum::Sums;
use super::witness::{Bound, Witness};
use crate::Reason;
use crate::control::Control;
use crate::problem::{ActivityId, Id, MachineId, Problem, Table};
use crate::timing::Alone;

/// Each round gives a true bound, and a handful nearly always reach the last.
const MOST_ROUNDS: usize = 32;
/// A round follows jobs to their ends through so many activities for each that there is, or in all.
const WALKS_PER_ACTIVITY: usize = 8;
const FEWEST_WALKS: usize = 400_000;

pub(super) fn raise(bound: &mut Bound, problem: &Problem<'_>, alone: &Alone, control: Control<'_>) {
    let last_end = alone.ends.values().iter().copied().fold(Time::ZERO, Time::max);
    let grains = problem
        .machines
        .ids()
        .iter()
        .map(|id| Preemptive::grain(problem, id, || last_end))
        .collect();
    let mut machines = Machines { problem, alone, grains, relaxation: Preemptive::default() };
    if problem.objective.is_sum() {
        // Only deadlines and machines that close for good can show here.
        machines.raise_past(bound, Time::NEVER);
        let floor = bound.value();
        let mut sums = Sums::new(problem, alone);
        for machine in problem
            .machines
            .ids()
            .iter()
            .take_while(|_| floor.is_finite() && !control.should_stop())
        {
            bound.raise(Bound::new(
                machines.least_sum(machine, &mut sums),
                Witness::Machine(machine.index()),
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
    grains: Table<MachineId, Grain>,
    relaxation: Preemptive,
}

impl<'a> Machines<'a> {
    /// The activities that cannot do without `machine`, in order, and due at no time.
    fn loads(&self, machine: MachineId) -> impl Iterator<Item = Load> + use<'a> {
        let (problem, alone, grain) = (self.problem, self.alone, self.grains[machine]);
        let is_bound = move |&&mode: &&_| {
            let all = problem.activities[problem.modes[mode].activity].modes;
            all.first() == mode && all.iter().all(|own| problem.modes[own].machine == Some(machine))
        };
        let modes = problem.machines[machine]
            .modes
            .iter()
            .filter(is_bound)
            .map(|&mode| &problem.modes[mode]);
        modes.map(move |mode| Load {
            id: mode.activity,
            release: grain.down(alone.starts[mode.activity]),
            length: grain.down(problem.shortest(mode.activity)),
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
        problem.tasks.iter().for_each(|task| due[task] = problem.activities[task].deadline);
        for job in &problem.jobs {
            job.iter().rev().fold(Time::NEVER, |limit, activity| {
                due[activity] = limit.min(problem.limit(activity, target));
                problem.latest_start_in_any_mode(activity, due[activity])
            });
        }
        let mut overloads = Vec::new();
        for machine in problem.machines.ids().iter() {
            let calendar = (problem.machines[machine].calendar, self.grains[machine]);
            let loads = self.loads(machine).map(|load| Load { due: due[load.id], ..load });
            let Some((end, critical)) = self.relaxation.overload(calendar, loads) else { continue };
            // Of one job's activities, the last costs least by ending then.
            let mut critical: Vec<_> = critical.map(|load| load.id).collect();
            critical.sort_unstable_by(|a, b| b.cmp(a));
            critical.dedup_by_key(|&mut activity| problem.activities[activity].job.ok_or(activity));
            let excess = critical.iter().map(|&activity| end - due[activity]).min();
            overloads.push((excess, machine, end, critical));
        }
        // Long jobs on many machines would take quadratic time, so only the worst are followed up.
        let mut left = FEWEST_WALKS.max(WALKS_PER_ACTIVITY * problem.size());
        overloads.sort_by_key(|&(excess, ..)| Reverse(excess));
        overloads.retain(|(.., critical)| {
            let walks = critical.iter().map(|&activity| problem.rest_of_job(activity).len()).sum();
            left.checked_sub(walks).map(|rest| left = rest).is_some()
        });
        overloads.sort_by_key(|&(_, machine, ..)| machine);
        for (_, machine, end, critical) in overloads {
            let values = critical.into_iter().map(|activity| value_if_ends(problem, activity, end));
            bound.raise(match values.min().unwrap_or(-Time::NEVER) {
                value if value < Time::NEVER => {
                    Bound::new(value, Witness::Machine(machine.index()))
                }
                _ => Bound::infeasible(Reason::Overload { machine: machine.index(), among: None }),
            });
        }
    }

    /// What a sum must cost because the jobs share one machine.
    fn least_sum(&mut self, machine: MachineId, sums: &mut Sums<'_>) -> Time {
        let (loads, grain) = (self.loads(machine).collect::<Vec<_>>(), self.grains[machine]);
        let visits = sums.visits(&loads);
        let calendar = (self.problem.machines[machine].calendar, grain);
        let ends = self.relaxation.earliest_ends(calendar, visits.iter().copied());
        sums.least(&visits, grain, |rank| ends[rank])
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
