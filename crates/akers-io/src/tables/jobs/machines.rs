//! What a cell of machines means: one machine, or a choice of several.

use std::collections::HashSet;

use super::remarks::Remark;
use crate::cells::lists::{list, pair};
use crate::tables::record::Record;
use crate::{ReadError, Role};

/// What may stand between machines of which any will do.
pub(super) const SEPARATORS: [char; 6] = [',', ';', '|', '，', '、', '\n'];

/// Whether the `parts` between slashes are machines, as in `3/4/5`, and not one code, as in `4711/01`.
/// `None` if neither they nor the `known` machines show it.
fn is_choice(parts: &[String], known: &HashSet<String>) -> Option<bool> {
    let numbers: Option<Vec<u64>> = parts.iter().map(|part| part.parse().ok()).collect();
    let Some(numbers) = numbers.filter(|_| !parts.iter().all(|part| known.contains(part))) else {
        return Some(true);
    };
    let is_even = parts.iter().all(|part| part.len() == parts[0].len());
    let is_padded = parts.iter().any(|part| part.len() > 1 && part.starts_with('0'));
    let has_suffix = parts.iter().any(|part| part.len() + 2 <= parts[0].len());
    if (is_padded && !is_even) || has_suffix || numbers.windows(2).any(|pair| pair[0] == pair[1]) {
        return Some(false);
    }
    let are_near = numbers.windows(2).all(|pair| pair[0].abs_diff(pair[1]) < 10);
    let are_counted = numbers.is_sorted() && numbers.iter().all(|&number| number < 100);
    let is_alike = is_even && (are_near || parts.iter().any(|part| known.contains(part)));
    (are_counted || is_alike).then_some(true)
}

/// The machine of a record, or several of which any will do, and what to say of their cell. The `known` machines
/// are all that there are, if the shop `is_listed`.
pub(super) fn machines_of(
    record: &Record<'_>,
    known: &HashSet<String>,
    is_listed: bool,
) -> Result<(Vec<String>, Vec<Remark>), ReadError> {
    let cell = record
        .get(Role::Machine)
        .ok_or_else(|| record.place(Role::Machine).error("the machine is missing"))?;
    let whole = cell.name()?;
    let is_quoted = cell.value.text().is_some_and(|text| text.starts_with('"') && text != whole);
    if is_quoted || (is_listed && known.contains(&whole)) {
        return Ok((vec![whole], Vec::new()));
    }
    let (mut names, mut remarks) = (list(&whole, &SEPARATORS), Vec::new());
    // A slash is as often part of one name.
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let slashed = list(&whole, &['/']);
    if names.len() == 1
        && slashed.len() > 1
        && (slashed.iter().all(|name| known.contains(name))
            || slashed.iter().all(|name| stem(name) == stem(&slashed[0])))
    {
        let is_choice = is_choice(&slashed, known);
        remarks.extend(is_choice.is_none().then_some(Remark::Slash));
        if is_choice != Some(false) {
            names = slashed;
        }
    }
    if names.len() == 1 && whole.contains(' ') {
        let spaced = whole.split_whitespace();
        let is_code = |name: &str| name.len() > stem(name).len() && !stem(name).is_empty();
        let are_known = spaced.clone().all(|name| known.contains(name));
        if spaced.clone().all(|name| {
            is_code(name) && (are_known || Some(stem(name)) == spaced.clone().next().map(stem))
        }) {
            names = spaced.map(Into::into).collect();
        } else if are_known {
            remarks.push(Remark::Spaces);
        }
    }
    if let Some(name) = names.iter().find(|name| pair(name).is_some()) {
        return Err(cell.place.error(format_args!(
                "{name} is a machine with a time; give each alternative a row, or for a route give --column \"route=HEADER\""
            )));
    }
    match names.len() {
        0 => return Err(cell.place.error("the machine is missing")),
        1 if !whole.starts_with(['[', '{']) => return Ok((vec![whole], remarks)),
        1 => {}
        _ => remarks.push(Remark::List),
    }
    Ok((names, remarks))
}
