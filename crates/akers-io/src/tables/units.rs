//! Units that stand in a column of their own, or in a row under the header.

use super::table::{Column, Table, unit};
use super::vocabulary;
use crate::Role;
use crate::cells::sheet::{Row, Value};

fn is_length(column: &Column) -> bool {
    column.role.is_some_and(Role::is_length)
}

/// Whether `row` is the first under the header, and has units where times belong.
pub(super) fn is_row(table: &Table<'_>, row: &Row) -> bool {
    table.body().first().is_some_and(|first| first.number == row.number)
        && row.cells.iter().all(|cell| !cell.1.is_numeric())
        && table
            .columns
            .iter()
            .any(|column| is_length(column) && unit(row.value(column.index)).is_some())
}

/// Gives the columns of times their units. A column of units is for the times since the last one.
pub(super) fn find(table: &mut Table<'_>) {
    let body = table.body();
    if let Some(row) = body.first().filter(|row| is_row(table, row)) {
        for column in table.columns.iter_mut().filter(|column| is_length(column)) {
            column.unit = column.unit.or(unit(row.value(column.index)));
        }
    }
    let holds_units = |column: &Column| {
        let values = body.iter().take(1000).map(|row| row.value(column.index));
        let values = values.filter(|value| **value != Value::Empty);
        vocabulary::is_of_units(&column.header)
            && values.clone().filter(|value| unit(value).is_some()).count() * 2
                >= values.count().max(1)
    };
    let found: Vec<_> = table
        .columns
        .iter()
        .filter(|column| holds_units(column))
        .map(|column| column.index)
        .collect();
    for column in &mut table.columns {
        if found.contains(&column.index) {
            (column.role, column.is_known) = (None, true);
        } else if is_length(column) && column.unit.is_none() {
            column.units =
                found.iter().find(|&&index| index > column.index).or(found.last()).copied();
        }
    }
}
