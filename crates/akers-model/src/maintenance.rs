//! Unavailability that is not fixed: work on a machine that a solver places within a window.

use crate::{
    Facts, Grid, GroupId, Instance, Interruption, MachineId, Operation, OperationId, ResourceId,
    Time,
};

/// A task that needs its machine open and has it alone, at some time between a release and a deadline.
///
/// It counts in no objective. No set-up precedes it, and after it the machine is set for its family.
///
/// ```
/// use akers_model::{Calendar, Instance, Job, Maintenance, Operation, Placement, Schedule, check};
///
/// let mut shop = Instance::builder("service");
/// let mill = shop.machine("Mill", Calendar::default());
/// shop.job(Job::new("Order", [Operation::new(mill, 5)]));
/// shop.maintenance(Maintenance::new("Service", mill, 2, 8).with_release(3));
/// let instance = shop.build()?;
///
/// let work = Schedule::new([vec![Placement::new(0, 5)]]);
/// assert_eq!(check(&instance, &work)[0].to_string(), "maintenance Service of Mill is not scheduled");
/// assert_eq!(check(&instance, &work.with_maintenance([Placement::new(6, 8)])), []);
/// # Ok::<(), akers_model::InstanceError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Maintenance {
    pub(crate) operation: Operation,
    pub(crate) deadline: Time,
}

impl Maintenance {
    /// A non-preemptive task that may start at time zero, and must end by `deadline`.
    pub fn new(
        name: impl Into<String>,
        machine: MachineId,
        duration: impl Into<Time>,
        deadline: impl Into<Time>,
    ) -> Self {
        Self {
            operation: Operation::new(machine, duration).with_name(name),
            deadline: deadline.into(),
        }
    }

    /// Sets the time before which it may not start.
    pub fn with_release(self, release: impl Into<Time>) -> Self {
        Self { operation: self.operation.with_release(release), ..self }
    }

    /// Sets what happens when it meets a hole.
    pub fn with_interruption(self, interruption: Interruption) -> Self {
        Self { operation: self.operation.with_interruption(interruption), ..self }
    }

    /// Adds so many units of a resource, as for [an operation](Operation::with_need).
    pub fn with_need(self, resource: ResourceId, units: u32) -> Self {
        Self { operation: self.operation.with_need(resource, units), ..self }
    }

    /// Adds so many units of any resources in a group.
    pub fn with_group_need(self, group: GroupId, units: u32) -> Self {
        Self { operation: self.operation.with_group_need(group, units), ..self }
    }

    /// Sets the family that it leaves its machine set for. By default it is its name.
    pub fn with_family(self, family: impl Into<String>) -> Self {
        Self { operation: self.operation.with_family(family), ..self }
    }

    /// It keeps its position, and takes no time.
    pub(crate) fn leave_out(&mut self) {
        self.operation = self.operation.clone().instant(Time::ZERO).with_facts(Facts::done());
        self.deadline = Time::MAX;
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        let Self { operation, deadline } = self;
        Self { operation: operation.in_ticks(grid), deadline: grid.ticks(*deadline) }
    }

    /// The name, which no other task of its machine has.
    pub fn name(&self) -> &str {
        self.operation.name().unwrap_or_default()
    }

    /// The family that it leaves its machine set for.
    pub fn family(&self) -> &str {
        self.operation.family().unwrap_or(self.name())
    }

    /// Its machine, duration, release, interruption and needs.
    pub fn operation(&self) -> &Operation {
        &self.operation
    }

    /// The time by which it must end.
    pub fn deadline(&self) -> Time {
        self.deadline
    }
}

/// To the checker a task is an operation of a job that no instance has, so that each rule holds for both.
const NO_JOB: usize = usize::MAX;

impl OperationId {
    pub(crate) fn of_maintenance(position: usize) -> Self {
        Self::new(NO_JOB, position)
    }

    #[inline]
    pub(crate) fn maintenance(self) -> Option<usize> {
        (self.job() == NO_JOB).then_some(self.index())
    }
}

impl Instance {
    /// The tasks of all machines.
    pub fn maintenance(&self) -> &[Maintenance] {
        &self.maintenance
    }

    /// An operation or a task.
    #[inline]
    pub(crate) fn work(&self, id: OperationId) -> Option<&Operation> {
        self.operation(id).or_else(|| Some(&self.maintenance.get(id.maintenance()?)?.operation))
    }

    pub(crate) fn work_mut(&mut self, id: OperationId) -> &mut Operation {
        match id.maintenance() {
            Some(task) => &mut self.maintenance[task].operation,
            None => &mut self.jobs[id.job()].operations[id.index()],
        }
    }

    pub(crate) fn tasks(&self) -> impl Iterator<Item = (OperationId, &Operation)> + Clone {
        let tasks = self.maintenance.iter().enumerate();
        tasks.map(|(position, task)| (OperationId::of_maintenance(position), &task.operation))
    }

    /// All operations, and then all tasks.
    pub(crate) fn all_work(&self) -> impl Iterator<Item = (OperationId, &Operation)> + Clone {
        self.operations().chain(self.tasks())
    }

    /// The release of `operation`, which is `id`, or that of its job if it is later.
    pub(crate) fn release_of(&self, id: OperationId, operation: &Operation) -> Time {
        self.jobs.get(id.job()).map_or(Time::ZERO, |job| job.release()).max(operation.release())
    }

    /// The family of an operation or a task of the instance.
    pub(crate) fn family_of(&self, id: OperationId) -> &str {
        match id.maintenance() {
            Some(position) => self.maintenance[position].family(),
            None => self.jobs[id.job()].family_of(&self.jobs[id.job()].operations()[id.index()]),
        }
    }
}
