//! What a schedule file says.

use akers_model::Objective;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{DeserializeOwned, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::precision::Precision;
use crate::format::{Count, Keyword, Quantity};

/// Unknown fields are allowed here: other solvers say more, and nothing is lost by overlooking it.
#[derive(Default, Deserialize)]
pub(super) struct Saved {
    #[serde(default, deserialize_with = "if_number")]
    pub(super) version: Option<Count>,
    #[serde(default, deserialize_with = "if_text")]
    pub(super) status: Option<String>,
    #[serde(default, deserialize_with = "if_text")]
    pub(super) objective: Option<Keyword<Objective>>,
    pub(super) value: Option<f64>,
    pub(super) then: Option<serde_json::Value>,
    #[serde(default)]
    pub(super) tie_breaks: Value,
    pub(super) makespan: Option<f64>,
    pub(super) makespan_at: Option<Value>,
    pub(super) unit: Option<Value>,
    pub(super) lower_bound: Option<Value>,
    #[serde(default, deserialize_with = "if_list")]
    pub(super) jobs: Option<Vec<SavedJob>>,
    pub(super) operations: Option<Vec<Entry>>,
    #[serde(default)]
    pub(super) now: Value,
    #[serde(default)]
    pub(super) now_at: Value,
    #[serde(default)]
    pub(super) machines: Value,
    #[serde(default)]
    pub(super) missed: Value,
    #[serde(skip)]
    pub(super) maintenance: Vec<TaskEntry>,
    /// How a spreadsheet seems to have rounded its numbers.
    #[serde(skip)]
    pub(super) precision: Precision,
}

/// A value of another kind is what another solver means by that key, such as the objective's value or the number of jobs.
fn if_it<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    is: fn(&Value) -> bool,
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    let value = Some(Value::deserialize(deserializer)?).filter(is);
    value.map(T::deserialize).transpose().map_err(D::Error::custom)
}

fn if_number<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    own: D,
) -> Result<Option<T>, D::Error> {
    if_it(Value::is_number, own)
}

fn if_text<'de, D: Deserializer<'de>, T: DeserializeOwned>(own: D) -> Result<Option<T>, D::Error> {
    if_it(Value::is_string, own)
}

/// The list is read where it stands, so that a fault in it keeps its line.
fn if_list<'de, D: Deserializer<'de>>(own: D) -> Result<Option<Vec<SavedJob>>, D::Error> {
    own.deserialize_any(IfList)
}

struct IfList;

macro_rules! pass_over {
    ($($visit:ident($($kind:ty)?)),*) => {$(
        fn $visit<E: Error>(self $(, _: $kind)?) -> Result<Self::Value, E> {
            Ok(None)
        }
    )*};
}

impl<'de> Visitor<'de> for IfList {
    type Value = Option<Vec<SavedJob>>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a list of jobs")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Some)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        IgnoredAny.visit_map(map).map(|_| None)
    }

    pass_over!(
        visit_unit(),
        visit_bool(bool),
        visit_u64(u64),
        visit_i64(i64),
        visit_f64(f64),
        visit_str(&str)
    );
}

#[derive(Deserialize)]
pub(super) struct SavedJob {
    pub(super) name: Quantity,
    pub(super) end: Option<f64>,
    pub(super) end_at: Option<Value>,
    pub(super) due: Option<Value>,
    pub(super) due_at: Option<Value>,
    pub(super) lateness: Option<Value>,
}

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
    /// The same holds for this and all that follow.
    #[serde(default)]
    pub(super) name: Value,
    #[serde(default)]
    pub(super) step: Value,
    #[serde(default)]
    pub(super) lock: Value,
    #[serde(default)]
    pub(super) thawed: Value,
    #[serde(default)]
    pub(super) kept: Value,
    #[serde(default)]
    pub(super) missed_start: Value,
    #[serde(default)]
    pub(super) missed_deadline: Value,
    #[serde(default)]
    pub(super) family: Value,
    #[serde(default)]
    pub(super) wait_end: Value,
    #[serde(default)]
    pub(super) feeds_job: Value,
    #[serde(default)]
    pub(super) feeds_operation: Value,
    #[serde(default)]
    pub(super) ready: Value,
    #[serde(default)]
    pub(super) uses: Value,
    #[serde(default)]
    pub(super) prepare_uses: Value,
    #[serde(default)]
    pub(super) leaves: Value,
    #[serde(default)]
    pub(super) leaves_at: Value,
    #[serde(default)]
    pub(super) missed_max_wait: Value,
    #[serde(default)]
    pub(super) next_by: Value,
    #[serde(default)]
    pub(super) start_by: Value,
    #[serde(default)]
    pub(super) vacates: Value,
    #[serde(default)]
    pub(super) load: Value,
    #[serde(default)]
    pub(super) load_length: Value,
    /// JSON has these within the set-up.
    #[serde(skip)]
    pub(super) setup_uses: Value,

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
    #[serde(default)]
    pub(super) family: Value,
    #[serde(default)]
    pub(super) kept: Value,
    #[serde(default)]
    pub(super) missed_deadline: Value,
    #[serde(default)]
    pub(super) uses: Value,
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

/// A name or a number, as text.
pub(super) fn text(value: &Value) -> Option<String> {
    Some(Quantity::deserialize(value).ok()?.to_string())
}
