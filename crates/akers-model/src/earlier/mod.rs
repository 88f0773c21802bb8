//! An earlier plan, from which a shop that has changed is planned again.

mod changes;
mod past;

use std::collections::BTreeMap;

pub use changes::Changes;

use crate::check::{Claim, claims};
use crate::{Instance, MachineId, OperationId, Schedule, Time, Violation, replay};

/// What an earlier plan says of the operations of an instance as it is now. It need not be whole or valid.
///
/// ```
/// use akers_model::{Calendar, Claim, Earlier, Hole, Instance, Job, Operation, OperationId};
///
/// let mut shop = Instance::builder("breakdown");
/// let saw = shop.machine("Saw", Calendar::from_iter([Hole::new(5, 9)?]));
/// shop.job(Job::new("Order", [Operation::new(saw, 3), Operation::new(saw, 3)]));
/// let instance = shop.build()?;
///
/// let [first, second] = [0, 1].map(|index| OperationId::new(0, index));
/// let earlier = Earlier::new(&instance, [Claim::new(first, 0), Claim::new(second, 3)]).at(5)?;
/// assert_eq!(earlier.remaining().operation(first).unwrap().start(), Some(0.into()));
/// assert_eq!(earlier.afresh()[0].operation(), second);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Earlier<'a> {
    instance: &'a Instance,
    /// With their starts put back in their places, if they had been rounded.
    claims: BTreeMap<OperationId, Claim>,
    /// `None` while it is the instance itself.
    remaining: Option<Instance>,
    afresh: Vec<Violation>,
    /// The last end that is said, also of work that is gone.
    last_end: Time,
}

/// An instant at which a plan cannot be taken up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NowError {
    /// It lies before time zero.
    #[error("it lies before the origin")]
    BeforeOrigin,
    /// The earlier plan is over by then.
    #[error("it lies past the end of the earlier plan")]
    #[non_exhaustive]
    PastTheEnd {
        /// That end.
        end: Time,
    },
}

impl<'a> Earlier<'a> {
    /// From what is said of each operation and task. Claims about any that `instance` lacks are ignored,
    /// and of several about one the last counts.
    pub fn new(instance: &'a Instance, claims: impl IntoIterator<Item = Claim>) -> Self {
        let mut last_end = Time::ZERO;
        let claims = claims
            .into_iter()
            .inspect(|claim| last_end = last_end.max(claim.end.unwrap_or(claim.start)));
        let known = claims.filter(|claim| instance.work(claim.operation).is_some());
        let mut claims: BTreeMap<_, _> = known.map(|claim| (claim.operation, claim)).collect();
        for (id, start) in crate::check::partial(instance, claims.values().map(Claim::bare)).starts
        {
            claims
                .entry(id)
                .and_modify(|claim| (claim.start, claim.rounding) = (start, Time::ZERO));
        }
        Self { instance, claims, remaining: None, afresh: Vec::new(), last_end }
    }

    /// From a schedule of the shop as it was. Jobs and machines are matched by name, operations by
    /// their numbers, and maintenance by its machine and its name.
    pub fn of(instance: &'a Instance, (before, schedule): (&Instance, &Schedule)) -> Self {
        let jobs: BTreeMap<_, _> = instance.jobs.iter().map(|job| job.name()).zip(0..).collect();
        let machines: BTreeMap<_, _> =
            instance.machines.iter().map(|machine| machine.name()).zip(0..).collect();
        let task_name = |instance: &Instance, task: usize| instance.maintenance_label(task);
        let tasks: BTreeMap<_, _> =
            (0..instance.maintenance.len()).map(|task| (task_name(instance, task), task)).collect();
        let renamed = |claim: Claim| {
            let old = claim.operation;
            let operation = match old.maintenance() {
                Some(task) => OperationId::of_maintenance(*tasks.get(&task_name(before, task))?),
                None => OperationId::new(
                    *jobs.get(before.jobs.get(old.job())?.name()).unwrap_or(&jobs.len()),
                    old.index(),
                ),
            };
            let machine = before.machine(schedule.alternative(old, before.work(old)?).machine());
            let claim = Claim { operation, ..claim };
            Some(match machines.get(machine.name()) {
                Some(&index) => claim.with_machine(MachineId(index)),
                None => claim.on_another_machine(),
            })
        };
        Self::new(instance, claims(schedule).filter_map(renamed))
    }

