//! A schedule in its smallest form: the choices, and the sequences.

use akers_availability::NoFit;
use akers_model::{Schedule, Time};

use crate::problem::{ActivityId, Cost, Id, Ids, ModeId, Problem, Table};
use crate::timing::Dates;

/// What every method hands to the others. All dates follow from it.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) cost: Cost,
    /// All activities, each after those it waits for. Each machine and crew takes its own in this order.
    pub(crate) order: Vec<ActivityId>,
    pub(crate) modes: Table<ActivityId, ModeId>,
}

impl Plan {
    pub(crate) fn new(
        problem: &Problem<'_>,
        order: Vec<ActivityId>,
        modes: Table<ActivityId, ModeId>,
    ) -> Self {
        let dates = Dates::of(problem, &order, &modes);
        Self::dated(problem, order, modes, &dates)
    }

    /// The same where its dates are at hand.
    pub(crate) fn dated(
        problem: &Problem<'_>,
        order: Vec<ActivityId>,
        modes: Table<ActivityId, ModeId>,
        dates: &Dates,
    ) -> Self {
        Self {
            cost: problem.cost_of_plan(
                (&order, &modes),
                [&dates.starts, &dates.ends],
                dates.setups,
            ),
            order,
            modes,
        }
    }

    /// The plan that takes the activities by rising `key`, which must not fall along any arc.
    pub(crate) fn sorted_by<K: Ord>(
        problem: &Problem<'_>,
        modes: Table<ActivityId, ModeId>,
        key: impl Fn(ActivityId) -> K,
    ) -> Self {
        let mut order = problem.order.clone();
        order.sort_by_key(|&activity| key(activity));
        Self::new(problem, order, modes)
    }

    pub(crate) fn dates(&self, problem: &Problem<'_>) -> Dates {
        Dates::of(problem, &self.order, &self.modes)
    }

    /// The plan that keeps the machines and the order of starts of a schedule in ticks.
    pub(crate) fn of_schedule(problem: &Problem<'_>, schedule: &Schedule) -> Self {
        let (mut modes, mut spans) = (
            problem.activities.map(|activity| activity.modes.first()),
            problem.per_activity(Default::default()),
        );
        for id in problem.ids().iter() {
            let operation =
                problem.operation(id).and_then(|id| Some((id, problem.instance.operation(id)?)));
            let placed = match operation {
                Some((id, _)) => schedule.placement(id),
                None => problem.task(id).and_then(|task| schedule.maintenance().get(task)),
            };
            // A wait begins as the operation before it ends.
            let (_, before): (Time, Time) = spans[ActivityId::new(id.index() - 1)];
            spans[id] = placed.map_or((before, before), |placed| (placed.start(), placed.end()));
            let chosen = operation
                .map(|(id, operation)| (id, schedule.alternative(id, operation).machine()));
            let mut own = problem.activities[id].modes.iter();
            modes[id] =
                own.find(|&mode| problem.chosen_machine(mode) == chosen).unwrap_or(modes[id]);
        }
        Self::sorted_by(problem, modes, |id| spans[id])
    }

    /// When its last job ends.
    pub(crate) fn last_end(&self, problem: &Problem<'_>) -> Time {
        let ends = self.dates(problem).ends;
        problem.jobs.iter().map(|job| ends[job.last()]).fold(Time::ZERO, Time::max)
    }

    /// The schedule, in ticks.
    pub(crate) fn schedule(&self, problem: &Problem<'_>) -> Result<Schedule, NoFit> {
        let readies = self.dates(problem).readies;
        let place = |activity| problem.place(self.modes[activity], readies[activity]);
        let job = |job: &Ids<ActivityId>| {
            job.iter().filter(|&id| problem.operation(id).is_some()).map(place).collect()
        };
        let jobs: Vec<_> = problem.jobs.iter().map(job).collect::<Result<_, _>>()?;
        let machines = self.modes.values().iter().filter_map(|&mode| problem.chosen_machine(mode));
        let tasks: Vec<_> = problem.tasks.iter().map(place).collect::<Result<_, _>>()?;
        Ok(Schedule::new(jobs).with_machines(machines).with_maintenance(tasks))
    }
}
