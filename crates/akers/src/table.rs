//! Results as tables for people.

use std::fmt::Write;
use std::path::Path;

use akers_batch::{Outcome, ResultRow};
use akers_io::Record;
use akers_model::{Time, display_seconds, printable};
use akers_render::{display_duration, display_gain, display_value, text_gantt};
use unicode_width::UnicodeWidthStr;

use crate::account::account;
use crate::columns::padded;
use crate::job_table::job_table;
use crate::schedule_table::schedule_table;

const WIDEST_FILE: usize = 60;
/// What the columns after the first take.
const FULL_WIDTH: usize = 64;
/// What a member's name is taken to need after the name of its bundle.
const MEMBER: usize = 12;
/// What the columns of best known values add to that.
const COMPARISON_WIDTH: usize = 19;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Columns {
    Plain,
    WithBestKnown,
    Bound,
}

/// The cells of one row.
#[derive(Default)]
struct Row {
    instance: String,
    status: String,
    objective: String,
    /// The value, the bound and the gap between them.
    figures: [String; 3],
    /// The best known value, and the gap to it.
    comparison: [String; 2],
    time: String,
    note: String,
}

impl Row {
    fn new(file: &str, member: Option<&str>, status: &str, record: Record<'_>) -> Self {
        let label = member.map_or_else(|| file.to_owned(), |name| format!("{file}: {name}"));
        let comparison = [
            record.best_known_value().map(|best| best.to_string()),
            record
                .gap_percent()
                .map(|gap| if gap == 0.0 { "0%".to_owned() } else { format!("{gap:+.2}%") }),
        ];
        let (instance, status) = (printable(&label).into(), printable(status).into());
        Self {
            instance,
            status,
            comparison: comparison.map(Option::unwrap_or_default),
            ..Self::default()
        }
    }

    fn with_figures(
        self,
        value: Option<Time>,
        bound: Option<Time>,
        show: impl Fn(Time) -> String,
    ) -> Self {
        let gap = value.zip(bound).map(|(value, bound)| {
            match (value - bound).as_f64() / value.as_f64().abs() * 100.0 {
                _ if value == bound => "0%".to_owned(),
                percent if percent < 0.05 => "<0.1%".to_owned(),
                percent if percent < 1000.0 => format!("{percent:.1}%"),
                _ => ">999%".to_owned(),
            }
        });
        Self {
            figures: [value.map(&show), bound.map(&show), gap].map(Option::unwrap_or_default),
            ..self
        }
    }
}

/// Rows are printed as they come, so the widths are settled first.
pub(crate) struct Table {
    first_column: usize,
    columns: Columns,
    is_single_file: bool,
    /// The terminal's width, if the table goes to one.
    terminal: Option<usize>,
}

