//! What there is to say about one instance.

use akers_availability::Unit;
use akers_model::{Changes, Instance, Objective, Schedule, Time};

use super::saved_result::Fields;
use super::{BestKnown, SavedResult, Stats};
use crate::Warning;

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
    pub(super) stats: Option<&'a Stats>,
    pub(super) message: Option<&'a str>,
    warnings: &'a [Warning],
    pub(super) changes: Option<&'a Changes>,
    pub(super) fingerprint: Option<&'a str>,
    pub(super) table: Option<&'a BestKnown>,
    in_bundle: bool,
    /// What stands in for the instance and the schedule.
    pub(super) saved: Option<&'a Fields>,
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
            stats: None,
            message: None,
            warnings: &[],
            changes: None,
            fingerprint: None,
            table: None,
            in_bundle: false,
            saved: None,
        }
    }

    /// A result of `instance`, which gives it its name, objective, unit and dates.
    pub fn of(file: &'a str, instance: &'a Instance, status: &'a str) -> Self {
        Self { instance: Some(instance), ..Self::new(file, instance.name(), status) }
    }

    /// A result as it was saved.
    pub fn saved(result: &'a SavedResult) -> Self {
        let record = Self::new(result.file(), result.name(), result.status());
        Self {
            saved: Some(&result.0),
            stats: result.stats(),
            seconds: result.seconds(),
            ..record.message(result.message()).fingerprint(result.fingerprint())
        }
    }

    /// Sets the schedule, and with it the value and the makespan. One that does not
    /// [fit](Schedule::misfit) the instance is left out, and the result is then an error.
    pub fn schedule(self, schedule: Option<&'a Schedule>) -> Self {
        if self.instance.zip(schedule).is_some_and(|(instance, own)| own.misfit(instance).is_some())
        {
            let message = Some("the schedule is not one of this instance");
            return Self { status: "error", schedule: None, message, ..self };
        }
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

    /// Sets the stats. With them, a saved result also keeps its seconds.
    pub fn stats(self, stats: Option<&'a Stats>) -> Self {
        Self { stats, ..self }
    }

    /// As it is saved: with its seconds only if it has stats, so that it is otherwise the same from run to run.
    pub fn as_saved(self) -> Self {
        self.seconds(self.stats.and(self.seconds))
    }

    /// Sets the message.
    pub fn message(self, message: Option<&'a str>) -> Self {
        Self { message, ..self }
    }

    /// Sets how the schedule differs from an earlier one.
    pub fn changes(self, changes: Option<&'a Changes>) -> Self {
        Self { changes, ..self }
    }

    /// Sets the warnings.
    pub fn warnings(self, warnings: &'a [Warning]) -> Self {
        Self { warnings, ..self }
    }

    /// Sets a text that stands for the instance, the options and the version that gave the result.
    pub fn fingerprint(self, fingerprint: Option<&'a str>) -> Self {
        Self { fingerprint, ..self }
    }

    /// Compares the value with the one in `table`. A CSV row then has the columns of
    /// [`Record::CSV_HEADER_WITH_BEST_KNOWN`].
    pub fn best_known(self, table: Option<&'a BestKnown>) -> Self {
        Self { table, ..self }
    }

    /// Sets whether its file has other instances too. Only its own name is then looked up.
    pub fn in_bundle(self, in_bundle: bool) -> Self {
        Self { in_bundle, ..self }
    }

    /// The best known value, in the instance's unit, if the table has one. A column that is headed
    /// as makespans has none for another objective.
    pub fn best_known_value(&self) -> Option<f64> {
        let table = self.table.filter(|table| {
            !table.are_makespans
                || self.objective().is_none_or(|objective| objective == Objective::Makespan)
        })?;
        table.find(self.file, self.name, self.in_bundle)
    }

    /// By how many per cent of the best known value this one is above it. There is none where the
    /// best known value is zero and this one is not.
    pub fn gap_percent(&self) -> Option<f64> {
        let (best, value) = (self.best_known_value()?, self.figures()[0]?);
        let gap = if value == best { 0.0 } else { (value - best) / best.abs() * 100.0 };
        // Without the noise in the last digits of a quotient.
        Some((gap * 1e6).round() / 1e6 + 0.0).filter(|gap| gap.is_finite())
    }

    pub(super) fn solved(&self) -> Option<(&'a Instance, &'a Schedule)> {
        self.instance.zip(self.schedule)
    }

    pub(super) fn objective(&self) -> Option<Objective> {
        self.instance.map(Instance::objective).or_else(|| Some(self.saved?.objective?.0))
    }

    pub(super) fn unit(&self) -> Option<Unit> {
        self.instance
            .and_then(Instance::clock)
            .map(|clock| clock.unit())
            .or_else(|| Some(self.saved?.unit?.0))
    }

    /// The value, the lower bound and the makespan in the instance's unit.
    pub fn figures(&self) -> [Option<f64>; 3] {
        let Some(instance) = self.instance else {
            return self
                .saved
                .map_or([None; 3], |saved| [saved.value, saved.lower_bound, saved.makespan]);
        };
        let [value, bound] =
            [self.schedule.map(|schedule| schedule.value(instance)), self.lower_bound]
                .map(|value| value.map(|value| instance.units_of_value(value)));
        [value, bound, self.schedule.map(|schedule| instance.units_of(schedule.makespan()))]
    }

    /// The values of the tie-breaks, in the instance's unit.
    pub(super) fn tie_breaks(&self) -> Vec<f64> {
        let Some((instance, schedule)) = self.solved() else {
            return self.saved.map(|saved| saved.then.clone()).unwrap_or_default();
        };
        let values = instance.then().iter().zip(schedule.tie_breaks(instance));
        values.map(|(&tie, value)| instance.units_of_tie(tie, value)).collect()
    }

    pub(super) fn makespan_at(&self) -> Option<String> {
        let date = self
            .solved()
            .and_then(|(instance, schedule)| super::date_at(instance, schedule.makespan()));
        date.or_else(|| self.saved?.makespan_at.clone())
    }

    pub(super) fn front_in_units(&self) -> Option<impl Iterator<Item = [f64; 2]>> {
        let in_units = |(instance, front): (&Instance, &[[Time; 2]])| {
            front.iter().map(|point| point.map(|end| instance.units_of(end))).collect()
        };
        self.instance
            .zip(self.front)
            .map(in_units)
            .or_else(|| self.saved?.front.clone())
            .map(Vec::into_iter)
    }

    pub(super) fn warning_texts(&self) -> Vec<String> {
        let saved = self.saved.into_iter().flat_map(|saved| saved.warnings.iter().cloned());
        self.warnings.iter().map(Warning::to_string).chain(saved).collect()
    }
}
