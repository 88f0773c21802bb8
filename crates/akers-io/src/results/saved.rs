//! Reading a schedule file, whoever wrote it.

use akers_model::{Instance, Objective};
use serde::Deserialize;

use super::entry::{Entry, TaskEntry};
use super::rows::{Precision, table};
use crate::document::Keyword;
use crate::document::quantity::{Count, Quantity};
use crate::error::Fault;
use crate::syntax::{self, Syntax};

/// Unknown fields are allowed here: other solvers say more, and nothing is lost by overlooking it.
#[derive(Default, Deserialize)]
pub(super) struct Saved {
    pub(super) version: Option<Count>,
    pub(super) status: Option<String>,
    pub(super) objective: Option<Keyword<Objective>>,
    pub(super) value: Option<f64>,
    pub(super) then: Option<serde_json::Value>,
    pub(super) makespan: Option<f64>,
    pub(super) jobs: Option<Vec<SavedJob>>,
    pub(super) operations: Option<Vec<Entry>>,
    #[serde(skip)]
    pub(super) maintenance: Vec<TaskEntry>,
    /// How a spreadsheet seems to have rounded its numbers.
    #[serde(skip)]
    pub(super) precision: Precision,
}

#[derive(Deserialize)]
pub(super) struct SavedJob {
    pub(super) name: Quantity,
    pub(super) end: Option<f64>,
}

/// Other solvers may mean anything by this field, so it is read only where a shop has maintenance.
#[derive(Deserialize)]
struct Tasks {
    maintenance: Option<Vec<TaskEntry>>,
}

/// `is_job` tells a row of the schedule from a total or a note below it.
pub(super) fn parse(
    text: &str,
    instance: &Instance,
    is_job: impl Fn(&str) -> bool,
) -> Result<Saved, Fault> {
    let operations = match Syntax::of(text) {
        Some(Syntax::Json) if text.trim_start().starts_with('[') => {
            match Syntax::Json.parse(text) {
                Ok(operations) => operations,
                // A table's title may start with a bracket too.
                Err(fault) => return table(text, instance, is_job).map_err(|_| fault),
            }
        }
        Some(Syntax::Json) => {
            let mut saved: Saved = Syntax::Json.parse(text)?;
            if !instance.maintenance().is_empty() {
                saved.maintenance =
                    Syntax::Json.parse::<Tasks>(text)?.maintenance.unwrap_or_default();
            }
            return syntax::check_version(text, saved.version.map(|version| version.0))
                .map(|()| saved);
        }
        Some(Syntax::Ron) => {
            return Err(Fault::syntax(
                0,
                "a schedule is JSON or CSV, and this is RON; the instance comes first",
            ));
        }
        None => return table(text, instance, is_job),
    };
    Ok(Saved { operations: Some(operations), ..Saved::default() })
}
