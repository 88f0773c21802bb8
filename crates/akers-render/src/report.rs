//! One page for a batch of results.

use std::fmt::Write;

use akers_model::{Instance, Objective, Time};

use crate::words::{display_value, escaped};
use crate::{is_weak_bound, web};

/// With more rows the charts are only linked, so that the page stays quick.
const MOST_SHOWN_CHARTS: usize = 50;

/// One instance in a [`report`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ReportRow {
    file: String,
    name: String,
    status: String,
    objective: Option<Objective>,
    counts_seconds: bool,
    /// The value, the lower bound, the gap between them and the time: each to sort by, and to show.
    cells: [(String, String); 4],
    message: String,
    links: Vec<(String, String)>,
}

impl ReportRow {
    /// A row without figures or links.
    pub fn new(file: &str, name: &str, status: &str) -> Self {
        Self {
            file: file.into(),
            name: name.into(),
            status: status.into(),
            objective: None,
            counts_seconds: false,
            cells: Default::default(),
            message: String::new(),
            links: Vec::new(),
        }
    }

    /// Sets the value of the schedule and the lower bound.
    pub fn figures(mut self, instance: &Instance, value: Time, lower_bound: Time) -> Self {
        let figure = |time: Time| (time.as_f64().to_string(), display_value(instance, time));
        let gap = if value == lower_bound {
            0.0
        } else {
            (value - lower_bound).as_f64() / value.as_f64().abs() * 100.0
        };
        let shown = if is_weak_bound(value, lower_bound) {
            "the bound tells little".into()
        } else if gap < 1000.0 {
            format!("{}%", (gap * 10.0).ceil() / 10.0)
        } else {
            ">999%".into()
        };
        self.cells[..3].clone_from_slice(&[
            figure(value),
            figure(lower_bound),
            (gap.min(f64::MAX).to_string(), shown),
        ]);
        let objective = instance.objective();
        let counts_seconds = instance.clock().is_some() && objective != Objective::TardyJobs;
        Self { objective: Some(objective), counts_seconds, ..self }
    }

    /// Sets the solving time.
    pub fn seconds(mut self, seconds: f64) -> Self {
        let shown = if seconds < 1e-4 {
            "<0.1 ms".into()
        } else if seconds < 1.0 {
            format!("{:.1} ms", seconds * 1e3)
        } else {
            format!("{seconds:.2} s")
        };
        self.cells[3] = (seconds.to_string(), shown);
        self
    }

    /// Sets a message.
    pub fn message(self, message: &str) -> Self {
        Self { message: message.into(), ..self }
    }

    /// Adds a link to a file, given by its `/`-separated path from the page. A short report also
    /// shows the first SVG of each row.
    pub fn link(mut self, label: &str, path: &str) -> Self {
        let encoded = |byte: u8| {
            if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        };
        self.links
            .push((escaped(label), path.trim_start_matches('/').bytes().map(encoded).collect()));
        self
    }
}

/// An HTML page that needs no network: the summary, and a table that sorts and links to each row's files.
pub fn report(summary: &str, rows: &[ReportRow]) -> String {
    let mut page = format!(
        "<header><h1>Akers report</h1><p>{}</p></header>\n<div class=\"card table\"><table>\n",
        escaped(summary)
    );
    page += "<thead><tr><th>Instance<th>Status<th>Objective";
    page.extend(
        ["Value", "Lower bound", "Gap", "Time"].map(|title| format!("<th class=number>{title}")),
    );
    page += "<th>Files\n<tbody>\n";
    for row in rows {
        let class = if row.objective.is_some() { "" } else { " class=fault" };
        let ([name, file, status], objective) = (
            [&row.name, &row.file, &row.status].map(|text| escaped(text)),
            row.objective.map_or("", Objective::name),
        );
        _ = write!(
            page,
            "<tr><td>{name}<br><small>{file}</small><td{class}>{status}<td>{objective}"
        );
        // Only values and bounds of one objective and unit can be compared.
        let kind = format!("{objective}{}", if row.counts_seconds { " in seconds" } else { "" });
        for ((key, shown), kind) in row.cells.iter().zip([kind.as_str(), kind.as_str(), "", ""]) {
            _ = write!(
                page,
                "<td class=number data-kind=\"{kind}\" data-key=\"{key}\">{}",
                escaped(shown)
            );
        }
        page += "<td class=wraps>";
        row.links
            .iter()
            .for_each(|(label, path)| _ = write!(page, "<a href=\"{path}\">{label}</a> "));
        _ = writeln!(page, "{}", escaped(&row.message));
    }
    page += "</table></div>\n";
    for row in rows.iter().filter(|_| rows.len() <= MOST_SHOWN_CHARTS) {
        if let Some((label, path)) = row.links.iter().find(|(_, path)| path.ends_with(".svg")) {
            _ = writeln!(
                page,
                "<figure class=card><a href=\"{path}\"><img src=\"{path}\" alt=\"{label} of {}\"></a></figure>",
                escaped(&row.name)
            );
        }
    }
    web::INDEX.document("Akers report", &page)
}
