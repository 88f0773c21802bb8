//! A validated shop.

use crate::ticks::Scale;
use crate::{
    Calendar, Clock, InstanceBuilder, InstanceError, Job, Objective, Operation, OperationId, Time,
};

/// A machine's position in its instance, as [`InstanceBuilder::machine`] hands it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MachineId(pub(crate) usize);

impl MachineId {
    /// The position in [`Instance::machines`].
    pub fn index(self) -> usize {
        self.0
    }
}

/// A machine, which does one operation at a time outside the holes of its calendar.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) name: String,
    pub(crate) calendar: Calendar,
}

impl Machine {
    /// The name, which no other machine of the instance has.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// When it is not available.
    pub fn calendar(&self) -> &Calendar {
        &self.calendar
    }
}

/// One operation must end before another starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precedence {
    pub(crate) before: OperationId,
    pub(crate) after: OperationId,
}

impl Precedence {
    /// The operation that ends first.
    pub fn before(self) -> OperationId {
        self.before
    }

    /// The operation that waits for it.
    pub fn after(self) -> OperationId {
        self.after
    }
}

/// A shop that makes sense: it has jobs, each with operations on its machines; names are unique;
/// lengths are finite and not negative; precedences form no cycle; and the objective applies.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) objective: Objective,
    pub(crate) machines: Vec<Machine>,
    pub(crate) jobs: Vec<Job>,
    pub(crate) precedences: Vec<Precedence>,
    pub(crate) clock: Option<Clock>,
    pub(crate) scale: Scale,
}

impl Instance {
    /// Starts an instance with this name and the makespan as its objective.
    pub fn builder(name: impl Into<String>) -> InstanceBuilder {
        InstanceBuilder(Self {
            name: name.into(),
            objective: Objective::default(),
            machines: Vec::new(),
            jobs: Vec::new(),
            precedences: Vec::new(),
            clock: None,
            scale: Scale::Rounded,
        })
    }

    /// The same shop, judged by another objective.
    ///
    /// # Errors
    ///
    /// If the objective needs due dates that no job has, or cannot count a tail.
    pub fn with_objective(self, objective: Objective) -> Result<Self, InstanceError> {
        InstanceBuilder(Self { objective, ..self }).build()
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its schedules are judged by.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The machines.
    pub fn machines(&self) -> &[Machine] {
        &self.machines
    }

    /// The jobs; there is at least one.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// The precedences beyond the order of each job.
    pub fn precedences(&self) -> &[Precedence] {
        &self.precedences
    }

    /// The clock, if times are tied to dates. With one, every [`Time`] counts seconds.
    pub fn clock(&self) -> Option<&Clock> {
        self.clock.as_ref()
    }

    /// The operation `id`, if there is one.
    pub fn operation(&self, id: OperationId) -> Option<&Operation> {
        self.jobs.get(id.job())?.operations().get(id.index())
    }

    /// All operations, job by job.
    pub fn operations(&self) -> impl Iterator<Item = (OperationId, &Operation)> + Clone {
        self.jobs.iter().enumerate().flat_map(|(job, chain)| {
            chain
                .operations()
                .iter()
                .enumerate()
                .map(move |(index, operation)| (OperationId::new(job, index), operation))
        })
    }

    /// Whether some operation has a choice of machines: a flexible job shop.
    pub fn has_choice(&self) -> bool {
        self.jobs.iter().flat_map(Job::operations).any(Operation::has_choice)
    }

    /// The machine that `id` stands for.
    ///
    /// # Panics
    ///
    /// May panic for a machine of another instance.
    pub fn machine(&self, id: MachineId) -> &Machine {
        &self.machines[id.0]
    }

    /// The machine that one of this instance's operations runs on. Where it has a choice this is its
    /// first, and [`Schedule::alternative`](crate::Schedule::alternative) gives the one chosen.
    ///
    /// # Panics
    ///
    /// May panic for an operation of another instance.
    pub fn machine_of(&self, operation: &Operation) -> &Machine {
        self.machine(operation.machine())
    }

    /// `time` as the number that people read: in the clock's unit, if there is a clock.
    pub fn units_of(&self, time: Time) -> f64 {
        self.clock.as_ref().map_or(time.as_f64(), |clock| clock.units_of(time))
    }

    /// A value of the objective as the number that people read. A count of jobs has no unit.
    pub fn units_of_value(&self, value: Time) -> f64 {
        if self.objective == Objective::TardyJobs { value.as_f64() } else { self.units_of(value) }
    }
}
