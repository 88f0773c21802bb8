//! Holding what a schedule file says to its instance.

use std::collections::HashSet;

use akers_model::{
    Alternative, Claim, Instance, MachineId, OperationId, Schedule, Time, Violation, ViolationKind,
    printable, replay,
};
use serde::Deserialize;
use serde_json::Value;

use super::entry::{Entry, SetupEntry};
use super::names::{Match, Names, stands_for};
use super::rows::Precision;
use super::saved::{Saved, parse};
use crate::dates::BareDate::StartOfDay;
use crate::document::quantity::{Quantity, Scale};
use crate::error::Fault;
use crate::locate::{self, Step};
use crate::{ReadError, ReadErrorKind, Source, Warning, suggest};

/// What checking a schedule file found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    schedule: Option<Schedule>,
    violations: Vec<String>,
    warnings: Vec<Warning>,
}

impl Verdict {
    /// The whole schedule, if there is no violation.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    /// Every violation, as a sentence.
    pub fn violations(&self) -> &[String] {
        &self.violations
    }

    /// What is in doubt about the schedule's file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Checks a schedule in JSON or CSV against `instance`.
///
/// Each operation needs only `job`, `operation` (from 1) and `start`, and `machine` where it has a
/// choice. Ends, pieces, dates and totals are checked where they are given.
///
/// # Errors
///
/// If the file is no schedule. A schedule that is merely wrong gives violations.
pub fn check_saved(instance: &Instance, source: &Source) -> Result<Verdict, ReadError> {
    let text = source.text();
    let mut reader = Reader::new(instance);
    let saved = parse(text, instance.has_setups(), |name| reader.jobs.find(name).is_some())
        .map_err(|fault| source.error(fault))?;
    reader.precision = saved.precision;
    let Some(entries) = &saved.operations else {
        let status =
            saved.status.map(|status| format!(": its status is {status}")).unwrap_or_default();
        return Err(
            source.error(Fault::syntax(0, format!("the file has no list of operations{status}")))
        );
    };
    let mut claims = Vec::with_capacity(entries.len());
    for (index, entry) in entries.iter().enumerate() {
        claims.extend(reader.claim(entry).map_err(|cause| {
            let in_json = |path: &[Step]| locate::value_at(text, path).map(|(offset, _)| offset);
            let offset = entry.row.or_else(|| {
                in_json(&[Step::Field("operations"), Step::Item(index)])
                    .or(in_json(&[Step::Item(index)]))
            });
            source.error(Fault {
                kind: ReadErrorKind::Invalid,
                offset: offset.unwrap_or_default(),
                cause,
            })
        })?);
    }
    let replayed = replay(instance, claims);
    match &replayed {
        Ok(schedule) => reader.totals(&saved, schedule),
        Err(violations) => {
            let is_news = |violation: &&Violation| {
                violation.kind() != ViolationKind::NoMachine
                    || !reader.misplaced.contains(&violation.operation())
            };
            reader.violations.extend(violations.iter().filter(is_news).map(ToString::to_string))
        }
    }
    let violations: Vec<_> =
        reader.violations.iter().map(|sentence| printable(sentence).into_owned()).collect();
    Ok(Verdict {
        schedule: replayed.ok().filter(|_| violations.is_empty()),
        violations,
        warnings: source.encoding_warning().into_iter().collect(),
    })
}

struct Reader<'a> {
    instance: &'a Instance,
    jobs: Names,
    precision: Precision,
    /// Each is reported once.
    unknown_jobs: HashSet<String>,
    /// The operations whose machine is none of theirs.
    misplaced: HashSet<OperationId>,
    violations: Vec<String>,
}

impl<'a> Reader<'a> {
    fn new(instance: &'a Instance) -> Self {
        let jobs = Names::new(instance.jobs().iter().map(|job| job.name()));
        Self {
            instance,
            jobs,
            precision: Precision::default(),
            unknown_jobs: HashSet::new(),
            misplaced: HashSet::new(),
            violations: Vec::new(),
        }
    }

    fn job(&mut self, written: &Quantity) -> Option<usize> {
        let name = written.to_string();
        let known = self.instance.jobs().iter().map(|job| job.name());
        let violation = match self.jobs.find(&name) {
            Some(Match::One(job)) => return Some(job),
            _ if !self.unknown_jobs.insert(name.clone()) => return None,
            Some(Match::Several) => format!(
                "\"{name}\" could be several jobs whose names are that number; keep the column as text"
            ),
            None => suggest::unknown("job", &name, known.take(1000)),
        };
        self.violations.push(violation);
        None
    }

    /// By how much a number in the file may have been rounded.
    fn rounding(&self, written: Option<&Quantity>) -> Time {
        let Some(number) = written.and_then(|written| written.number().ok()) else {
            return Time::ZERO;
        };
        let scale = Scale { clock: self.instance.clock(), has_unit: true };
        scale.signed(self.precision.rounding(number), "").unwrap_or_default()
    }

    fn time(&self, written: &Quantity, what: &str) -> Result<Time, String> {
        let scale = Scale { clock: self.instance.clock(), has_unit: true };
        // A negative start is for the checker to name.
        written.plain(what).map_or_else(
            |_| scale.instant(written, what, StartOfDay),
            |number| scale.signed(number, what),
        )
    }

    /// The time that a number, a date or both give.
    fn either(
        &mut self,
        id: OperationId,
        number: Option<&Quantity>,
        date: Option<&Quantity>,
        what: &str,
    ) -> Result<Option<Time>, String> {
        let rounding = self.rounding(number).as_f64();
        let [number, date] = [number, date]
            .map(|written| written.map(|written| self.time(written, what)).transpose());
        let (number, date) = (number?, date?);
        // Dates are written to the microsecond.
        if number
            .zip(date)
            .is_some_and(|(number, date)| (number - date).as_f64().abs() > 1e-6 + rounding)
        {
            self.violations.push(format!(
                "the {what} and the {what}_at of {} differ",
                self.instance.label(id)
            ));
        }
        Ok(number.or(date))
    }

