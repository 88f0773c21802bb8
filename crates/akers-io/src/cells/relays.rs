//! Who does a piece of work, in one cell: `Ana then Ben, Packers 2`.
//!
//! Commas part the units, and `then` the members of a relay. A name that would not read back stands in quotes.

use std::fmt::Write;

use akers_model::printable;
use serde_json::Value;

use super::lists::{counted, in_quotes, item, items, unquoted};

const THEN: &str = " then ";
/// No work names more units than this.
const MOST_UNITS: u32 = 1000;

pub(crate) fn written<R: Iterator<Item = impl AsRef<str>>>(
    units: impl Iterator<Item = R>,
) -> String {
    let relay = |names: R| Vec::from_iter(names.map(|own| name(own.as_ref()))).join(THEN);
    Vec::from_iter(units.map(relay)).join(", ")
}

fn name(name: &str) -> String {
    // Other signs may start a formula or a list, and these words may join those around them.
    let is_plain = name.starts_with(char::is_alphanumeric)
        && !name.split(' ').any(|word| word.eq_ignore_ascii_case(THEN.trim()) || word == "x")
        && printable(name) == name;
    if is_plain {
        return item(name);
    }
    let mut text = String::new();
    for c in in_quotes(name).chars() {
        let own = c.to_string();
        if printable(&own) == own {
            text.push(c);
        } else {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(text, "\\u{unit:04x}"));
        }
    }
    text
}

/// The names of each unit. `2 × Packers` is two units.
pub(crate) fn read(cell: &str) -> Vec<Vec<String>> {
    let units = items(cell).flat_map(|unit| match counted(unit) {
        (names, Some(count @ 1..=MOST_UNITS)) => vec![relay(names); count as usize],
        _ => vec![relay(unit)],
    });
    units.collect()
}

fn relay(unit: &str) -> Vec<String> {
    let (mut names, mut from, mut in_quotes, mut is_escaped) = (Vec::new(), 0, false, false);
    for (at, c) in unit.char_indices() {
        in_quotes ^= c == '"' && !is_escaped;
        is_escaped = in_quotes && c == '\\' && !is_escaped;
        let is_then =
            unit.get(at..at + THEN.len()).is_some_and(|word| word.eq_ignore_ascii_case(THEN));
        if is_then && !in_quotes && from <= at {
            names.push(&unit[from..at]);
            from = at + THEN.len();
        }
    }
    names.into_iter().chain([&unit[from..]]).map(|name| unquoted(name.trim())).collect()
}

/// A list as JSON has it, or as Python prints one of simple names.
pub(crate) fn printed(cell: &str) -> Option<Value> {
    let as_json = || {
        let text = cell.replace('\'', "\"").replace(",)", ")").replace('(', "[").replace(')', "]");
        serde_json::from_str(&text)
    };
    serde_json::from_str(cell).or_else(|_| as_json()).ok().filter(Value::is_array)
}
