//! Putting a shop together, and validating it.

use std::collections::HashSet;

use crate::ticks::Scale;
use crate::{
    Alternative, Calendar, Clock, Instance, InstanceError, Job, Machine, MachineId, Objective,
    OperationId, Precedence, Time, holes_met, order,
};

const A_LENGTH: &str = "between 0 and 1e14";

/// Collects the parts of an [`Instance`].
#[derive(Clone, Debug)]
pub struct InstanceBuilder(pub(crate) Instance);

impl InstanceBuilder {
    /// Adds a machine, and returns what operations call it.
    pub fn machine(&mut self, name: impl Into<String>, calendar: Calendar) -> MachineId {
        self.0.machines.push(Machine { name: name.into(), calendar });
        MachineId(self.0.machines.len() - 1)
    }

    /// Adds a job, and returns its position.
    pub fn job(&mut self, job: Job) -> usize {
        self.0.jobs.push(job);
        self.0.jobs.len() - 1
    }

    /// Requires `before` to end before `after` starts.
    pub fn precedence(&mut self, before: OperationId, after: OperationId) -> &mut Self {
        self.0.precedences.push(Precedence { before, after });
        self
    }

    /// Sets the objective.
    pub fn objective(&mut self, objective: Objective) -> &mut Self {
        self.0.objective = objective;
        self
    }

    /// Ties times, which must then all be seconds, to dates.
    pub fn clock(&mut self, clock: Clock) -> &mut Self {
        self.0.clock = Some(clock);
        self
    }

    /// Validates the shop.
    ///
    /// # Errors
    ///
    /// The first fault found. A shop that merely has no schedule is valid.
    pub fn build(self) -> Result<Instance, InstanceError> {
        let mut instance = self.0;
        names(&instance)?;
        jobs(&instance)?;
        operations(&instance)?;
        alternatives(&instance)?;
        order::validate(&instance)?;
        objective(&instance)?;
        instance.scale = Scale::of(&instance);
        holes_met::validate(instance.ticks().instance())?;
        Ok(instance)
    }
}

fn first_repeat<T>(items: &[T], name: impl Fn(&T) -> &str) -> Option<(usize, String)> {
    let index = if items.len() <= 16 {
        (1..items.len())
            .find(|&index| items[..index].iter().any(|other| name(other) == name(&items[index])))
    } else {
        let mut seen = HashSet::with_capacity(items.len());
        items.iter().position(|item| !seen.insert(name(item)))
    };
    index.map(|index| (index, name(&items[index]).to_owned()))
}

fn names(instance: &Instance) -> Result<(), InstanceError> {
    if let Some((machine, name)) = first_repeat(&instance.machines, Machine::name) {
        return Err(InstanceError::RepeatedMachine { machine, name });
    }
    first_repeat(&instance.jobs, Job::name)
        .map_or(Ok(()), |(job, name)| Err(InstanceError::RepeatedJob { job, name }))
}

fn is_length(time: Time) -> bool {
    Time::ZERO <= time && time <= Time::MAX
}

fn jobs(instance: &Instance) -> Result<(), InstanceError> {
    if instance.jobs.is_empty() {
        return Err(InstanceError::NoJobs);
    }
    for (index, job) in instance.jobs.iter().enumerate() {
        if job.operations().is_empty() {
            return Err(InstanceError::EmptyJob { job: index, name: job.name().to_owned() });
        }
        let rules = [
            ("release", A_LENGTH, is_length(job.release())),
            ("deadline", "finite", job.deadline().is_none_or(Time::is_finite)),
            ("due", "finite", job.due().is_none_or(Time::is_finite)),
            ("weight", A_LENGTH, Time::new(job.weight()).is_ok_and(is_length)),
        ];
        if let Some(&(field, expected, _)) = rules.iter().find(|(.., holds)| !holds) {
            return Err(InstanceError::JobField { job: index, field, expected });
        }
    }
    Ok(())
}

fn operations(instance: &Instance) -> Result<(), InstanceError> {
    let mut total = Time::ZERO;
    for (id, operation) in instance.operations() {
        let (mut are_known, mut are_lengths, mut longest) = (true, true, Time::ZERO);
        for alternative in operation.alternatives() {
            are_known &= alternative.machine().0 < instance.machines.len();
            are_lengths &= is_length(alternative.duration());
            longest = longest.max(alternative.duration());
        }
        let rules = [
            ("machine", "one of the instance's", are_known),
            ("duration", A_LENGTH, are_lengths),
            ("release", A_LENGTH, is_length(operation.release())),
            ("tail", A_LENGTH, is_length(operation.tail())),
        ];
        if let Some(&(field, expected, _)) = rules.iter().find(|(.., holds)| !holds) {
            return Err(InstanceError::OperationField { operation: id, field, expected });
        }
        total += longest;
    }
    if is_length(total) { Ok(()) } else { Err(InstanceError::TooMuchWork) }
}

fn alternatives(instance: &Instance) -> Result<(), InstanceError> {
    // The last operation that has named each machine.
    let mut named_by = Vec::new();
    for (id, operation) in instance.operations().filter(|(_, operation)| operation.has_choice()) {
        named_by.resize(instance.machines.len(), None);
        let mut machines = operation.alternatives().map(Alternative::machine);
        if let Some(machine) = machines.find(|machine| named_by[machine.0].replace(id) == Some(id))
        {
            return Err(InstanceError::RepeatedAlternative {
                operation: id,
                label: instance.label(id),
                machine: instance.machine(machine).name.clone(),
            });
        }
    }
    Ok(())
}

fn objective(instance: &Instance) -> Result<(), InstanceError> {
    let objective = instance.objective;
    if objective.needs_due_dates() && instance.jobs.iter().all(|job| job.due().is_none()) {
        return Err(InstanceError::NoDueDate(objective));
    }
    if objective != Objective::Makespan
        && let Some((operation, _)) =
            instance.operations().find(|(_, operation)| operation.tail() > Time::ZERO)
    {
        return Err(InstanceError::TailWithoutMakespan { operation, objective });
    }
    Ok(())
}