    /// The one of the operation's machines that `said` stands for.
    fn machine(&mut self, id: OperationId, said: &str) -> Option<MachineId> {
        let (instance, operation) = (self.instance, self.instance.operation(id)?);
        let machines = operation.alternatives().map(Alternative::machine);
        let name = |&machine: &MachineId| instance.machine(machine).name();
        let exact = machines.clone().find(|machine| name(machine) == said);
        let mut alike = machines.filter(|machine| stands_for(said, name(machine)));
        let machine = exact.or_else(|| alike.next().filter(|_| alike.next().is_none()));
        if machine.is_none() {
            let (label, right) = (instance.label(id), instance.display_machines(operation));
            self.violations
                .push(format!("{label} is said to run on {said}, but its machine is {right}"));
            self.misplaced.insert(id);
        }
        machine
    }

    fn claim(&mut self, entry: &Entry) -> Result<Option<Claim>, String> {
        let Some(job) = self.job(&entry.job) else { return Ok(None) };
        let instance = self.instance;
        let number = entry.operation.plain("operation")?;
        if number < 0.0 || number.fract() != 0.0 {
            return Err(format!("the operation must be a whole number from 1 up, and is {number}"));
        }
        let Some(index) = (number as usize).checked_sub(1) else {
            self.violations.push(format!(
                "{} has no operation 0; operations count from 1",
                instance.jobs()[job].name()
            ));
            return Ok(None);
        };
        let id = OperationId::new(job, index);
        let machine = entry.machine.as_ref().and_then(|said| self.machine(id, &said.to_string()));
        let start = self
            .either(id, entry.start.as_ref(), entry.start_at.as_ref(), "start")?
            .ok_or("the operation has no start")?;
        let end = self.either(id, entry.end.as_ref(), entry.end_at.as_ref(), "end")?;
        let pieces = self.pieces(entry.pieces.as_deref())?;
        let rounding = self.rounding(entry.start.as_ref()).max(self.rounding(entry.end.as_ref()));
        let claim = end.into_iter().fold(Claim::new(id, start).within(rounding), Claim::with_end);
        let claim = machine.into_iter().fold(claim, Claim::with_machine);
        let claim = pieces.into_iter().fold(claim, Claim::with_pieces);
        match entry.setup.as_ref().filter(|_| instance.has_setups()) {
            Some(setup) => self.with_setup(claim, id, setup).map(Some),
            None => Ok(Some(claim)),
        }
    }

    fn with_setup(
        &mut self,
        claim: Claim,
        id: OperationId,
        setup: &Value,
    ) -> Result<Claim, String> {
        let setup = SetupEntry::deserialize(setup)
            .map_err(|_| "a setup has a start, and perhaps an end and pieces")?;
        let start =
            self.either(id, setup.start.as_ref(), setup.start_at.as_ref(), "set-up's start")?;
        let end = self.either(id, setup.end.as_ref(), setup.end_at.as_ref(), "set-up's end")?;
        Ok(claim.with_setup(
            start.ok_or("the set-up has no start")?,
            end,
            self.pieces(setup.pieces.as_deref())?,
        ))
    }

    fn pieces(
        &self,
        written: Option<&[[Quantity; 2]]>,
    ) -> Result<Option<Vec<(Time, Time)>>, String> {
        let piece =
            |[from, to]: &[Quantity; 2]| Ok((self.time(from, "piece")?, self.time(to, "piece")?));
        written.map(|pieces| pieces.iter().map(piece).collect()).transpose()
    }

    /// Holds the figures that the file states to those of its schedule.
    fn totals(&mut self, saved: &Saved, schedule: &Schedule) {
        let instance = self.instance;
        let mut figures = vec![(
            "the makespan".to_owned(),
            saved.makespan,
            instance.units_of(schedule.makespan()),
        )];
        // The file may have been solved for another objective than the instance's own.
        if let Ok(judged) = instance
            .clone()
            .with_objective(saved.objective.map_or(instance.objective(), |keyword| keyword.0))
        {
            figures.push((
                format!("the value of {}", judged.objective()),
                saved.value,
                judged.units_of_value(schedule.value(&judged)),
            ));
        }
        let said = saved
            .then
            .as_ref()
            .and_then(Value::as_array)
            .filter(|said| said.len() == instance.then().len());
        for ((&tie, real), said) in instance
            .then()
            .iter()
            .zip(schedule.tie_breaks(instance))
            .zip(said.into_iter().flatten())
        {
            figures.push((
                format!("the value of {tie}"),
                said.as_f64(),
                instance.units_of_tie(tie, real),
            ));
        }
        let ends: Vec<_> = schedule.job_ends().collect();
        for job in saved.jobs.iter().flatten() {
            let end = self.job(&job.name).map(|index| instance.units_of(ends[index]));
            figures.extend(end.map(|end| (format!("the end of {}", job.name), job.end, end)));
        }
        let weight = instance.jobs().iter().map(|job| job.weight()).sum::<f64>().max(1.0);
        for (what, said, real) in figures {
            // A lateness is a difference, and has the drift of the ends that it is taken from.
            let drift = instance.units_of(instance.ticks().drift(schedule.makespan())) * weight;
            if let Some(said) =
                said.filter(|&said| (said - real).abs() > real.abs() * 1e-14 + drift)
            {
                self.violations.push(format!("{what} is said to be {said}, but it is {real}"));
            }
        }
    }
}
