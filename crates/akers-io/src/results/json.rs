//! A result as one line of JSON.

use akers_availability::Unit;
use akers_model::{Changes, Instance, Placement, Schedule};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::{Record, Stats, date_at};
use crate::format::{Keyword, Number};
use crate::syntax::{VERSION, inert_json};

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<u32>,
    file: &'a str,
    name: &'a str,
    status: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<Keyword<Unit>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<Number>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    then: Vec<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    makespan: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    makespan_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<&'a Stats>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    front: Option<Vec<[Number; 2]>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best_known: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap_percent: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fingerprint: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<List<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    jobs: Option<List<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    operations: Option<List<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    maintenance: Option<List<'a>>,
}

type Solved<'a> = (&'a Instance, &'a Schedule);

#[derive(Serialize)]
#[serde(untagged)]
enum List<'a> {
    Jobs(#[serde(serialize_with = "jobs")] Solved<'a>),
    Operations(#[serde(serialize_with = "operations")] Solved<'a>),
    Maintenance(#[serde(serialize_with = "maintenance")] Solved<'a>),
    Changes(ChangesLine<'a>),
    AsSaved(&'a RawValue),
}

#[derive(Serialize)]
struct ChangesLine<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    now: Option<Number>,
    moved: usize,
    added: usize,
    jobs: Vec<ShiftLine<'a>>,
}

#[derive(Serialize)]
struct ShiftLine<'a> {
    name: &'a str,
    later_by: Number,
}

impl<'a> ChangesLine<'a> {
    fn new((instance, changes): (&'a Instance, &Changes)) -> Self {
        let number = |time| Number(instance.units_of(time));
        let shift = |&(job, shift): &(usize, _)| ShiftLine {
            name: instance.jobs()[job].name(),
            later_by: number(shift),
        };
        let jobs = changes.jobs().iter().map(shift).collect();
        Self {
            now: changes.now().map(number),
            moved: changes.moved().len(),
            added: changes.added(),
            jobs,
        }
    }
}

#[derive(Serialize)]
struct JobLine<'a> {
    name: &'a str,
    end: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    due: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    due_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lateness: Option<Number>,
}

#[derive(Serialize)]
struct OperationLine<'a> {
    job: &'a str,
    operation: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    machine: &'a str,
    #[serde(flatten)]
    placed: Placed<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    setup: Option<Placed<'a>>,
}

#[derive(Serialize)]
struct TaskLine<'a> {
    machine: &'a str,
    name: &'a str,
    #[serde(flatten)]
    placed: Placed<'a>,
}

#[derive(Serialize)]
struct Placed<'a> {
    start: Number,
    end: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_at: Option<String>,
    #[serde(serialize_with = "pieces")]
    pieces: (&'a Instance, &'a Placement),
}

impl<'a> Placed<'a> {
    fn new(instance: &'a Instance, placement: &'a Placement) -> Self {
        Self {
            start: Number(instance.units_of(placement.start())),
            end: Number(instance.units_of(placement.end())),
            start_at: date_at(instance, placement.start()),
            end_at: date_at(instance, placement.end()),
            pieces: (instance, placement),
        }
    }
}

fn jobs<S: Serializer>(
    &(instance, schedule): &Solved<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let ends = instance.jobs().iter().zip(schedule.job_ends()).zip(schedule.lateness(instance));
    serializer.collect_seq(ends.map(|((job, end), lateness)| JobLine {
        name: job.name(),
        end: Number(instance.units_of(end)),
        end_at: date_at(instance, end),
        due: job.due().map(|due| Number(instance.units_of(due))),
        due_at: job.due().and_then(|due| date_at(instance, due)),
        lateness: lateness.map(|late| Number(instance.units_of(late))),
    }))
}

fn operations<S: Serializer>(
    &(instance, schedule): &Solved<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(instance.operations().filter_map(move |(id, operation)| {
        let placement = schedule.placement(id)?;
        Some(OperationLine {
            job: instance.jobs()[id.job()].name(),
            operation: id.index() + 1,
            name: operation.name(),
            machine: instance.machine(schedule.alternative(id, operation).machine()).name(),
            placed: Placed::new(instance, placement),
            setup: schedule.setup(id).map(|setup| Placed::new(instance, setup)),
        })
    }))
}

fn maintenance<S: Serializer>(
    &(instance, schedule): &Solved<'_>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let tasks = instance.maintenance().iter().zip(schedule.maintenance());
    serializer.collect_seq(tasks.map(|(task, placement)| TaskLine {
        machine: instance.machine_of(task.operation()).name(),
        name: task.name(),
        placed: Placed::new(instance, placement),
    }))
}

fn pieces<S: Serializer>(
    &(instance, placement): &(&Instance, &Placement),
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(
        placement.pieces().map(|(from, to)| [from, to].map(|time| Number(instance.units_of(time)))),
    )
}

impl Record<'_> {
    /// One line of JSON, with its line end.
    pub fn to_json_line(&self) -> String {
        self.json(None)
    }

    /// The text of a saved schedule: the same object with a format version and without a
    /// best known value. See [`Record::as_saved`].
    pub fn to_saved_json(&self) -> String {
        self.as_saved().best_known(None).json(Some(VERSION))
    }

    fn json(&self, version: Option<u32>) -> String {
        let [value, lower_bound, makespan] = self.figures().map(|figure| figure.map(Number));
        let line = Line {
            version,
            file: self.file,
            name: self.name,
            status: self.status,
            objective: self.objective().map(|objective| objective.name()),
            unit: self.unit().map(Keyword),
            value,
            lower_bound,
            then: self.tie_breaks().into_iter().map(Number).collect(),
            witness: self.witness,
            makespan,
            makespan_at: self.makespan_at(),
            seconds: self.seconds.map(Number),
            stats: self.stats,
            message: self.message,
            front: self
                .front_in_units()
                .map(|front| front.map(|point| point.map(Number)).collect()),
            warnings: self.warning_texts(),
            best_known: self.best_known_value().map(Number),
            gap_percent: self.gap_percent().map(Number),
            fingerprint: self.fingerprint,
            changes: self
                .instance
                .zip(self.changes)
                .map(ChangesLine::new)
                .map(List::Changes)
                .or_else(|| self.saved?.changes.as_deref().map(List::AsSaved)),
            jobs: self
                .solved()
                .map(List::Jobs)
                .or_else(|| self.saved?.jobs.as_deref().map(List::AsSaved)),
            operations: self
                .solved()
                .map(List::Operations)
                .or_else(|| self.saved?.operations.as_deref().map(List::AsSaved)),
            maintenance: self
                .solved()
                .filter(|(instance, _)| !instance.maintenance().is_empty())
                .map(List::Maintenance)
                .or_else(|| self.saved?.maintenance.as_deref().map(List::AsSaved)),
        };
        let mut text = Vec::with_capacity(2048);
        // Writing these types to memory cannot fail.
        _ = serde_json::to_writer(&mut text, &line);
        if self.saved.is_some() {
            // Someone may have spread the saved lists over many lines.
            text.retain(|byte| !b"\r\n".contains(byte));
        }
        inert_json(text)
    }
}
