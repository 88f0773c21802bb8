//! Results as tables for people.

use std::fmt::Write;
use std::path::Path;

use akers_batch::Outcome;
use akers_model::{Instance, Schedule, printable};
use akers_render::{display_value, text_gantt};
use unicode_width::UnicodeWidthStr;

const WIDEST_FILE: usize = 60;
/// What the columns after the first take.
const FULL_WIDTH: usize = 64;
/// What a member's name is taken to need after the name of its bundle.
const MEMBER: usize = 12;

/// Rows are printed as they come, so the widths are settled first.
pub(crate) struct Table {
    first_column: usize,
    is_bound: bool,
    is_single_file: bool,
    /// The terminal's width, if the table goes to one.
    terminal: Option<usize>,
}

impl Table {
    pub(crate) fn new<'a>(
        files: impl ExactSizeIterator<Item = &'a Path>,
        is_bound: bool,
        terminal: Option<usize>,
    ) -> Self {
        let is_single_file = files.len() == 1;
        let room = |file: &Path| {
            let may_be_bundle = file.extension().is_some_and(|extension| extension == "txt");
            printable(&file.to_string_lossy()).width() + if may_be_bundle { MEMBER } else { 0 }
        };
        Self {
            first_column: files.map(room).fold("instance".len(), usize::max).min(WIDEST_FILE),
            is_bound,
            is_single_file,
            terminal,
        }
    }

    pub(crate) fn header(&self) -> String {
        self.line([
            "instance",
            "status",
            "objective",
            "value",
            "bound",
            "gap",
            "time",
            if self.is_bound { "given by" } else { "" },
        ])
    }

    fn line(
        &self,
        [instance, status, objective, value, bound, gap, time, note]: [&str; 8],
    ) -> String {
        let figures = if self.is_bound {
            format!("{bound:>9}")
        } else {
            format!("{value:>9} {bound:>9} {gap:>6}")
        };
        let instance = padded(instance, self.first_column);
        // A narrow terminal does without the objective and the time rather than wrap.
        let line = if self.terminal.is_some_and(|columns| columns < self.first_column + FULL_WIDTH)
        {
            format!("{instance}  {status:<10} {figures}  {}", if self.is_bound { note } else { "" })
        } else {
            format!("{instance}  {status:<10} {objective:<15} {figures} {time:>8}  {note}")
        };
        line.trim_end().to_owned() + "\n"
    }

    /// The row of an outcome, and under it the front and, for an instance on its own, the schedule.
    pub(crate) fn entry(&self, outcome: &Outcome) -> String {
        let label = if outcome.is_in_bundle() {
            format!("{}: {}", outcome.file(), outcome.name())
        } else {
            outcome.file().to_owned()
        };
        let label = printable(&label);
        let Some(instance) = outcome.instance() else {
            return self.line([&label, outcome.status(), "", "", "", "", "", ""]);
        };
        let (value, bound) =
            (outcome.solution().and_then(|solution| solution.value()), outcome.lower_bound());
        let gap = value.zip(bound).map(|(value, bound)| {
            match (value - bound).as_f64() / value.as_f64().abs() * 100.0 {
                _ if value == bound => "0%".to_owned(),
                percent if percent < 0.05 => "<0.1%".to_owned(),
                percent if percent < 1000.0 => format!("{percent:.1}%"),
                _ => ">999%".to_owned(),
            }
        });
        let [value, bound] = [value, bound]
            .map(|figure| figure.map(|figure| display_value(instance, figure)).unwrap_or_default());
        let date = outcome
            .schedule()
            .filter(|_| instance.clock().is_some())
            .map(|schedule| format!("ends {}", instance.display_instant(schedule.makespan())));
        let note = outcome.witness().or(date.as_deref()).unwrap_or_default();
        let time = outcome.seconds().map(duration).unwrap_or_default();
        let mut text = self.line([
            &label,
            outcome.status(),
            instance.objective().name(),
            &value,
            &bound,
            &gap.unwrap_or_default(),
            &time,
            note,
        ]);

        if let Some(front) = outcome.front() {
            let points: Vec<_> = front
                .iter()
                .map(|point| point.map(|end| instance.display_instant(end)))
                .map(|[c1, c2]| format!("({c1}, {c2})"))
                .collect();
            _ = writeln!(text, "  front (C1, C2): {}", points.join(" "));
        }
        if let Some(schedule) =
            outcome.schedule().filter(|_| self.is_single_file && !outcome.is_in_bundle())
        {
            _ = write!(text, "\n{}\n", schedule_table(instance, schedule));
            self.terminal.inspect(|&columns| {
                _ = writeln!(text, "{}", text_gantt(instance, schedule, columns))
            });
        }
        text
    }
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

pub(crate) fn duration(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

fn schedule_table(instance: &Instance, schedule: &Schedule) -> String {
    let mut rows =
        vec![["job", "operation", "machine", "start", "end", "pieces"].map(String::from)];
    for ((id, operation), (_, placement)) in instance.operations().zip(schedule.placements()) {
        rows.push([
            printable(instance.jobs()[id.job()].name()).into(),
            format!("{} {}", id.index() + 1, printable(operation.name().unwrap_or_default()))
                .trim_end()
                .into(),
            printable(instance.machine_of(operation).name()).into(),
            instance.display_instant(placement.start()).to_string(),
            instance.display_instant(placement.end()).to_string(),
            match placement.pieces().len() {
                1 => String::new(),
                count if count > 4 || instance.clock().is_some() => format!("{count} pieces"),
                _ => instance.display_pieces(placement).to_string(),
            },
        ]);
    }
    if rows[1..].iter().all(|row| row[5].is_empty()) {
        rows[0][5].clear();
    }
    let widths: [_; 6] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].width()).max().unwrap_or_default()
    });
    let line = |row: &[String; 6]| {
        let cell = |(column, text): (usize, &String)| {
            if matches!(column, 3 | 4) {
                format!("{text:>0$}", widths[column])
            } else {
                padded(text, widths[column])
            }
        };
        row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
