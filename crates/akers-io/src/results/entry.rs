//! What a schedule file says of one operation.

use serde::Deserialize;
use serde_json::Value;

use crate::document::quantity::Quantity;

#[derive(Deserialize)]
pub(super) struct Entry {
    /// A name, or a position counted from 1.
    pub(super) job: Quantity,
    pub(super) operation: Quantity,
    pub(super) machine: Option<Quantity>,
    pub(super) start: Option<Quantity>,
    pub(super) start_at: Option<Quantity>,
    pub(super) end: Option<Quantity>,
    pub(super) end_at: Option<Quantity>,
    pub(super) pieces: Option<Vec<[Quantity; 2]>>,
    /// Other solvers may mean anything by it, so it is looked at only where a shop has set-ups.
    pub(super) setup: Option<Value>,
    /// Where its row starts, in a CSV file.
    #[serde(skip)]
    pub(super) row: Option<usize>,
}

/// What it says of a task of maintenance.
#[derive(Deserialize)]
pub(super) struct TaskEntry {
    pub(super) machine: Quantity,
    pub(super) name: Quantity,
    #[serde(flatten)]
    pub(super) dates: Dates,
    #[serde(skip)]
    pub(super) row: Option<usize>,
}

/// What it says of the times of a task, or of the set-up before an operation.
#[derive(Deserialize)]
pub(super) struct Dates {
    pub(super) start: Option<Quantity>,
    pub(super) start_at: Option<Quantity>,
    pub(super) end: Option<Quantity>,
    pub(super) end_at: Option<Quantity>,
    pub(super) pieces: Option<Vec<[Quantity; 2]>>,
}
