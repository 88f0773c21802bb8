//! One step of a job.

use akers_availability::Work;

use crate::{Grid, Interruption, MachineId, Time};

/// Which operation of which job, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OperationId {
    job: usize,
    index: usize,
}

impl OperationId {
    /// The operation at `index` in the job at `job`.
    pub fn new(job: usize, index: usize) -> Self {
        Self { job, index }
    }

    /// The position of the job in the instance.
    pub fn job(self) -> usize {
        self.job
    }

    /// The position of the operation in its job.
    pub fn index(self) -> usize {
        self.index
    }
}

/// Work on one machine: the paper's O, with processing time p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Operation {
    machine: MachineId,
    duration: Time,
    interruption: Interruption,
    release: Time,
    tail: Time,
    name: Option<Box<str>>,
}

impl Operation {
    /// A non-preemptive operation. With duration zero it needs no machine time.
    pub fn new(machine: MachineId, duration: impl Into<Time>) -> Self {
        Self {
            machine,
            duration: duration.into(),
            interruption: Interruption::default(),
            release: Time::ZERO,
            tail: Time::ZERO,
            name: None,
        }
    }

    /// Sets what happens when it meets a hole.
    pub fn with_interruption(self, interruption: Interruption) -> Self {
        Self { interruption, ..self }
    }

    /// Sets the head r, before which it may not start.
    pub fn with_release(self, release: impl Into<Time>) -> Self {
        Self { release: release.into(), ..self }
    }

    /// Sets the tail q, which the makespan adds to its end.
    pub fn with_tail(self, tail: impl Into<Time>) -> Self {
        Self { tail: tail.into(), ..self }
    }

    /// Sets a label.
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into().into()), ..self }
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        Self {
            machine: self.machine,
            duration: grid.ticks(self.duration),
            interruption: match self.interruption {
                Interruption::SemiResumable(alpha) => Interruption::SemiResumable(alpha.in_ticks()),
                other => other,
            },
            release: grid.ticks(self.release),
            tail: grid.ticks(self.tail),
            name: self.name.clone(),
        }
    }

    /// The machine it runs on.
    pub fn machine(&self) -> MachineId {
        self.machine
    }

    /// The processing time p.
    pub fn duration(&self) -> Time {
        self.duration
    }

    /// What happens when it meets a hole.
    pub fn interruption(&self) -> Interruption {
        self.interruption
    }

    /// The head r; zero if it has none.
    pub fn release(&self) -> Time {
        self.release
    }

    /// The tail q; zero if it has none.
    pub fn tail(&self) -> Time {
        self.tail
    }

    /// The label, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What it asks of its machine's calendar.
    #[inline]
    pub fn work(&self) -> Work {
        Work::new(self.duration, self.interruption)
    }
}
