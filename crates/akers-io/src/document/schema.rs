//! The parts of the JSON Schema that say more than a field's Rust type does.
//!
//! The schema accepts every file that the reader does. It leaves to the reader only what a schema
//! cannot see: names that refer to others, the days of the calendar, and sums and orders of numbers.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::json;

/// A number in quotes, as a spreadsheet may export it.
const QUOTED_NUMBER: &str = r"^\s*(\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|-0+\.?0*)\s*$";
pub(super) const QUOTED_SHARE: &str =
    r"^\s*[-+]?(0+|0*\.[0-9]+|0*1\.?0*|[0-9.]+[eE][-+]?[0-9]+)\s*$";
const LENGTH: &str = r"^\s*([Pp][0-9TtWwDdHhMmSs.]+|([0-9.]+\s*[WwDdHhMmSs][A-Za-z]*[\s,]*)+)\s*$";
/// Any order of a day, a month and a year has a year in it.
const DATE: &str = r"^\s*[0-9A-Za-z].*[0-9]";

macro_rules! kind {
    ($name:ident, $description:literal, $($pattern:expr),*) => {
        #[doc = $description]
        pub(super) struct $name;

        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({
                    "description": $description,
                    "anyOf": [{ "type": "number", "minimum": 0, "maximum": 1e14 }, $({ "type": "string", "pattern": $pattern }),*],
                })
            }
        }
    };
}

kind!(Plain, "A number.", QUOTED_NUMBER);
kind!(Length, "A number or, with a clock, a length such as \"1h 30m\".", QUOTED_NUMBER, LENGTH);
kind!(
    Instant,
    "A number or, with a clock, a date such as \"2026-03-27 17:00\".",
    QUOTED_NUMBER,
    DATE
);

/// The name of a machine.
pub(super) struct Name;

impl JsonSchema for Name {
    fn schema_name() -> Cow<'static, str> {
        "Name".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "pattern": r"\S" })
    }
}

/// The usual spellings, for editors to offer, and any other case with hyphens, underscores or spaces.
pub(super) fn one_of_these_words(words: &[&str]) -> Schema {
    let letter = |c: char| format!("[{}{}][-_ ]*", c.to_ascii_uppercase(), c.to_ascii_lowercase());
    let patterns: Vec<String> =
        words.iter().map(|word| word.chars().map(letter).collect()).collect();
    json_schema!({ "anyOf": [{ "enum": words }, { "type": "string", "pattern": format!("^[-_ ]*({})$", patterns.join("|")) }] })
}

/// That `field` is there, and not `null`, which stands for leaving it out.
fn given(field: &str) -> serde_json::Value {
    json!({ "required": [field], "properties": { field: { "not": { "type": "null" } } } })
}

pub(super) fn duration_or_end(hole: &mut Schema) {
    hole.insert("oneOf".into(), json!([given("duration"), given("end")]));
    hole.insert("if".into(), given("until"));
    hole.insert("then".into(), given("every"));
    if let Some(every) = hole.pointer_mut("/properties/every") {
        every["exclusiveMinimum"] = json!(0);
    }
}

pub(super) fn every_with_until(task: &mut Schema) {
    task.insert("if".into(), given("every"));
    task.insert("then".into(), given("until"));
    task.insert("else".into(), json!({ "not": given("until") }));
    if let Some(every) = task.pointer_mut("/properties/every") {
        every["exclusiveMinimum"] = json!(0);
    }
}

pub(super) fn machine_or_alternatives(operation: &mut Schema) {
    let own = [given("machine"), given("duration")];
    operation.insert("if".into(), given("alternatives"));
    operation.insert("then".into(), json!({ "not": { "anyOf": own } }));
    operation.insert("else".into(), json!({ "allOf": own }));
}

pub(super) fn from_or_to(change: &mut Schema) {
    change.insert("anyOf".into(), json!([given("from"), given("to")]));
}

pub(super) fn set_for_needs_setups(machine: &mut Schema) {
    machine.insert("if".into(), given("set_for"));
    machine.insert("then".into(), given("setups"));
}

/// Without a clock, a text can only be a number in quotes.
pub(super) fn texts_need_a_clock(instance: &mut Schema) {
    let number = json!({ "pattern": QUOTED_NUMBER });
    let numbers = |fields: &[&str]| -> serde_json::Value {
        fields.iter().map(|&field| (field, number.clone())).collect()
    };
    let mut job = numbers(&["release", "due", "deadline"]);
    let pairs =
        |fields| json!({ "items": { "prefixItems": [true, number], "properties": fields } });
    let mut operation = numbers(&["duration", "release", "tail", "wait", "start"]);
    operation["alternatives"] = pairs(numbers(&["duration"]));
    job["operations"] = pairs(operation);
    let holes = json!({ "items": { "properties": numbers(&["start", "duration", "end", "every", "until"]) } });
    let tasks = json!({ "items": { "properties": numbers(&["duration", "release", "deadline", "every", "until"]) } });
    instance.insert("if".into(), given("clock"));
    instance.insert(
        "else".into(),
        json!({ "properties": {
            "jobs": { "items": { "properties": job } },
            "machines": { "items": { "properties": { "unavailable": holes, "maintenance": tasks } } },
            "resources": { "items": { "properties": { "unavailable": holes } } },
            "setups": { "items": { "properties": { "default": number, "changes": { "items": { "properties": numbers(&["duration"]) } } } } },
            "calendars": { "items": { "properties": { "open": { "maxItems": 0 }, "closed": { "maxItems": 0 } } } },
        } }),
    );
}
