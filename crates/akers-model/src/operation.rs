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

/// A machine that can do an operation, and how long it takes there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Alternative {
    machine: MachineId,
    duration: Time,
}

impl Alternative {
    /// The machine.
    pub fn machine(self) -> MachineId {
        self.machine
    }

    /// The processing time p on it.
    pub fn duration(self) -> Time {
        self.duration
    }

    fn in_ticks(self, grid: Grid) -> Self {
        Self { duration: grid.ticks(self.duration), ..self }
    }
}

/// Work on one machine, or on any one of several: the paper's O, with processing time p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Operation {
    first: Alternative,
    interruption: Interruption,
    release: Time,
    tail: Time,
    /// `None` while it would be empty.
    extras: Option<Box<Extras>>,
}

/// What most operations do not have, kept apart so that they stay small.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Extras {
    name: Option<Box<str>>,
    /// The alternatives after the first.
    others: Vec<Alternative>,
}

impl Operation {
    /// A non-preemptive operation. With duration zero it needs no machine time.
    pub fn new(machine: MachineId, duration: impl Into<Time>) -> Self {
        Self {
            first: Alternative { machine, duration: duration.into() },
            interruption: Interruption::default(),
            release: Time::ZERO,
            tail: Time::ZERO,
            extras: None,
        }
    }

    /// Adds a machine on which it may run instead, with its duration there.
    ///
    /// ```
    /// # use akers_model::{Calendar, Instance, Operation};
    /// # let mut shop = Instance::builder("two mills");
    /// let [old, new] = ["Old mill", "New mill"].map(|name| shop.machine(name, Calendar::default()));
    /// let milling = Operation::new(old, 5).with_alternative(new, 3);
    /// assert_eq!((milling.machine(), milling.alternatives().len()), (old, 2));
    /// ```
    pub fn with_alternative(mut self, machine: MachineId, duration: impl Into<Time>) -> Self {
        let alternative = Alternative { machine, duration: duration.into() };
        self.extras.get_or_insert_default().others.push(alternative);
        self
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
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.extras.get_or_insert_default().name = Some(name.into().into());
        self
    }

    pub(crate) fn in_ticks(&self, grid: Grid) -> Self {
        let mut extras = self.extras.clone();
        for other in extras.iter_mut().flat_map(|extras| &mut extras.others) {
            *other = other.in_ticks(grid);
        }
        Self {
            first: self.first.in_ticks(grid),
            interruption: match self.interruption {
                Interruption::SemiResumable(alpha) => Interruption::SemiResumable(alpha.in_ticks()),
                other => other,
            },
            release: grid.ticks(self.release),
            tail: grid.ticks(self.tail),
            extras,
        }
    }

    /// The machine it runs on; where it has a choice, that of its first alternative.
    pub fn machine(&self) -> MachineId {
        self.first.machine
    }

    /// The processing time p; where it has a choice, that of its first alternative.
    pub fn duration(&self) -> Time {
        self.first.duration
    }

    /// The machines that can do it, each with its duration. There is at least one.
    #[inline]
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = Alternative> + Clone + '_ {
        let others = self.others();
        (0..others.len() + 1)
            .map(|index| index.checked_sub(1).map_or(self.first, |index| others[index]))
    }

    /// Its alternative on `machine`, if it has one.
    pub fn alternative(&self, machine: MachineId) -> Option<Alternative> {
        self.alternatives().find(|alternative| alternative.machine == machine)
    }

    /// Whether more than one machine can do it.
    #[inline]
    pub fn has_choice(&self) -> bool {
        !self.others().is_empty()
    }

    #[inline]
    pub(crate) fn first(&self) -> Alternative {
        self.first
    }

    #[inline]
    fn others(&self) -> &[Alternative] {
        self.extras.as_ref().map_or(&[], |extras| &extras.others)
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
        self.extras.as_ref()?.name.as_deref()
    }

    /// What it asks of its machine's calendar; where it has a choice, in its first alternative.
    #[inline]
    pub fn work(&self) -> Work {
        self.work_of(self.first)
    }

    /// What it asks of the calendar of one of its alternatives.
    #[inline]
    pub fn work_of(&self, alternative: Alternative) -> Work {
        Work::new(alternative.duration, self.interruption)
    }
}
