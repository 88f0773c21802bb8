//! One page for a study: its table, what is amiss, and its plots.

use std::fmt::Write;

use crate::plot::Plot;
use crate::web;
use crate::words::escaped;

/// The columns before this one hold names.
const FIRST_NUMBER: usize = 2;

/// A solving time for people, such as `85 µs` or `1.25 s`.
pub fn display_duration(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}

/// A mean for people: with one decimal, or with three digits if it is small.
pub fn display_mean(mean: f64) -> String {
    match mean.abs() {
        size if size == 0.0 || size >= 10.0 => format!("{mean:.1}"),
        size => format!("{mean:.*}", (2.0 - size.log10().floor()) as usize),
    }
}

/// An HTML page that needs no network. The first row of `table` has the headings, and its first two
/// columns names. Each plot can be saved as SVG, under its name.
pub fn study_report(table: &[Vec<String>], notes: &[String], plots: &[(String, Plot)]) -> String {
    let mut page = String::from(
        "<header><h1>Akers study</h1><p>Runs are compared on the instances that all of them have. Figures are means.</p></header>\n",
    );
    notes
        .iter()
        .for_each(|note| _ = writeln!(page, "<p class=\"card fault\">{}</p>", escaped(note)));
    page += "<div class=\"card table\"><table>\n";
    for (index, row) in table.iter().enumerate() {
        let (lead, tag) = [("<thead>", "th"), ("<tbody>", "td"), ("", "td")][index.min(2)];
        _ = write!(page, "{lead}<tr>");
        for (column, cell) in row.iter().enumerate() {
            _ = write!(
                page,
                "<{tag}{}>{}",
                if column < FIRST_NUMBER { "" } else { " class=number" },
                escaped(cell)
            );
        }
        page.push('\n');
    }
    page += "</table></div>\n<div class=plots>\n";
    for (name, plot) in plots {
        let svg = plot.to_svg();
        let address = svg.bytes().fold(String::new(), |mut address, byte| {
            if byte.is_ascii_alphanumeric() || b"-._=/:,".contains(&byte) {
                address.push(byte.into())
            } else {
                _ = write!(address, "%{byte:02X}")
            }
            address
        });
        let name = escaped(name);
        _ = writeln!(
            page,
            "<figure class=card>{svg}<figcaption><a download=\"{name}.svg\" href=\"data:image/svg+xml,{address}\">Save as SVG</a></figcaption></figure>"
        );
    }
    page += "</div>\n";
    if plots.is_empty() {
        page += "<p class=card>There is nothing to plot. Times and vertices are saved by <code>akers solve --stats</code>.</p>\n";
    }
    web::STUDY.document("Akers study", &page)
}
