//! A row for each job, with its route in one cell: `Saw[8] -> Mill[20]`, or `Saw, Mill` beside `8, 20`.

use crate::ReadError;
use crate::Role;
use crate::cells::sheet::{Cell, Row, Value};
use crate::tables::account::Account;
use crate::tables::record::{Record, data_rows};
use crate::tables::table::{Column, Table};

const ARROWS: [&str; 5] = ["->", "=>", "→", "⇒", ">"];

/// The parts of a list. Its strongest kind of mark parts it, but not inside brackets.
fn parts(text: &str) -> Vec<String> {
    let mut text = ARROWS.iter().fold(text.to_owned(), |text, arrow| text.replace(arrow, "→"));
    let is_wrapped = text.starts_with('[') && text.ends_with(']') && !text[1..].contains('[');
    text = if is_wrapped { text[1..text.len() - 1].to_owned() } else { text };
    let split = |mark: char| -> Vec<_> {
        let mut depth = 0;
        let parts = text.split(|c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth == 0 && c == mark
        });
        parts
            .map(|part| part.trim().trim_matches(['\'', '"']).to_owned())
            .filter(|part| !part.is_empty())
            .collect()
    };
    let is_route = |parts: &Vec<String>| parts.len() > 1;
    let plain = ['→', '\n', ';', '|', ',', '，'].into_iter().map(split).find(is_route);
    // These may be part of a name.
    let weak = || {
        ['-', ' '].into_iter().map(split).filter(is_route).find(|parts| {
            parts
                .iter()
                .all(|part| timed(part).is_some() || part.ends_with(|c: char| c.is_ascii_digit()))
        })
    };
    plain.or_else(weak).unwrap_or_else(|| split('→'))
}

/// The machine and the time in `M7[8]`, `M7 (8)`, `M7:8` or `(M7, 8)`.
fn timed(step: &str) -> Option<(&str, &str)> {
    let (machine, time) = match step.strip_suffix([')', ']']) {
        Some(inner) if inner.starts_with(['(', '[']) => inner[1..].split_once([',', ';', ':'])?,
        Some(inner) => inner.rsplit_once(['(', '['])?,
        None => step.rsplit_once([':', '='])?,
    };
    let (machine, time) = (machine.trim().trim_matches(['\'', '"']), time.trim());
    (!machine.is_empty() && time.starts_with(|c: char| c.is_ascii_digit()))
        .then_some((machine, time))
}

/// The column with the routes.
fn column<'a>(table: &'a Table<'_>) -> Option<&'a Column> {
    let first = table.body().first()?;
    let is_timed = |column: &&Column| {
        first
            .value(column.index)
            .text()
            .is_some_and(|text| parts(text).iter().all(|step| timed(step).is_some()))
    };
    let could_be = |column: &&Column| {
        column.is_known
            && matches!(
                column.role,
                Some(Role::Route | Role::Name | Role::Sequence | Role::Machine)
            )
    };
    let beside_times = table.column(Role::Route).filter(|route| {
        route.is_given() || (table.has(Role::Duration) && !table.has(Role::Machine))
    });
    if beside_times.is_some() || table.has_times() {
        return beside_times;
    }
    table.columns.iter().filter(could_be).find(is_timed)
}

pub(super) fn fits(table: &Table<'_>) -> bool {
    table.key().is_some() && column(table).is_some()
}

pub(super) fn records<'a>(
    mut table: Table<'a>,
    account: &mut Account,
) -> Result<Vec<Record<'a>>, ReadError> {
    let index = column(&table).map_or(0, |column| column.index);
    for column in &mut table.columns {
        column.role = if column.index == index {
            Some(Role::Route)
        } else {
            column.role.filter(|role| !matches!(role, Role::Route | Role::Sequence | Role::Machine))
        };
    }
    account.table(&table, "a route in one cell", |_| false);
    let rows =
        data_rows(&table, |row: &Row| row.has(index) && row.cells.len() > 1, |_| false, account);
    let mut records = Vec::new();
    for record in super::rows::as_above(&table, &rows, account)? {
        let route = record
            .get(Role::Route)
            .ok_or_else(|| record.place(Role::Route).error("the job has no route"))?;
        let list = |cell: &Cell<'_>| Ok::<_, ReadError>(parts(&cell.checked()?.to_string()));
        let (steps, times) = (list(route)?, record.slot(Role::Duration).map(list).transpose()?);
        if let Some(times) = times.as_ref().filter(|times| times.len() != steps.len()) {
            return Err(record.place(Role::Duration).error(format_args!(
                "there are {} times for {} machines",
                times.len(),
                steps.len()
            )));
        }
        for (position, step) in steps.iter().enumerate() {
            let unreadable = || {
                route
                    .place
                    .error(format_args!("\"{step}\" is not a machine with its time, such as M7[8]"))
            };
            let (machine, time) = times
                .as_ref()
                .map(|times| (&**step, &*times[position]))
                .or_else(|| timed(step))
                .ok_or_else(unreadable)?;
            let time = record.slot(Role::Duration).unwrap_or(route).with(Value::of_text(time));
            records.push(
                record
                    .clone()
                    .with(Role::Machine, route.with(Value::of_text(machine)))
                    .with(Role::Duration, time),
            );
        }
    }
    Ok(records)
}
