//! A schedule as a workbook: the orders, all operations, and a dispatch list for each machine.

use std::collections::HashSet;

use akers_model::{Instance, MachineId, Placement, Schedule, Time};
use rust_xlsxwriter::{ConditionalFormatFormula, Format};

use super::book::{Book, WorkbookError, date_cell};
use crate::cells::lists::quoted;
use crate::cells::sheet::Value;

/// With more machines at work, they share one dispatch list.
const MOST_SHEETS: usize = 100;
/// Of 31 characters, with room for a number.
const LONGEST_SHEET_NAME: usize = 27;
const OPERATIONS: [&str; 8] =
    ["job", "operation", "name", "machine", "start", "end", "setup_start", "setup_end"];

/// A schedule as an XLSX workbook. [`check_saved`](crate::check_saved) reads its sheet of operations back.
///
/// # Errors
///
/// If it has more rows, or a longer name, than a workbook holds, or does not [fit](Schedule::misfit) the shop.
pub fn schedule_workbook(
    instance: &Instance,
    schedule: &Schedule,
) -> Result<Vec<u8>, WorkbookError> {
    schedule.misfit(instance).map_or(Ok(()), |misfit| Err(WorkbookError(misfit)))?;
    let mut book = Book::new(false)?;
    orders(&mut book, instance, schedule)?;
    let row =
        |lead: [Value; 3], machine: MachineId, placed: &Placement, setup: Option<&Placement>| {
            let times = [Some(placed), setup]
                .into_iter()
                .flatten()
                .flat_map(|placed| [placed.start(), placed.end()]);
            let cells = lead
                .into_iter()
                .chain([name(instance.machine(machine).name())])
                .chain(times.map(|time| instant(instance, time)));
            (machine, placed.start(), cells.collect::<Vec<_>>())
        };
    let operations =
        instance.operations().zip(schedule.placements()).map(|((id, operation), (_, placed))| {
            let lead = [
                name(instance.jobs()[id.job()].name()),
                Value::Number((id.index() + 1) as f64),
                operation.name().map_or(Value::Empty, name),
            ];
            row(lead, schedule.alternative(id, operation).machine(), placed, schedule.setup(id))
        });
    let tasks = instance.maintenance().iter().zip(schedule.maintenance());
    let tasks = tasks.map(|(task, placed)| {
        row(
            [Value::Empty, Value::Empty, name(task.name())],
            task.operation().machine(),
            placed,
            None,
        )
    });
    let (mut rows, headers): (Vec<_>, _) = (
        operations.chain(tasks).collect(),
        &OPERATIONS[..if instance.has_setups() { 8 } else { 6 }],
    );
    let cells = |rows: &[(MachineId, Time, Vec<Value>)]| {
        rows.iter().map(|(.., cells)| cells.clone()).collect::<Vec<_>>()
    };
    book.sheet("Operations", headers, &cells(&rows))?;

    rows.sort_by_key(|&(machine, start, _)| (machine, start));
    let lanes: Vec<_> = rows.chunk_by(|a, b| a.0 == b.0).collect();
    if lanes.len() > MOST_SHEETS {
        book.sheet("Dispatch", headers, &cells(&rows))?;
        return book.bytes();
    }
    let mut taken = HashSet::from(["orders", "operations", "history"].map(String::from));
    for lane in lanes {
        let mut own = cells(lane);
        own.iter_mut().for_each(|cells| _ = cells.remove(3));
        book.sheet(
            &sheet_name(instance.machine(lane[0].0).name(), &mut taken),
            &[&headers[..3], &headers[4..]].concat(),
            &own,
        )?;
    }
    book.bytes()
}

fn name(name: &str) -> Value {
    Value::Text(quoted(name).into())
}

/// A date cell, where that says it exactly. An hour that happens twice needs its offset, and so a text.
fn instant(instance: &Instance, time: Time) -> Value {
    let date = instance.clock().and_then(|clock| clock.date_of(time)).filter(|_| time.is_whole());
    match date {
        Some(date) if date.time_zone().to_ambiguous_timestamp(date.datetime()).is_ambiguous() => {
            Some(Value::of_text(&instance.display_instant(time).to_string()))
        }
        date => date.and_then(|date| date_cell(date.datetime())),
    }
    .unwrap_or(Value::Number(instance.units_of(time)))
}

fn orders(book: &mut Book, instance: &Instance, schedule: &Schedule) -> Result<(), WorkbookError> {
    let (ends, lateness) =
        (Vec::from_iter(schedule.job_ends()), Vec::from_iter(schedule.lateness(instance)));
    let (header, per_unit) =
        if instance.clock().is_some() { ("lateness (h)", 3600.0) } else { ("lateness", 1.0) };
    let row = |job: usize| {
        let (own, late) = (&instance.jobs()[job], lateness[job]);
        let due = own.due().map_or(Value::Empty, |due| instant(instance, due));
        let verdict = late.map_or(Value::Empty, |late| {
            Value::of_text(if late > Time::ZERO { "late" } else { "on time" })
        });
        vec![
            name(own.name()),
            due,
            instant(instance, ends[job]),
            late.map_or(Value::Empty, |late| Value::Number(late.as_f64() / per_unit)),
            verdict,
        ]
    };
    let rows: Vec<_> = schedule.worst_first(instance).into_iter().map(row).collect();
    let late = ConditionalFormatFormula::new()
        .set_rule("=$D2>0")
        .set_format(Format::new().set_background_color(0xfd_e3_d6));
    let sheet = book.sheet("Orders", &["job", "due", "end", header, "status"], &rows)?;
    sheet
        .add_conditional_format(1, 0, rows.len() as u32, 4, &late)
        .map(drop)
        .map_err(WorkbookError::of)
}

/// A name that a sheet may have, and that no other has in any letter case.
fn sheet_name(machine: &str, taken: &mut HashSet<String>) -> String {
    let allowed = |c: char| if c.is_control() || "[]:*?/\\'".contains(c) { '_' } else { c };
    let mut room = LONGEST_SHEET_NAME;
    let fits = |c: &char| room.checked_sub(c.len_utf16()).map(|left| room = left).is_some();
    let stem: String = machine.trim().chars().map(allowed).take_while(fits).collect();
    let mut names =
        [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    names.find(|name| !name.is_empty() && taken.insert(name.to_lowercase())).unwrap_or_default()
}
