//! What has really happened to an operation.

use crate::{Grid, MachineId, Time};

/// How far an operation has got. The default says that it has not begun.
///
/// Facts are taken as they are, whatever rule the past has broken. Their dates may lie before time zero.
///
/// ```
/// use akers_model::{Calendar, Facts, Instance, Job, Operation, OperationId};
///
/// let mut shop = Instance::builder("second morning");
/// let saw = shop.machine("Saw", Calendar::default());
/// let cut = Operation::new(saw, 4).with_facts(Facts::finished(5));
/// let trim = Operation::new(saw, 6).with_facts(Facts::started(5).with_remaining(2));
/// shop.job(Job::new("Order", [cut, trim]));
/// shop.now(8);
/// let instance = shop.build()?;
/// assert!(instance.is_finished(OperationId::new(0, 0)) && instance.is_running(OperationId::new(0, 1)));
/// # Ok::<(), akers_model::InstanceError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Facts {
    pub(crate) is_done: bool,
    pub(crate) has_started: bool,
    pub(crate) start: Option<Time>,
    pub(crate) finish: Option<Time>,
    pub(crate) machine: Option<MachineId>,
    pub(crate) remaining: Option<Time>,
    /// Infinite if it was no number, which validation refuses.
    pub(crate) progress: Option<Time>,
}

impl Facts {
    /// It is over, since an unknown date.
    pub fn done() -> Self {
        Self { is_done: true, ..Self::default() }
    }

    /// It was over at this time, and its wait runs from then.
    pub fn finished(finish: impl Into<Time>) -> Self {
        Self::default().with_finish(finish)
    }

    /// It is under way, since an unknown date.
    pub fn under_way() -> Self {
        Self { has_started: true, ..Self::default() }
    }

    /// It has been under way since this time.
    pub fn started(start: impl Into<Time>) -> Self {
        Self { start: Some(start.into()), ..Self::under_way() }
    }

    /// It is over too, since an unknown date.
    pub fn and_done(self) -> Self {
        Self { is_done: true, ..self }
    }

    /// It was over too at this time.
    pub fn with_finish(self, finish: impl Into<Time>) -> Self {
        Self { is_done: true, finish: Some(finish.into()), ..self }
    }

    /// Sets the machine that it runs or ran on, which may be any of the shop's.
    pub fn on(self, machine: MachineId) -> Self {
        Self { machine: Some(machine), ..self }
    }

    /// Sets all the work that is left.
    pub fn with_remaining(self, remaining: impl Into<Time>) -> Self {
        Self { remaining: Some(remaining.into()), ..self }
    }

    /// Sets the share of its duration that is done, from 0 to 1. A remaining time beats it.
    pub fn with_progress(self, progress: f64) -> Self {
        Self { progress: Some(Time::new(progress).unwrap_or(Time::NEVER)), ..self }
    }

    /// Whether it is said to be over.
    pub fn is_done(self) -> bool {
        self.is_done
    }

    /// Whether it is said to have started.
    pub fn has_started(self) -> bool {
        self.has_started
    }

    /// When it started.
    pub fn start(self) -> Option<Time> {
        self.start
    }

    /// When it was over.
    pub fn finish(self) -> Option<Time> {
        self.finish
    }

    /// The machine that it runs or ran on.
    pub fn machine(self) -> Option<MachineId> {
        self.machine
    }

    /// The work that is left.
    pub fn remaining(self) -> Option<Time> {
        self.remaining
    }

    /// The share of its duration that is done.
    pub fn progress(self) -> Option<f64> {
        self.progress.map(Time::as_f64)
    }

    pub(crate) fn is_running(self) -> bool {
        self.has_started && !self.is_done
    }

    pub(crate) fn reports_work_left(self) -> bool {
        let by_share = || self.progress.map(|share| share < Time::from(1));
        let stated = self.remaining.map(|left| left > Time::ZERO).or_else(by_share);
        !self.is_done && stated.unwrap_or(self.has_started)
    }

    pub(crate) fn in_ticks(self, grid: Grid) -> Self {
        let Self { is_done, has_started, start, finish, machine, remaining, progress } = self;
        let [start, finish, remaining] =
            [start, finish, remaining].map(|time| time.map(|time| grid.ticks(time)));
        Self { is_done, has_started, start, finish, machine, remaining, progress }
    }
}