    /// Keeps what the plan had started before `now`, and lets nothing else start before then.
    ///
    /// # Errors
    ///
    /// If `now` lies before time zero, or after the plan's last end.
    pub fn at(self, now: impl Into<Time>) -> Result<Self, NowError> {
        let (now, end) = (
            now.into(),
            self.claims.keys().filter_map(|&id| self.end(id)).fold(self.last_end, Time::max),
        );
        if now < Time::ZERO {
            return Err(NowError::BeforeOrigin);
        }
        if now > end {
            return Err(NowError::PastTheEnd { end });
        }
        let (kept, afresh) =
            past::sift(self.instance, self.claims.values().filter(|claim| claim.start < now));
        Ok(Self { remaining: Some(past::remaining(&self, &kept, now)), afresh, ..self })
    }

    /// The shop as it is now.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The shop that is left to plan: the same, but for [what is kept](Self::at), which is pinned to
    /// its machine and its start.
    pub fn remaining(&self) -> &Instance {
        self.remaining.as_ref().unwrap_or(self.instance)
    }

    /// A schedule of the [remaining](Self::remaining) shop as one of [the instance](Self::instance).
    /// What has started has no choice in the former, and so gets its machine here.
    pub fn restore(&self, schedule: Schedule) -> Schedule {
        let both = self.instance.operations().zip(self.remaining().operations());
        let machines: Vec<_> = both
            .filter(|((_, operation), _)| operation.has_choice())
            .map(|(_, (id, operation))| (id, schedule.alternative(id, operation).machine()))
            .collect();
        schedule.with_machines(machines)
    }

    /// Why operations that had started are planned afresh. So are those that follow them.
    pub fn afresh(&self) -> &[Violation] {
        &self.afresh
    }

    /// When an operation was to start, and on which machine if that is said.
    pub fn start(&self, id: OperationId) -> Option<(Time, Option<MachineId>)> {
        let is_known = |machine: &MachineId| machine.0 < self.instance.machines.len();
        self.claims.get(&id).map(|claim| (claim.start, claim.machine.filter(is_known)))
    }

    /// When the task at this position in [`Instance::maintenance`] was to start.
    pub fn maintenance_start(&self, position: usize) -> Option<Time> {
        Some(self.claims.get(&OperationId::of_maintenance(position))?.start)
    }

    /// The plan itself, if its machines and starts are still valid for the [remaining](Self::remaining) shop.
    pub fn schedule(&self) -> Option<Schedule> {
        replay(self.remaining(), self.claims.values().map(Claim::bare)).ok()
    }

    /// When what follows an operation was to be ready.
    fn end(&self, id: OperationId) -> Option<Time> {
        let (claim, operation) = (self.claims.get(&id)?, self.instance.work(id)?);
        let worked_out = || {
            let (ticks, counted) = (self.instance.ticks(), self.instance.ticks().instance());
            let operation = counted.work(id)?;
            let chosen = claim
                .machine
                .and_then(|machine| operation.alternative(machine))
                .unwrap_or(operation.first());
            let calendar = counted.calendar_of(operation, chosen.machine());
            Some(
                ticks.time(
                    calendar
                        .earliest_end(ticks.nearest(claim.start), operation.work_of(chosen))
                        .ok()?,
                ),
            )
        };
        Some(operation.after_wait(claim.end.or_else(worked_out).unwrap_or(claim.start)))
    }
}
