//! The cells and the names of a plan's sheets.

use std::collections::HashSet;

use akers_model::{Instance, Time};

use super::book::date_cell;
use crate::cells::lists::quoted;
use crate::cells::sheet::Value;

/// With more machines at work, or more people, they share one dispatch list.
pub(super) const MOST_SHEETS: usize = 100;
/// Of 31 characters, with room for a number.
const LONGEST_SHEET_NAME: usize = 27;

/// A whole number, where that says the same, so that it sorts and adds up.
pub(super) fn text_or_number(text: &str) -> Option<Value> {
    text.parse::<u32>()
        .ok()
        .filter(|number| number.to_string() == text)
        .map(|number| Value::Number(number.into()))
}

pub(super) fn text(text: &Option<&str>) -> Value {
    text.map_or(Value::Empty, |text| {
        text_or_number(text).unwrap_or_else(|| Value::Text(text.into()))
    })
}

pub(super) fn name(name: &str) -> Value {
    Value::Text(quoted(name).into())
}

/// A date cell, where that says it exactly. An hour that happens twice needs its offset, and so a text.
pub(super) fn instant(instance: &Instance, time: Time) -> Value {
    let date = instance.clock().and_then(|clock| clock.date_of(time)).filter(|_| time.is_whole());
    match date {
        Some(date) if date.time_zone().to_ambiguous_timestamp(date.datetime()).is_ambiguous() => {
            Some(Value::of_text(&instance.display_instant(time).to_string()))
        }
        date => date.and_then(|date| date_cell(date.datetime())),
    }
    .unwrap_or(Value::Number(instance.units_of(time)))
}

/// A name that a sheet may have, and that no other has in any letter case.
pub(super) fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let allowed = |c: char| if c.is_control() || "[]:*?/\\'".contains(c) { '_' } else { c };
    let mut room = LONGEST_SHEET_NAME;
    let fits = |c: &char| room.checked_sub(c.len_utf16()).map(|left| room = left).is_some();
    let stem: String = wanted.trim().chars().map(allowed).take_while(fits).collect();
    let mut names =
        [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| !name.is_empty() && taken.insert(name.to_lowercase())).unwrap_or_default()
}
