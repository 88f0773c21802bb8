//! A row for each operation.

use crate::ReadError;
use crate::Role;
use crate::cells::sheet::Row;
use crate::tables::account::Account;
use crate::tables::record::{Record, check_width, data_rows, is_bare_total};
use crate::tables::table::Table;
use crate::tables::vocabulary::is_just_total;

/// Marks that stand for the cell above.
const DITTOS: [&str; 5] = ["〃", "同上", "-\"-", "-„-", "dto."];

pub(super) fn fits(table: &Table<'_>) -> bool {
    table.key().is_some() && table.has(Role::Machine) && table.has_times()
}

pub(super) fn records<'a>(
    table: &Table<'a>,
    account: &mut Account,
) -> Result<Vec<Record<'a>>, ReadError> {
    account.table(table, "a row for each operation", |_| false);
    let index = |role| table.column(role).map(|column| column.index);
    let (machine, times) = (index(Role::Machine), [Role::Duration, Role::PerPiece].map(index));
    // A job may be called Total, but then it has a sequence number or a machine with a name.
    let is_sum = |row: &Row| {
        let says_total = |index| row.value(index).text().is_some_and(is_just_total);
        let is_no_machine = |index| {
            table
                .body()
                .iter()
                .filter(|other| other.value(index) == row.value(index))
                .nth(1)
                .is_none()
        };
        (is_bare_total(row)
            || machine.is_some_and(says_total)
            || (table.key().is_some_and(|key| says_total(key.index))
                && machine.is_some_and(is_no_machine)))
            && !index(Role::Sequence).is_some_and(|index| row.value(index).is_numeric())
    };
    let is_whole = |row: &Row| {
        machine.is_some_and(|index| row.has(index))
            && times.iter().flatten().any(|&index| row.has(index))
            && !is_sum(row)
    };
    let rows = data_rows(table, is_whole, |_| false, account);
    check_width(table, &rows)?;
    let mut records = as_above(table, &rows, account)?;
    // A row with nothing of an operation heads those below it.
    let of_operations = [Role::Machine, Role::Duration, Role::PerPiece, Role::Sequence, Role::Name];
    for index in (1..records.len()).rev() {
        let [head, next] = [index - 1, index].map(|index| &records[index]);
        let key = table.key().and_then(|key| key.role).unwrap_or(Role::Job);
        if of_operations.iter().all(|&role| head.get(role).is_none())
            && head.name(key)? == next.name(key)?
        {
            let cells = std::mem::take(&mut records[index - 1].0)
                .into_iter()
                .filter(|(_, cell)| !cell.is_empty());
            records[index] = cells.fold(records[index].clone(), |next, (role, cell)| {
                if next.get(role).is_none() { next.with(role, cell) } else { next }
            });
        }
    }
    records.retain(|record| !record.0.is_empty());
    check_labels(table, &records)?;
    Ok(records)
}

/// Records in which an empty job, and with it an empty product or sequence number, is the one above.
pub(super) fn as_above<'a>(
    table: &Table<'a>,
    rows: &[&'a Row],
    account: &mut Account,
) -> Result<Vec<Record<'a>>, ReadError> {
    let key = table.key().and_then(|key| key.role).unwrap_or(Role::Job);
    let (mut records, mut filled) = (Vec::<Record<'a>>::with_capacity(rows.len()), Vec::new());
    for row in rows {
        let mut record = Record::of(table, row);
        for (role, cell) in &mut record.0 {
            if cell.value.text().is_some_and(|text| DITTOS.contains(&text))
                && let Some(above) = records.last().and_then(|above| above.get(*role))
            {
                *cell = above.clone();
            }
        }
        if record.get(key).is_none() {
            let above = records.last().ok_or_else(|| {
                record.place(key).error(format_args!("the first row has no {key}"))
            })?;
            for role in [Role::Job, Role::Product, Role::Sequence] {
                if let Some(cell) = above.get(role).filter(|_| record.get(role).is_none()) {
                    filled
                        .extend((role != Role::Product || role == key).then(|| record.place(role)));
                    record = record.with(role, cell.clone());
                }
            }
        }
        records.push(record);
    }
    account.list("empty cells taken as the one above", filled);
    Ok(records)
}

/// Without sequence numbers, one label on two machines in a row could be two steps or a choice.
fn check_labels(table: &Table<'_>, records: &[Record<'_>]) -> Result<(), ReadError> {
    let Some(label) =
        table.column(Role::Name).filter(|label| !label.is_given() && !table.has(Role::Sequence))
    else {
        return Ok(());
    };
    let is_same = |pair: &[Record<'_>], role| {
        pair[0].get(role).map(|cell| &cell.value) == pair[1].get(role).map(|cell| &cell.value)
    };
    let is_open = |pair: &&[Record<'_>]| {
        pair[1].get(Role::Name).is_some()
            && [Role::Job, Role::Product, Role::Name].iter().all(|&role| is_same(pair, role))
            && !is_same(pair, Role::Machine)
    };
    records.windows(2).find(is_open).map_or(Ok(()), |pair| {
        let header = &label.header;
        Err(pair[1].place(Role::Name).error(format_args!(
            "this row repeats the operation above on another machine; give --column \"sequence={header}\" if either machine will do, or --column \"name={header}\" if it needs both in turn"
        )))
    })
}
