//! What there is to say about one instance.

use akers_model::{Instance, Schedule, Time};

/// One instance's result, to be written as JSON or CSV. Parts that are not set are left out.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Record<'a> {
    pub(super) file: &'a str,
    pub(super) name: &'a str,
    pub(super) status: &'a str,
    pub(super) instance: Option<&'a Instance>,
    pub(super) schedule: Option<&'a Schedule>,
    pub(super) lower_bound: Option<Time>,
    pub(super) witness: Option<&'a str>,
    pub(super) front: Option<&'a [[Time; 2]]>,
    pub(super) seconds: Option<f64>,
    pub(super) message: Option<&'a str>,
}

impl<'a> Record<'a> {
    /// A result without an instance, such as that of a file that could not be read.
    pub fn new(file: &'a str, name: &'a str, status: &'a str) -> Self {
        Self {
            file,
            name,
            status,
            instance: None,
            schedule: None,
            lower_bound: None,
            witness: None,
            front: None,
            seconds: None,
            message: None,
        }
    }

    /// A result of `instance`, which gives it its name, objective, unit and dates.
    pub fn of(file: &'a str, instance: &'a Instance, status: &'a str) -> Self {
        Self { instance: Some(instance), ..Self::new(file, instance.name(), status) }
    }

    /// Sets the schedule, and with it the value and the makespan.
    pub fn schedule(self, schedule: Option<&'a Schedule>) -> Self {
        Self { schedule, ..self }
    }

    /// Sets the lower bound. An infinite one is left out.
    pub fn lower_bound(self, lower_bound: Option<Time>) -> Self {
        Self { lower_bound: lower_bound.filter(|bound| bound.is_finite()), ..self }
    }

    /// Sets what gives the lower bound.
    pub fn witness(self, witness: Option<&'a str>) -> Self {
        Self { witness, ..self }
    }

    /// Sets the Pareto front of (C1, C2).
    pub fn front(self, front: Option<&'a [[Time; 2]]>) -> Self {
        Self { front, ..self }
    }

    /// Sets the solving time.
    pub fn seconds(self, seconds: Option<f64>) -> Self {
        Self { seconds, ..self }
    }

    /// Sets the message.
    pub fn message(self, message: Option<&'a str>) -> Self {
        Self { message, ..self }
    }

    pub(super) fn solved(&self) -> Option<(&'a Instance, &'a Schedule)> {
        self.instance.zip(self.schedule)
    }

    /// The value, the lower bound and the makespan in the instance's unit.
    pub(super) fn figures(&self) -> [Option<f64>; 3] {
        let value = self
            .solved()
            .map(|(instance, schedule)| instance.units_of_value(schedule.value(instance)));
        let bound = self
            .instance
            .zip(self.lower_bound)
            .map(|(instance, bound)| instance.units_of_value(bound));
        [
            value,
            bound,
            self.solved().map(|(instance, schedule)| instance.units_of(schedule.makespan())),
        ]
    }

    pub(super) fn makespan_at(&self) -> Option<String> {
        self.solved().and_then(|(instance, schedule)| super::date_at(instance, schedule.makespan()))
    }

    pub(super) fn front_in_units(&self) -> Option<impl Iterator<Item = [f64; 2]>> {
        self.instance.zip(self.front).map(|(instance, front)| {
            front.iter().map(|point| point.map(|end| instance.units_of(end)))
        })
    }
}
