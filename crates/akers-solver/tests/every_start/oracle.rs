//! The best schedule of a tiny shop, by trying every whole start on every machine.
//!
//! It does not assume that an earlier start is better, and has no arithmetic on holes. The checker
//! judges each schedule, so a new rule of the model holds here at once. What is skipped here only
//! saves time: it breaks a rule that needs no checker, or costs more than the best so far.

use akers_model::{
    Alternative, Claim, Instance, Job, MachineId, Operation, OperationId, Placement, Schedule,
    Time, check, replay,
};

/// The value of the objective, and then of each tie-break.
pub(crate) fn levels(instance: &Instance, schedule: &Schedule) -> Vec<Time> {
    [vec![schedule.value(instance)], schedule.tie_breaks(instance)].concat()
}

/// The best of the valid schedules whose starts are all whole, and at most `last_start`.
pub(crate) fn best_schedule(instance: &Instance, last_start: u32) -> Option<Schedule> {
    let operations = instance.operations().map(|(id, operation)| {
        let job = &instance.jobs()[id.job()];
        Item::new(instance, Some(id), operation, (job.release(), job.deadline()), last_start)
    });
    let tasks = instance.maintenance().iter().map(|task| {
        Item::new(instance, None, task.operation(), (Time::ZERO, Some(task.deadline())), last_start)
    });
    let items: Vec<_> = operations.chain(tasks).collect();
    let mut search = Search { instance, items: &items, chosen: Vec::new(), best: None };
    search.extend();
    search.best.map(|(_, schedule)| schedule)
}

/// An operation or a task of maintenance, with every way to run it in an empty shop.
struct Item<'a> {
    /// `None` for a task.
    id: Option<OperationId>,
    operation: &'a Operation,
    runs: Vec<Run>,
}

struct Run {
    machine: MachineId,
    placement: Placement,
}

impl<'a> Item<'a> {
    fn new(
        instance: &Instance,
        id: Option<OperationId>,
        operation: &'a Operation,
        (release, deadline): (Time, Option<Time>),
        last_start: u32,
    ) -> Self {
        let starts = (0..=last_start).map(Time::from).filter(|&start| {
            start >= release.max(operation.release())
                && operation.start().is_none_or(|pin| pin == start)
        });
        let mut runs = Vec::new();
        for alternative in operation.alternatives() {
            let alone = alone(instance, operation, alternative);
            runs.extend(starts.clone().filter_map(|start| {
                let only = OperationId::new(0, 0);
                let schedule = replay(&alone, [Claim::new(only, start)]).ok()?;
                let placement = schedule.placement(only)?.clone();
                Some(Run { machine: alternative.machine(), placement })
            }));
        }
        runs.retain(|run| deadline.is_none_or(|deadline| run.placement.end() <= deadline));
        Self { id, operation, runs }
    }
}

/// A shop with nothing but this work and its holes, in which the checker tells where a start leads.
fn alone(instance: &Instance, operation: &Operation, on: Alternative) -> Instance {
    let mut shop = Instance::builder("alone");
    let machine = shop.machine("M", instance.calendar_of(operation, on.machine()).clone());
    let work = Operation::new(machine, on.duration()).with_interruption(operation.interruption());
    shop.job(Job::new("J", [work]));
    shop.build().unwrap()
}

impl Run {
    fn overlaps(&self, other: &Self) -> bool {
        let (a, b) = (&self.placement, &other.placement);
        self.machine == other.machine && a.start().max(b.start()) < a.end().min(b.end())
    }
}

struct Search<'a> {
    instance: &'a Instance,
    /// The operations job by job, and then the tasks.
    items: &'a [Item<'a>],
    /// A run for each of the first items.
    chosen: Vec<&'a Run>,
    best: Option<(Vec<Time>, Schedule)>,
}

impl Search<'_> {
    fn extend(&mut self) {
        let Some(item) = self.items.get(self.chosen.len()) else {
            return self.judge();
        };
        let follows = item.id.is_some_and(|id| id.index() > 0);
        let ready = self.chosen.last().filter(|_| follows).map(|previous| previous.placement.end());
        for run in &item.runs {
            if ready.is_some_and(|ready| run.placement.start() < ready)
                || self.chosen.iter().any(|other| other.overlaps(run))
            {
                continue;
            }
            self.chosen.push(run);
            if self.best.as_ref().is_none_or(|(best, _)| self.cost_so_far() <= best[0]) {
                self.extend();
            }
            self.chosen.pop();
        }
    }

    /// What the jobs that are complete cost. The others can only add to it.
    fn cost_so_far(&self) -> Time {
        let objective = self.instance.objective();
        objective.total(self.items.iter().zip(&self.chosen).filter_map(|(item, run)| {
            let id = item.id?;
            let job = &self.instance.jobs()[id.job()];
            let is_last = id.index() + 1 == job.operations().len();
            is_last.then(|| objective.cost(job, run.placement.end() + item.operation.wait()))
        }))
    }

    fn judge(&mut self) {
        let schedule = self.schedule();
        let levels = levels(self.instance, &schedule);
        if self.best.as_ref().is_none_or(|(best, _)| levels < *best)
            && check(self.instance, &schedule).is_empty()
        {
            self.best = Some((levels, schedule.completed(self.instance)));
        }
    }

    fn schedule(&self) -> Schedule {
        let mut placements = self.chosen.iter().map(|run| run.placement.clone());
        let jobs = self.instance.jobs().iter();
        let chains = jobs.map(|job| placements.by_ref().take(job.operations().len()).collect());
        let choices = (self.items.iter().zip(&self.chosen))
            .filter(|(item, _)| item.operation.has_choice())
            .filter_map(|(item, run)| Some((item.id?, run.machine)));
        Schedule::new(chains).with_maintenance(placements).with_machines(choices)
    }
}