impl Table {
    pub(crate) fn new<'a>(
        files: impl ExactSizeIterator<Item = &'a Path>,
        columns: Columns,
        terminal: Option<usize>,
    ) -> Self {
        let is_single_file = files.len() == 1;
        let room = |file: &Path| {
            let may_be_bundle = file.extension().is_some_and(|extension| extension == "txt");
            printable(&file.to_string_lossy()).width() + if may_be_bundle { MEMBER } else { 0 }
        };
        Self {
            first_column: files.map(room).fold("instance".len(), usize::max).min(WIDEST_FILE),
            columns,
            is_single_file,
            terminal,
        }
    }

    pub(crate) fn header(&self) -> String {
        self.line(&Row {
            instance: "instance".into(),
            status: "status".into(),
            objective: "objective".into(),
            figures: ["value", "bound", "gap"].map(Into::into),
            comparison: ["best known", "above"].map(Into::into),
            time: "time".into(),
            note: if self.columns == Columns::Bound { "given by" } else { "" }.into(),
        })
    }

    fn line(
        &self,
        Row { instance, status, objective, figures, comparison, time, note }: &Row,
    ) -> String {
        let ([value, bound, gap], [best, above]) = (figures, comparison);
        let (figures, width) = match self.columns {
            Columns::Bound => (format!("{bound:>9}"), FULL_WIDTH),
            Columns::Plain => (format!("{value:>9} {bound:>9} {gap:>6}"), FULL_WIDTH),
            Columns::WithBestKnown => (
                format!("{value:>9} {bound:>9} {gap:>6} {best:>10} {above:>7}"),
                FULL_WIDTH + COMPARISON_WIDTH,
            ),
        };
        let instance = padded(instance, self.first_column);
        // A narrow terminal does without the objective and the time rather than wrap.
        let line = if self.terminal.is_some_and(|columns| columns < self.first_column + width) {
            format!(
                "{instance}  {status:<10} {figures}  {}",
                if self.columns == Columns::Bound { note } else { "" }
            )
        } else {
            format!("{instance}  {status:<10} {objective:<15} {figures} {time:>8}  {note}")
        };
        line.trim_end().to_owned() + "\n"
    }

    /// The row of a result that is known only from its file.
    pub(crate) fn saved(&self, result: ResultRow<'_>) -> String {
        let saved = match result.saved() {
            Ok(saved) => saved,
            Err(damage) => {
                return self.line(&Row::new(damage.file(), None, "error", result.record()));
            }
        };
        let show = |value| {
            if saved.counts_seconds() {
                display_seconds(value).to_string()
            } else {
                value.to_string()
            }
        };
        // The wall clock of an RFC 3339 date, to the minute.
        let date = saved
            .makespan_at()
            .and_then(|date| date.get(..16))
            .map(|date| printable(date).replace('T', " "));
        let row = Row {
            objective: saved.objective().map(|objective| objective.to_string()).unwrap_or_default(),
            time: saved.seconds().map(display_duration).unwrap_or_default(),
            note: date.map(|date| format!("ends {date}")).unwrap_or_default(),
            ..Row::new(
                saved.file(),
                result.is_in_bundle().then(|| saved.name()),
                saved.status(),
                result.record(),
            )
        };
        self.line(&row.with_figures(saved.value(), saved.lower_bound(), show))
    }

    /// The row of an outcome, and under it the front and, for an instance on its own, the schedule.
    pub(crate) fn outcome(&self, outcome: &Outcome) -> String {
        let row = Row::new(
            outcome.file(),
            outcome.is_in_bundle().then(|| outcome.name()),
            outcome.status(),
            outcome.record(),
        );
        let Some(instance) = outcome.instance() else { return self.line(&row) };
        let date = outcome
            .schedule()
            .filter(|_| instance.clock().is_some())
            .map(|schedule| format!("ends {}", instance.display_instant(schedule.makespan())));
        let row = Row {
            objective: instance.objective().to_string(),
            time: outcome
                .seconds()
                .map(display_duration)
                .or(outcome.is_resumed().then(|| "saved".into()))
                .unwrap_or_default(),
            note: outcome.witness().map(str::to_owned).or(date).unwrap_or_default(),
            ..row
        };
        let show = |value| display_value(instance, value);
        let mut row = row.with_figures(outcome.value(), outcome.lower_bound(), show);
        let is_alone = self.is_single_file && !outcome.is_in_bundle();
        let words = is_alone.then(|| in_place_of_gap(outcome)).flatten();
        if words.is_some() {
            row.figures[2] = "-".into();
        }
        let mut text = self.line(&row) + &words.unwrap_or_default();

        if let Some(front) = outcome.front() {
            let points: Vec<_> = front
                .iter()
                .map(|point| point.map(|end| instance.display_instant(end)))
                .map(|[c1, c2]| format!("({c1}, {c2})"))
                .collect();
            _ = writeln!(text, "  front (C1, C2): {}", points.join(" "));
        }
        if let Some(schedule) = outcome.schedule().filter(|_| is_alone) {
            if let Some(ties) = schedule.display_tie_breaks(instance).to_string().strip_prefix(", ")
            {
                _ = writeln!(text, "  {ties}");
            }
            let now = outcome.changes().and_then(|changes| changes.now()).unwrap_or_default();
            let is_on_screen = self.terminal.is_some();
            _ = write!(text, "\n{}", job_table(instance, schedule, now, is_on_screen));
            if let Some(changes) = outcome.changes() {
                _ = write!(
                    text,
                    "\n{}\n{}",
                    changes.display(instance),
                    account(instance, changes, is_on_screen)
                );
            }
            _ = write!(text, "\n{}\n", schedule_table(instance, schedule, is_on_screen));
            self.terminal.inspect(|&columns| {
                _ = writeln!(text, "{}", text_gantt(instance, schedule, columns))
            });
        }
        text
    }
}

/// The lines under the row, if its gap would make a good plan look bad.
fn in_place_of_gap(outcome: &Outcome) -> Option<String> {
    let (instance, value) =
        outcome.instance().zip(outcome.value()).filter(|_| outcome.has_weak_bound())?;
    let mut text =
        "  The lower bound tells little here: the best plan may be far above it.\n".to_owned();
    if let Some(rule) = outcome.by_due_date() {
        _ = writeln!(text, "  The value is {}.", display_gain(instance, value, rule));
    }
    Some(text)
}
