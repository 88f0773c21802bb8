//! The files of an output folder.

use std::path::{Path, PathBuf};

use akers_io::{Record, schedule_csv};
use akers_model::Instance;
use akers_network::{Limits, Network, NetworkError, Plane, Pruning};
use akers_render::{ReportRow, gantt, report};

use crate::{Outcome, Summary, WriteError, Writer};

/// A picture of more vertices than this shows no more.
const MOST_DRAWN_VERTICES: usize = 200_000;
const SCHEDULE_JSON: (&str, &str) = ("JSON", "schedule.json");
const SCHEDULE_CSV: (&str, &str) = ("CSV", "schedule.csv");
const GANTT: (&str, &str) = ("Gantt chart", "gantt.svg");
const PLANE: (&str, &str) = ("Plane", "plane.svg");

/// The network that pictures show: the complete one up to 200,000 vertices, and beyond that the
/// quick pruned one.
///
/// # Errors
///
/// If a calendar cannot answer within its limits.
pub fn network_to_draw<'a>(plane: &'a Plane<'a>) -> Result<Network<'a>, NetworkError> {
    Network::complete_within(plane, Limits::default().max_vertices(MOST_DRAWN_VERTICES))
        .or_else(|_| Network::pruned(plane, Pruning::default().width(64), Limits::default()))
}

pub(crate) struct Output {
    pub(crate) folder: PathBuf,
    pub(crate) writer: Writer,
    pub(crate) has_report: bool,
}

/// What the files about the whole run say of one instance.
pub(crate) struct Entry {
    row: String,
    report: Option<ReportRow>,
}

impl Output {
    /// Writes an instance's files, whose paths start with `stem`. An error leaves earlier ones alone.
    pub(crate) fn save(&self, stem: &str, outcome: &Outcome) -> Result<Entry, WriteError> {
        let mut links = Vec::new();
        if let Some(instance) = outcome.instance().filter(|_| outcome.solution().is_some()) {
            for ((label, ending), text) in self.files(instance, outcome) {
                let name = format!("{stem}.{ending}");
                match text {
                    Some(text) => {
                        self.write(&name, &text)?;
                        links.push((label, name));
                    }
                    None => self.writer.remove(&self.folder.join(&name)),
                }
            }
        }
        Ok(Entry {
            row: outcome.record().seconds(None).to_csv_row(),
            report: self.has_report.then(|| report_row(outcome, &links)),
        })
    }

    fn files(
        &self,
        instance: &Instance,
        outcome: &Outcome,
    ) -> Vec<((&'static str, &'static str), Option<String>)> {
        let schedule = outcome.schedule();
        let mut files = Vec::new();
        if self.has_report {
            let plane = Plane::new(instance).ok().filter(|_| instance.jobs().len() == 2);
            let picture = plane.zip(schedule).and_then(|(plane, schedule)| {
                Some(akers_render::plane(&network_to_draw(&plane).ok()?, schedule))
            });
            files.extend([
                (GANTT, schedule.map(|schedule| gantt(instance, schedule))),
                (PLANE, picture),
            ]);
        }
        files.push((
            SCHEDULE_CSV,
            schedule.map(|schedule| for_spreadsheets(schedule_csv(instance, schedule))),
        ));
        files.push((SCHEDULE_JSON, Some(outcome.record().to_saved_json())));
        files
    }

    /// Writes the files about the whole run.
    pub(crate) fn close(&self, entries: Vec<Entry>, summary: &Summary) -> Result<(), WriteError> {
        let table = [Record::CSV_HEADER]
            .into_iter()
            .chain(entries.iter().map(|entry| &*entry.row))
            .collect();
        self.write("summary.csv", &for_spreadsheets(table))?;
        let rows: Vec<_> = entries.into_iter().filter_map(|entry| entry.report).collect();
        if self.has_report {
            self.write("index.html", &report(&summary.to_string(), &rows))
        } else {
            Ok(())
        }
    }

    fn write(&self, name: impl AsRef<Path>, text: &str) -> Result<(), WriteError> {
        self.writer.write(&self.folder.join(name), text)
    }
}

fn report_row(outcome: &Outcome, links: &[(&str, String)]) -> ReportRow {
    let mut row = ReportRow::new(outcome.file(), outcome.name(), outcome.status())
        .message(outcome.message().unwrap_or_default());
    if let Some((instance, solution)) = outcome.instance().zip(outcome.solution())
        && let Some(value) = solution.value()
    {
        row = row.figures(instance, value, solution.lower_bound());
    }
    links.iter().fold(row, |row, (label, path)| row.link(label, path))
}

/// Excel reads UTF-8 only after a byte-order mark, which scripts would rather not see.
fn for_spreadsheets(csv: String) -> String {
    if csv.is_ascii() { csv } else { format!("\u{feff}{csv}") }
}
