//! A schedule as a table for people.

use akers_model::{Instance, Placement, Schedule, printable};
use unicode_width::UnicodeWidthStr;

use crate::table::padded;

pub(crate) fn schedule_table(instance: &Instance, schedule: &Schedule) -> String {
    let mut rows = vec![
        ["job", "operation", "machine", "start", "end", "pieces", "set-up from"].map(String::from),
    ];
    let row =
        |[job, operation]: [&str; 2], machine, placement: &Placement, setup: Option<&Placement>| {
            [
                printable(job).into(),
                printable(operation).trim_end().into(),
                printable(instance.machine(machine).name()).into(),
                instance.display_instant(placement.start()).to_string(),
                instance.display_instant(placement.end()).to_string(),
                match placement.pieces().len() {
                    1 => String::new(),
                    count if count > 4 || instance.clock().is_some() => format!("{count} pieces"),
                    _ => instance.display_pieces(placement).to_string(),
                },
                setup
                    .map(|setup| instance.display_instant(setup.start()).to_string())
                    .unwrap_or_default(),
            ]
        };
    for ((id, operation), (_, placement)) in instance.operations().zip(schedule.placements()) {
        let number = format!("{} {}", id.index() + 1, operation.name().unwrap_or_default());
        let machine = schedule.alternative(id, operation).machine();
        rows.push(row(
            [instance.jobs()[id.job()].name(), &number],
            machine,
            placement,
            schedule.setup(id),
        ));
    }
    for (task, placement) in instance.maintenance().iter().zip(schedule.maintenance()) {
        rows.push(row(["maintenance", task.name()], task.operation().machine(), placement, None));
    }
    let columns: Vec<_> = (0..7)
        .filter(|&column| column < 5 || rows[1..].iter().any(|row| !row[column].is_empty()))
        .collect();
    let widths: [_; 7] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].width()).max().unwrap_or_default()
    });
    let line = |row: &[String; 7]| {
        let cell = |&column: &usize| {
            let text = &row[column];
            if matches!(column, 3 | 4) {
                format!("{text:>0$}", widths[column])
            } else {
                padded(text, widths[column])
            }
        };
        columns.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
