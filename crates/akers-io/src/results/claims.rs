//! From the entries of a schedule file to what the checker is told.

use std::collections::{HashMap, HashSet};

use akers_model::{Alternative, Claim, Instance, MachineId, OperationId, Time};
use serde::Deserialize;
use serde_json::Value;

use super::entry::{Dates, Entry, Saved, TaskEntry};
use super::look_alikes::restore_names;
use super::names::{Match, Names, stands_for};
use super::precision::Precision;
use super::saved::parse;
use crate::dates::BareDate::StartOfDay;
use crate::document::Scale;
use crate::error::Fault;
use crate::format::Quantity;
use crate::input::Input;
use crate::locate::{self, Step};
use crate::{ReadError, ReadErrorKind, suggest};

pub(super) struct Reader<'a> {
    pub(super) instance: &'a Instance,
    jobs: Names,
    precision: Precision,
    /// Each is reported once.
    unknown_jobs: HashSet<String>,
    /// The operations whose machine is none of theirs.
    pub(super) misplaced: HashSet<OperationId>,
    /// What does not fit the instance, as sentences.
    pub(super) violations: Vec<String>,
    /// Whether it is a plan of the shop as it was, in which a number may be the name of a job that is gone.
    is_earlier: bool,
    prefers_dates: bool,
    seen: HashSet<OperationId>,
    pub(super) tally: Tally,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// The entries of the instance's jobs, and those of them whose operation can use their machine.
    pub(super) matched: usize,
    pub(super) fitting: usize,
    /// The times that have a number and a date, and those in which the two differ.
    pub(super) dated: usize,
    pub(super) differing: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let jobs = Names::new(instance.jobs().iter().map(|job| job.name()));
        Self {
            instance,
            jobs,
            precision: Precision::default(),
            unknown_jobs: HashSet::new(),
            misplaced: HashSet::new(),
            violations: Vec::new(),
            is_earlier: false,
            prefers_dates: false,
            seen: HashSet::new(),
            tally: Tally::default(),
        }
    }

    pub(super) fn for_earlier(self, prefers_dates: bool) -> Self {
        Self { is_earlier: true, prefers_dates, ..self }
    }

    /// The file, and a claim for each entry that the instance has a job or a task for.
    pub(super) fn read(&mut self, source: &Input) -> Result<(Saved, Vec<Claim>), ReadError> {
        let text = source.text();
        let mut saved = parse(text, self.instance, |name| self.jobs.find(name).is_some())
            .map_err(|fault| source.error(fault))?;
        self.precision = saved.precision;
        restore_names(self.instance, saved.operations.as_deref_mut().unwrap_or_default());
        let Some(entries) = &saved.operations else {
            let status =
                saved.status.map(|status| format!(": its status is {status}")).unwrap_or_default();
            return Err(source
                .error(Fault::syntax(0, format!("the file has no list of operations{status}"))));
        };
        if self.is_earlier
            && entries.iter().any(|entry| self.jobs.by_name(&entry.job.to_string()).is_some())
        {
            self.jobs.forget_positions();
        }
        let fault = |row: Option<usize>, list, index, cause| {
            let in_json = |path: &[Step]| locate::value_at(text, path).map(|(offset, _)| offset);
            let offset = row.or_else(|| {
                in_json(&[Step::Field(list), Step::Item(index)]).or(in_json(&[Step::Item(index)]))
            });
            source.error(Fault {
                kind: ReadErrorKind::Invalid,
                offset: offset.unwrap_or_default(),
                cause,
            })
        };
        let mut claims = Vec::with_capacity(entries.len());
        for (index, entry) in entries.iter().enumerate() {
            claims.extend(
                self.claim(entry).map_err(|cause| fault(entry.row, "operations", index, cause))?,
            );
        }
        let tasks = (!saved.maintenance.is_empty()).then(|| Tasks::new(self.instance));
        for ((index, entry), tasks) in
            saved.maintenance.iter().enumerate().zip(tasks.iter().cycle())
        {
            claims.extend(
                self.task(entry, tasks)
                    .map_err(|cause| fault(entry.row, "maintenance", index, cause))?,
            );
        }
        Ok((saved, claims))
    }

    pub(super) fn job(&mut self, written: &Quantity) -> Option<usize> {
        let name = written.to_string();
        let known = self.instance.jobs().iter().map(|job| job.name());
        let violation = match self.jobs.find(&name) {
            Some(Match::One(job)) => return Some(job),
            None if self.is_earlier => return None,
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

    pub(super) fn time(&self, written: &Quantity, what: &str) -> Result<Time, String> {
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
        label: &dyn Fn() -> String,
        [number, date]: [Option<&Quantity>; 2],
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
            self.violations.push(format!("the {what} and the {what}_at of {} differ", label()));
            self.tally.differing += 1;
        }
        self.tally.dated += usize::from(number.and(date).is_some());
        Ok(if self.prefers_dates { date.or(number) } else { number.or(date) })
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
        let Some(job) = self.job(&entry.job) else {
            // Of a job that is gone, only the end of the plan is learnt.
            let times =
                [&entry.end_at, &entry.end, &entry.start_at, &entry.start].into_iter().flatten();
            let end =
                times.filter(|_| self.is_earlier).find_map(|time| self.time(time, "end").ok());
            return Ok(
                end.map(|end| Claim::new(OperationId::new(self.instance.jobs().len(), 0), end))
            );
        };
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
        if self.is_earlier && !self.seen.insert(id) {
            return Err(format!(
                "{} is scheduled twice; remove one of its rows",
                instance.label(id)
            ));
        }
        let machine = entry.machine.as_ref().and_then(|said| self.machine(id, &said.to_string()));
        let times = [&entry.start, &entry.start_at, &entry.end, &entry.end_at].map(Option::as_ref);
        let claim = self.dated(
            |start| Claim::new(id, start),
            &|| instance.label(id),
            times,
            entry.pieces.as_deref(),
        )?;
        let claim = machine
            .into_iter()
            .fold(claim.ok_or("the operation has no start")?, Claim::with_machine);
        let is_misplaced = self.misplaced.contains(&id);
        self.tally.matched += 1;
        self.tally.fitting += usize::from(!is_misplaced && instance.operation(id).is_some());
        let claim =
            if is_misplaced && self.is_earlier { claim.on_another_machine() } else { claim };
        match entry.setup.as_ref().filter(|_| instance.has_setups()) {
            Some(setup) => self.with_setup(claim, id, setup).map(Some),
            None => Ok(Some(claim)),
        }
    }

    fn task(&mut self, entry: &TaskEntry, tasks: &Tasks) -> Result<Option<Claim>, String> {
        let (instance, machine, name) =
            (self.instance, entry.machine.to_string(), entry.name.to_string());
        let Some(task) = tasks.find(&machine, &name) else {
            self.violations.push(format!("{machine} has no maintenance \"{name}\""));
            return Ok(None);
        };
        let Dates { start, start_at, end, end_at, pieces } = &entry.dates;
        let (times, label) = ([start, start_at, end, end_at].map(Option::as_ref), || {
            instance.maintenance_label(task)
        });
        let claim = self.dated(
            |start| Claim::of_maintenance(task, start),
            &label,
            times,
            pieces.as_deref(),
        )?;
        claim.map(Some).ok_or_else(|| "the maintenance has no start".into())
    }

    /// A claim with the start and the end, each as a number and a date. `None` if there is no start.
    fn dated(
        &mut self,
        new: impl FnOnce(Time) -> Claim,
        label: &dyn Fn() -> String,
        [start, start_at, end, end_at]: [Option<&Quantity>; 4],
        pieces: Option<&[[Quantity; 2]]>,
    ) -> Result<Option<Claim>, String> {
        let rounding = self.rounding(start).max(self.rounding(end));
        let Some(start) = self.either(label, [start, start_at], "start")? else { return Ok(None) };
        let end = self.either(label, [end, end_at], "end")?;
        let claim = end.into_iter().fold(new(start).within(rounding), Claim::with_end);
        Ok(Some(self.pieces(pieces)?.into_iter().fold(claim, Claim::with_pieces)))
    }

    fn with_setup(
        &mut self,
        claim: Claim,
        id: OperationId,
        setup: &Value,
    ) -> Result<Claim, String> {
        let setup = Dates::deserialize(setup)
            .map_err(|_| "a setup has a start, and perhaps an end and pieces")?;
        let instance = self.instance;
        let label = || instance.label(id);
        let start =
            self.either(&label, [setup.start.as_ref(), setup.start_at.as_ref()], "set-up's start")?;
        let end =
            self.either(&label, [setup.end.as_ref(), setup.end_at.as_ref()], "set-up's end")?;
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
}

/// The tasks of maintenance, by their machines and names.
struct Tasks {
    machines: Names,
    on_machines: HashMap<usize, (Names, Vec<usize>)>,
}

impl Tasks {
    fn new(instance: &Instance) -> Self {
        let (all, mut positions) = (instance.maintenance(), HashMap::<_, Vec<_>>::new());
        for (position, task) in all.iter().enumerate() {
            positions.entry(task.operation().machine().index()).or_default().push(position);
        }
        let named = |(machine, own): (usize, Vec<usize>)| {
            (machine, (Names::new(own.iter().map(|&task| all[task].name())), own))
        };
        Self {
            machines: Names::new(instance.machines().iter().map(|machine| machine.name())),
            on_machines: positions.into_iter().map(named).collect(),
        }
    }

    fn find(&self, machine: &str, name: &str) -> Option<usize> {
        let (names, positions) = self.on_machines.get(&self.machines.by_name(machine)?.one()?)?;
        Some(positions[names.by_name(name)?.one()?])
    }
}
