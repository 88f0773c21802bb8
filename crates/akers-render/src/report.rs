//! One page for a batch of results.

use std::fmt::Write;

use akers_model::{Instance, Time};

use crate::words::{display_value, escaped};

/// With more rows the charts are only linked, so that the page stays quick.
const MOST_SHOWN_CHARTS: usize = 50;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Akers report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; margin: 2rem auto; max-width: 72rem; padding: 0 1rem }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; border-bottom: 1px solid #ddd }
td:first-child, td:last-child { overflow-wrap: anywhere }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.fault { color: #a33000; font-weight: bold }
small { color: #555 }
a { color: #0072b2; margin-right: .6em; white-space: nowrap }
figure { margin: 1.5rem 0; overflow-x: auto; border: 1px solid #ddd }
</style>
<h1>Akers report</h1>
"#;

/// One instance in a [`report`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ReportRow {
    file: String,
    name: String,
    status: String,
    /// The objective, the value and the lower bound.
    figures: Option<[String; 3]>,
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
            figures: None,
            message: String::new(),
            links: Vec::new(),
        }
    }

    /// Sets the value of the schedule and the lower bound.
    pub fn figures(self, instance: &Instance, value: Time, lower_bound: Time) -> Self {
        Self {
            figures: Some([
                instance.objective().to_string(),
                display_value(instance, value),
                display_value(instance, lower_bound),
            ]),
            ..self
        }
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

/// An HTML page that needs no network: the summary, and a table that links to each row's files.
pub fn report(summary: &str, rows: &[ReportRow]) -> String {
    let mut page = format!("{HEAD}<p>{}</p>\n<table>\n", escaped(summary));
    page += "<tr><th>Instance<th>Status<th>Objective<th class=number>Value<th class=number>Lower bound<th>Files\n";
    for row in rows {
        let class = if row.figures.is_some() { "" } else { " class=fault" };
        let [objective, value, bound] = row.figures.clone().unwrap_or_default();
        _ = write!(
            page,
            "<tr><td>{}<br><small>{}</small><td{class}>{}",
            escaped(&row.name),
            escaped(&row.file),
            escaped(&row.status)
        );
        _ = write!(page, "<td>{objective}<td class=number>{value}<td class=number>{bound}<td>");
        row.links
            .iter()
            .for_each(|(label, path)| _ = write!(page, "<a href=\"{path}\">{label}</a> "));
        _ = writeln!(page, "{}", escaped(&row.message));
    }
    page += "</table>\n";
    for row in rows.iter().filter(|_| rows.len() <= MOST_SHOWN_CHARTS) {
        if let Some((label, path)) = row.links.iter().find(|(_, path)| path.ends_with(".svg")) {
            _ = writeln!(
                page,
                "<figure><a href=\"{path}\"><img src=\"{path}\" alt=\"{label} of {}\"></a></figure>",
                escaped(&row.name)
            );
        }
    }
    page + "</html>\n"
}
