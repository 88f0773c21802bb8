//! A result as one line of JSON.

use std::fmt::Write;

use akers_availability::Unit;
use akers_model::{Instance, Placement, Schedule, printable};
use serde::{Serialize, Serializer};

use super::{Record, date_at};
use crate::document::Keyword;
use crate::document::quantity::Number;
use crate::syntax::VERSION;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    makespan: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    makespan_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    front: Option<Vec<[Number; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "jobs")]
    jobs: Solved<'a>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "operations")]
    operations: Solved<'a>,
}

type Solved<'a> = Option<(&'a Instance, &'a Schedule)>;

#[derive(Serialize)]
struct JobLine<'a> {
    name: &'a str,
    end: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_at: Option<String>,
}

#[derive(Serialize)]
struct OperationLine<'a> {
    job: &'a str,
    operation: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    machine: &'a str,
    start: Number,
    end: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_at: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_at: Option<String>,
    #[serde(serialize_with = "pieces")]
    pieces: (&'a Instance, &'a Placement),
}

fn jobs<S: Serializer>(solved: &Solved<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(solved.iter().flat_map(|&(instance, schedule)| {
        let ends = instance.jobs().iter().zip(schedule.job_ends());
        ends.map(|(job, end)| JobLine {
            name: job.name(),
            end: Number(instance.units_of(end)),
            end_at: date_at(instance, end),
        })
    }))
}

fn operations<S: Serializer>(solved: &Solved<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(solved.iter().flat_map(|&(instance, schedule)| {
        instance.operations().filter_map(move |(id, operation)| {
            let placement = schedule.placement(id)?;
            Some(OperationLine {
                job: instance.jobs()[id.job()].name(),
                operation: id.index() + 1,
                name: operation.name(),
                machine: instance.machine_of(operation).name(),
                start: Number(instance.units_of(placement.start())),
                end: Number(instance.units_of(placement.end())),
                start_at: date_at(instance, placement.start()),
                end_at: date_at(instance, placement.end()),
                pieces: (instance, placement),
            })
        })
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

    /// The text of a saved schedule: the same object with a format version and without the
    /// seconds, so that it is the same from run to run.
    pub fn to_saved_json(&self) -> String {
        self.seconds(None).json(Some(VERSION))
    }

    fn json(&self, version: Option<u32>) -> String {
        let [value, lower_bound, makespan] = self.figures().map(|figure| figure.map(Number));
        let line = Line {
            version,
            file: self.file,
            name: self.name,
            status: self.status,
            objective: self.instance.map(|instance| instance.objective().name()),
            unit: self.instance.and_then(Instance::clock).map(|clock| Keyword(clock.unit())),
            value,
            lower_bound,
            witness: self.witness,
            makespan,
            makespan_at: self.makespan_at(),
            seconds: self.seconds.map(Number),
            message: self.message,
            front: self
                .front_in_units()
                .map(|front| front.map(|point| point.map(Number)).collect()),
            jobs: self.solved(),
            operations: self.solved(),
        };
        let mut text = Vec::with_capacity(2048);
        // Writing these types to memory cannot fail.
        _ = serde_json::to_writer(&mut text, &line);
        inert_json(text)
    }
}

/// Ends JSON text with a line end, and escapes the control characters that JSON allows raw.
pub(crate) fn inert_json(mut bytes: Vec<u8>) -> String {
    bytes.push(b'\n');
    let text = String::from_utf8(bytes).unwrap_or_default();
    if text.is_ascii() && !text.contains('\u{7f}') {
        return text;
    }
    text.chars().fold(String::with_capacity(text.len()), |mut inert, c| {
        if c < '\u{7f}' || printable(c.encode_utf8(&mut [0; 4])).len() == c.len_utf8() {
            inert.push(c);
        } else {
            _ = write!(inert, "\\u{:04x}", u32::from(c));
        }
        inert
    })
}
