//! From an earlier plan to a first plan, and from the best plan back towards it.

use akers_model::{Earlier, MachineId, Time};

use super::listing::within_windows;
use super::timetable::Timetable;
use crate::plan::Plan;
use crate::problem::{ActivityId, Id, ModeId, Problem, Table};

/// For each activity that an earlier plan has, its start in ticks, and its mode if it still has that.
pub(crate) struct Told(Table<ActivityId, Option<(Time, Option<ModeId>)>>);

impl Told {
    pub(crate) fn new(problem: &Problem<'_>, earlier: &Earlier<'_>) -> Self {
        let told = |id: ActivityId| {
            let of_task = || Some((earlier.maintenance_start(problem.task(id)?)?, None));
            let (start, machine) =
                problem.operation(id).map_or_else(of_task, |operation| earlier.start(operation))?;
            let is_on = |&mode: &ModeId| {
                problem.modes[mode].resource.map(Id::index) == machine.map(MachineId::index)
            };
            let mode =
                problem.sole_mode(id).or_else(|| problem.activities[id].modes.iter().find(is_on));
            Some((earlier.remaining().ticks().of(start), mode))
        };
        Self(problem.activities.ids().iter().map(told).collect())
    }

    /// The earlier machines and orders, with what is new put in at the front or at the back,
    /// whichever is better. `fresh` has the modes for that.
    pub(crate) fn plan(&self, problem: &Problem<'_>, fresh: &Plan) -> Plan {
        let with_new_from = |front: Time| {
            let (mut modes, mut keys) =
                (fresh.modes.clone(), problem.per_activity((Time::ZERO, Time::ZERO)));
            for &id in &problem.order {
                let (start, mode) = self.0[id].unzip();
                let (release, before) = (problem.activities[id].release, &problem.predecessors[id]);
                let fits = |&mode: &ModeId| problem.earliest_end(mode, release).is_finite();
                modes[id] = mode.flatten().filter(fits).unwrap_or(modes[id]);
                let is_new = start.is_none() && problem.work_of(id).is_some();
                let after = |&other: &ActivityId| keys[other].0 + problem.shortest(other);
                let start = start.unwrap_or_else(|| {
                    before.iter().map(after).fold(if is_new { front } else { release }, Time::max)
                });
                let own = (problem.pin(id).unwrap_or(start.max(release)), start);
                keys[id] = before.iter().map(|&other| keys[other]).fold(own, Ord::max);
            }
            within_windows(problem, Plan::sorted_by(problem, modes, |id| keys[id]))
        };
        std::cmp::min_by_key(with_new_from(Time::MAX), with_new_from(Time::ZERO), |plan| plan.cost)
    }

    /// The problem in which as many activities as can be keep their earlier starts, at no cost to
    /// `plan` at any level. Without it, all would move up as soon as there is room.
    pub(crate) fn held<'a>(&self, problem: &Problem<'a>, plan: &Plan) -> Option<Problem<'a>> {
        let levels = |problem: &Problem<'_>| {
            let dates = plan.dates(problem);
            let ties = problem
                .instance
                .then()
                .iter()
                .map(|&tie| problem.value_at(tie, &dates.ends, dates.setups));
            (problem.cost(&dates.ends).feasible_value(), ties.collect::<Vec<_>>())
        };
        let (reached, last_end) = (levels(problem), plan.last_end(problem));
        let at_no_cost = |id, end: Time| {
            problem.limit(
                id,
                if problem.objective.is_sum() { problem.cost_of(id, end) } else { plan.cost.value },
            )
        };
        let limits: [&dyn Fn(ActivityId, Time) -> Time; 3] =
            [&at_no_cost, &|id, end| at_no_cost(id, end).min(last_end), &|_, end| end];
        limits.into_iter().find_map(|limit| {
            let (mut timetable, mut held) = (Timetable::new(problem, plan), problem.clone());
            timetable.limit(|id, end| limit(id, end).max(end));
            for id in problem.ids().iter() {
                let is_free = |&(start, mode): &(Time, _)| {
                    mode == Some(plan.modes[id]) && start <= timetable.latest_starts[id]
                };
                if let Some((start, _)) =
                    self.0[id].filter(is_free).filter(|_| problem.pin(id).is_none())
                {
                    held.activities[id].release = start.max(problem.activities[id].release);
                }
            }
            // The latest starts know nothing of crews, or of the tie-breaks.
            (levels(&held) == reached).then_some(held)
        })
    }
}
