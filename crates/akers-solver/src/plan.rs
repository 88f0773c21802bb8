//! A schedule in its smallest form: the choices, and the sequences.

use akers_availability::NoFit;
use akers_model::{Schedule, Time};

use crate::problem::{ActivityId, Cost, Ids, ModeId, Problem, Table};
use crate::timing::Dates;

/// What every method hands to the others. All dates follow from it.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) cost: Cost,
    /// All activities, each after those it waits for. Each resource and crew takes its own in this order.
    pub(crate) order: Vec<ActivityId>,
    pub(crate) modes: Table<ActivityId, ModeId>,
}

impl Plan {
    pub(crate) fn new(
        problem: &Problem<'_>,
        order: Vec<ActivityId>,
        modes: Table<ActivityId, ModeId>,
    ) -> Self {
        let Dates { ends, setups, .. } = Dates::of(problem, &order, &modes);
        Self { cost: problem.cost_with(&ends, setups), order, modes }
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

    /// When its last activity ends.
    pub(crate) fn last_end(&self, problem: &Problem<'_>) -> Time {
        self.dates(problem).ends.values().iter().copied().fold(Time::ZERO, Time::max)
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
        Ok(Schedule::new(jobs).with_machines(machines))
    }
}
