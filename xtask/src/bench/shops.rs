//! The instances that the benchmark generates.

use akers_io::{Document, Family, Routes, Source};
use akers_model::{Instance, Interruption};
use anyhow::Result;
use serde_json::{Value, json};

/// The four two-job families: a name, the machines and the routes.
pub(super) const FAMILIES: [(&str, usize, Routes); 4] = [
    ("random, 3 machines", 3, Routes::Random),
    ("random, 10 machines", 10, Routes::Random),
    ("random, 50 machines", 50, Routes::Random),
    ("cyclic, 10 machines", 10, Routes::Cyclic),
];

pub(super) const KINDS: [Interruption; 2] = [Interruption::NonPreemptive, Interruption::Resumable];

pub(super) fn two_jobs(
    (_, machines, routes): (&str, usize, Routes),
    operations: usize,
    seed: u64,
) -> Result<Document> {
    Ok(Family::new(2, operations, machines)
        .routes(routes)
        .generate(seed)?
        .with_random_holes(seed)?)
}

pub(super) fn mixed(
    family: (&str, usize, Routes),
    operations: usize,
    seed: u64,
) -> Result<Document> {
    Ok(two_jobs(family, operations, seed)?.with_mixed_interruptions(seed))
}

/// A classic shop: each job visits each machine once.
pub(super) fn square(jobs: usize, machines: usize, seed: u64) -> Result<Document> {
    Ok(Family::new(jobs, machines, machines).routes(Routes::Shuffled).generate(seed)?)
}

pub(super) fn edited(document: &Document, edit: impl FnOnce(&mut Value)) -> Result<Document> {
    let mut fields = serde_json::from_str(&document.to_json())?;
    edit(&mut fields);
    Ok(Source::from_text("edited.json", fields.to_string()).documents().swap_remove(0)?)
}

pub(super) fn items<'a>(
    fields: &'a mut Value,
    list: &str,
) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    fields[list].as_array_mut().into_iter().flatten()
}

/// Has an operation, in its short form or with named fields, need one unit of `resource`.
pub(super) fn add_need(operation: &mut Value, resource: &str) {
    if operation.is_array() {
        *operation = json!({ "machine": operation[0], "duration": operation[1] });
    }
    operation["needs"] = json!([resource]);
}

/// Each hole replaced by those that `copies` makes of its start and duration.
pub(super) fn with_holes<I: Iterator<Item = (f64, f64)>>(
    document: &Document,
    copies: impl Fn(f64, f64) -> I,
) -> Result<Instance> {
    let copied = |hole: &mut Value| {
        let (number, crossable) = (
            |field: &str| hole[field].as_f64().unwrap_or_default(),
            hole.get("crossable").is_none(),
        );
        copies(number("start"), number("duration")).map(move |(start, duration)| json!({ "start": start, "duration": duration, "crossable": crossable }))
    };
    let edit = |fields: &mut Value| {
        items(fields, "machines").for_each(|machine| {
            machine["unavailable"] = items(machine, "unavailable").flat_map(copied).collect()
        })
    };
    Ok(edited(document, edit)?.instance()?)
}

/// Due dates at `factor` times each job's work. A fifth of the jobs weigh 4, a fifth 1, the rest 2.
pub(super) fn with_due_dates(
    document: &Document,
    objective: &str,
    factor: f64,
) -> Result<Document> {
    edited(document, |fields| {
        fields["objective"] = json!(objective);
        let count = items(fields, "jobs").count();
        for (index, job) in items(fields, "jobs").enumerate() {
            let work: f64 = items(job, "operations")
                .map(|operation| operation.pointer("/alternatives/0").unwrap_or(operation))
                .filter_map(|first| first[1].as_f64().or(first["duration"].as_f64()))
                .sum();
            job["due"] = json!((factor * work) as u64);
            job["weight"] = json!([4, 2, 2, 2, 1][index * 5 / count]);
        }
    })
}

/// Resumable work in minutes, on weekday shifts with a lunch break in Paris.
pub(super) fn on_shifts(document: &Document) -> Result<Document> {
    edited(&document.clone().with_interruption(Interruption::Resumable), |fields| {
        let shift = |from, to| json!({ "days": "Mon-Fri", "from": from, "to": to });
        fields["clock"] =
            json!({ "origin": "2026-01-05", "zone": "Europe/Paris", "unit": "Minutes" });
        fields["calendars"] =
            json!([{ "name": "days", "open": [shift("8:00", "12:00"), shift("13:00", "17:00")] }]);
        items(fields, "machines").for_each(|machine| machine["calendar"] = json!("days"));
    })
}
