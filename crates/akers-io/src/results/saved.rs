//! Reading a schedule file, whoever wrote it.

use akers_model::Objective;
use serde::Deserialize;

use crate::document::Keyword;
use crate::document::quantity::Quantity;
use crate::error::Fault;
use crate::suggest;
use crate::syntax::{self, Syntax};

/// Unknown fields are allowed here: other solvers say more, and nothing is lost by overlooking it.
#[derive(Default, Deserialize)]
pub(super) struct Saved {
    pub(super) version: Option<u32>,
    pub(super) status: Option<String>,
    pub(super) objective: Option<Keyword<Objective>>,
    pub(super) value: Option<f64>,
    pub(super) makespan: Option<f64>,
    pub(super) jobs: Option<Vec<SavedJob>>,
    pub(super) operations: Option<Vec<Entry>>,
}

#[derive(Deserialize)]
pub(super) struct SavedJob {
    pub(super) name: String,
    pub(super) end: Option<f64>,
}

#[derive(Deserialize)]
pub(super) struct Entry {
    /// A name, or a position counted from 1.
    pub(super) job: Quantity,
    pub(super) operation: Quantity,
    pub(super) machine: Option<String>,
    pub(super) start: Option<Quantity>,
    pub(super) start_at: Option<Quantity>,
    pub(super) end: Option<Quantity>,
    pub(super) end_at: Option<Quantity>,
    pub(super) pieces: Option<Vec<[Quantity; 2]>>,
    /// Where its row starts, in a CSV file.
    #[serde(skip)]
    pub(super) row: Option<usize>,
}

pub(super) fn parse(text: &str) -> Result<Saved, Fault> {
    let operations = match Syntax::of(text) {
        Some(Syntax::Json) if text.trim_start().starts_with('[') => Syntax::Json.parse(text)?,
        Some(Syntax::Json) => {
            let saved: Saved = Syntax::Json.parse(text)?;
            return syntax::check_version(text, saved.version).map(|()| saved);
        }
        Some(Syntax::Ron) => {
            return Err(Fault::syntax(
                0,
                "a schedule is JSON or CSV, and this is RON; the instance comes first",
            ));
        }
        None => rows(text)?,
    };
    Ok(Saved { operations: Some(operations), ..Saved::default() })
}

fn rows(text: &str) -> Result<Vec<Entry>, Fault> {
    let header = text.lines().find(|line| line.to_lowercase().contains("job")).unwrap_or_default();
    let delimiter = [b'\t', b';', b',']
        .into_iter()
        .max_by_key(|&delimiter| header.bytes().filter(|&byte| byte == delimiter).count());
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder
        .delimiter(delimiter.unwrap_or(b','))
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut records = reader
        .into_records()
        .map_while(Result::ok)
        .filter(|record| record.iter().any(|cell| !cell.trim().is_empty()));
    // A title may stand above the header.
    let names =
        records.by_ref().map(|record| record.iter().map(suggest::folded).collect::<Vec<_>>()).find(
            |names| ["job", "operation"].iter().all(|name| names.iter().any(|cell| cell == name)),
        );
    let names = names.ok_or_else(|| {
        Fault::syntax(0, "expected JSON, or CSV with the columns job, operation and start")
    })?;
    let entry = |record: csv::StringRecord| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let row = text.get(start..).map_or(start, |rest| text.len() - rest.trim_start().len());
        if record.iter().skip(names.len()).any(|cell| !cell.trim().is_empty()) {
            return Err(Fault::syntax(
                row,
                format!("the row has more cells than the header; {}", syntax::DECIMAL_COMMA),
            ));
        }
        let cell = |name: &str| {
            record
                .get(names.iter().position(|cell| cell == name)?)
                .filter(|cell| !cell.trim().is_empty())
        };
        let quantity = |name: &str| cell(name).map(|cell| Quantity::Text(cell.into()));
        let (job, operation) = quantity("job")
            .zip(quantity("operation"))
            .ok_or_else(|| Fault::syntax(row, "a row needs a job and an operation"))?;
        let (start, start_at, end, end_at) =
            (quantity("start"), quantity("start_at"), quantity("end"), quantity("end_at"));
        Ok(Entry {
            job,
            operation,
            machine: cell("machine").map(str::to_owned),
            start,
            start_at,
            end,
            end_at,
            pieces: None,
            row: Some(row),
        })
    };
    records.map(entry).collect()
}
