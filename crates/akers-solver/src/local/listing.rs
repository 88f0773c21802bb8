//! A plan that grows by one activity at a time, and keeps every task of maintenance in its window.
//!
//! The tasks come in the order that [`Problem::order`] has for them. Each is put in where it delays
//! nothing, or else just before the first activity that would make it or a later one late.

use akers_model::Time;

use crate::plan::Plan;
use crate::problem::{ActivityId, ModeId, Problem, ResourceId, Table};
use crate::timing::Occupancy;

pub(super) struct Listing<'a> {
    problem: &'a Problem<'a>,
    pub(super) occupancy: Occupancy,
    pub(super) ends: Table<ActivityId, Time>,
    order: Vec<ActivityId>,
    modes: Table<ActivityId, ModeId>,
    /// The tasks that are left on each resource, and those that need a crew. The next is the last.
    lanes: Table<ResourceId, Vec<ActivityId>>,
    with_crews: Vec<ActivityId>,
    /// For each task, a ready time from which it and all after it are in time.
    last_ready: Table<ActivityId, Time>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        let mut listing = Self {
            problem,
            occupancy: Occupancy::new(problem),
            ends: problem.per_activity(Time::ZERO),
            order: Vec::with_capacity(problem.size()),
            modes: problem.activities.map(|activity| activity.modes.first()),
            lanes: problem.resources.map(|_| Vec::new()),
            with_crews: Vec::new(),
            last_ready: Table::default(),
        };
        if problem.tasks.len() > 0 {
            listing.last_ready = problem.tasks_alone().readies;
            problem.task_order().iter().rev().for_each(|&task| listing.await_task(task));
        }
        listing
    }

    /// To be called from the last task to the first.
    fn await_task(&mut self, task: ActivityId) {
        let (problem, mode) = (self.problem, self.modes[task]);
        let Some(resource) = problem.modes[mode].resource else { return self.append(mode) };
        let lists = [
            Some(&mut self.lanes[resource]),
            needs_crew(problem, task).then_some(&mut self.with_crews),
        ];
        let mut limit = problem.activities[task].deadline;
        for list in lists.into_iter().flatten() {
            limit = list.last().map_or(limit, |&next| limit.min(self.last_ready[next]));
            list.push(task);
        }
        let last = problem.last_ready(mode, limit).unwrap_or_default();
        self.last_ready[task] = self.last_ready[task].max(last);
    }

    /// Adds an activity whose predecessors are in, after the tasks that must or may as well go first.
    #[inline]
    pub(super) fn add(&mut self, mode: ModeId) -> Time {
        while let Some(task) =
            (self.problem.tasks.len() > 0).then(|| self.task_before(mode)).flatten()
        {
            self.add_task(task);
        }
        self.append(mode);
        self.ends[self.problem.modes[mode].activity]
    }

    #[inline]
    fn append(&mut self, mode: ModeId) {
        let (problem, id) = (self.problem, self.problem.modes[mode].activity);
        let taken = self.occupancy.take(problem, mode, problem.ready(id, &self.ends), |ready| {
            problem.earliest_end(mode, ready)
        });
        self.order.push(id);
        (self.modes[id], self.ends[id]) = (mode, taken.end);
    }

    /// When `mode` would be ready, and end, if it came next.
    fn dates(&self, mode: ModeId) -> (Time, Time) {
        let problem = self.problem;
        let (ready, _) = self.occupancy.ready(
            problem,
            mode,
            problem.ready(problem.modes[mode].activity, &self.ends),
        );
        (ready, problem.earliest_end(mode, ready))
    }

    fn task_before(&self, mode: ModeId) -> Option<ActivityId> {
        let (problem, id) = (self.problem, self.problem.modes[mode].activity);
        let own = self.lanes[problem.modes[mode].resource?].last().copied();
        let shared = self.with_crews.last().copied().filter(|_| needs_crew(problem, id));
        let (ready, end) = own.or(shared).map(|_| self.dates(mode))?;
        let delays_nothing = |&task: &ActivityId| {
            let set_up =
                || problem.after_setup(self.modes[task], mode, self.dates(self.modes[task]).1);
            problem.activities[task].release < end
                && self.is_next(task)
                && problem.earliest_end(mode, ready.max(set_up())) <= end
        };
        own.into_iter()
            .chain(shared)
            .find(|&task| end > self.last_ready[task])
            .or(own.filter(delays_nothing))
    }

    fn lane(&self, task: ActivityId) -> Option<ResourceId> {
        self.problem.modes[self.modes[task]].resource
    }

    fn is_next(&self, task: ActivityId) -> bool {
        self.lane(task).is_some_and(|lane| self.lanes[lane].last() == Some(&task))
            && (!needs_crew(self.problem, task) || self.with_crews.last() == Some(&task))
    }

    /// Adds a task that is next on its resource or for the crews, after those that it waits for.
    fn add_task(&mut self, task: ActivityId) {
        let mut last = None;
        while last != Some(task) {
            last = if needs_crew(self.problem, task) { self.with_crews.pop() } else { Some(task) };
            let Some((wanted, lane)) = last.and_then(|wanted| Some((wanted, self.lane(wanted)?)))
            else {
                return;
            };
            while self.order.last() != Some(&wanted)
                && let Some(next) = self.lanes[lane].pop()
            {
                self.append(self.modes[next]);
            }
        }
    }

    /// The plan, with the tasks that are left at its end.
    pub(super) fn finish(mut self) -> Plan {
        let problem = self.problem;
        for &task in problem.task_order() {
            if self.is_next(task) {
                self.add_task(task);
            }
        }
        let plan = Plan { cost: problem.cost(&self.ends), order: self.order, modes: self.modes };
        debug_assert!(
            plan.order.len() == problem.size()
                && (problem.has_fault() || plan.dates(problem).ends == self.ends)
        );
        plan
    }
}

fn needs_crew(problem: &Problem<'_>, activity: ActivityId) -> bool {
    problem.needs(activity).next().is_some()
}

/// `plan`, or if it makes a task late, its other activities in their order with the tasks put in anew.
pub(crate) fn within_windows(problem: &Problem<'_>, plan: Plan) -> Plan {
    if problem.tasks.len() == 0 || plan.cost.overrun == Time::ZERO {
        return plan;
    }
    let mut listing = Listing::new(problem);
    for &id in &plan.order {
        if !problem.tasks.contains(id) {
            listing.add(plan.modes[id]);
        } else if listing.is_next(id) {
            listing.add_task(id);
        }
    }
    std::cmp::min_by_key(plan, listing.finish(), |plan| plan.cost)
}
