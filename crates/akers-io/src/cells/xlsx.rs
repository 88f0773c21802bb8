//! What calamine does not tell of an XLSX file: formats, hidden rows, and whether it was ever calculated.

use std::collections::{HashMap, HashSet};

use super::look::Look;
use super::sheet::{Sheet, Value};
use super::xml::{Archive, Node, walk};

/// Where a format is only a sign, so many rows are enough to see it.
const ROWS_TRIED: u32 = 200;

pub(super) struct Extras<'a> {
    archive: Archive<'a>,
    /// Of each style of cell.
    looks: Vec<Option<Look>>,
    /// The part with each sheet.
    parts: HashMap<String, String>,
    /// Its writer has left the formulas to whoever opens it.
    pub(super) awaits_calculation: bool,
}

impl<'a> Extras<'a> {
    pub(super) fn of(mut archive: Archive<'a>) -> Self {
        let (mut targets, mut parts, mut awaits_calculation) =
            (HashMap::new(), HashMap::new(), false);
        walk(&mut archive, "xl/_rels/workbook.xml.rels", |node| {
            if let Node::Start("Relationship", tag) = node
                && let Some((id, target)) = tag.get("Id").zip(tag.get("Target"))
            {
                targets.insert(
                    id.into_owned(),
                    target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), Into::into),
                );
            }
            true
        });
        walk(&mut archive, "xl/workbook.xml", |node| {
            match node {
                Node::Start("sheet", tag) => parts.extend(
                    tag.get("name")
                        .map(Into::into)
                        .zip(tag.get("r:id").and_then(|id| targets.remove(&*id))),
                ),
                Node::Start("calcPr", tag) => awaits_calculation = tag.is_set("fullCalcOnLoad"),
                _ => {}
            }
            true
        });
        let built_in =
            [(1, Look::Whole), (14, Look::Day), (15, Look::Day), (20, Look::HoursAndMinutes)];
        let mut formats = HashMap::from(built_in.map(|(id, look)| (id, Some(look))));
        let (mut looks, mut is_of_cells) = (Vec::new(), false);
        walk(&mut archive, "xl/styles.xml", |node| {
            match node {
                Node::Start("numFmt", tag) => formats.extend(
                    tag.number("numFmtId")
                        .zip(tag.get("formatCode").map(|code| Look::of_code(&code))),
                ),
                Node::Start("cellXfs", _) => is_of_cells = true,
                Node::Start("xf", tag) if is_of_cells => {
                    looks.push(tag.number("numFmtId").and_then(|id| *formats.get(&id)?))
                }
                Node::End("cellXfs") => return false,
                _ => {}
            }
            true
        });
        Self { archive, looks, parts, awaits_calculation }
    }

    /// Reads the sheet a second time, but only as far as that could change its meaning.
    pub(super) fn add_to(&mut self, sheet: &mut Sheet, hiding: &HashSet<String>) {
        let Some(part) = sheet.name.as_ref().and_then(|name| self.parts.get(name)) else { return };
        let has = |wanted: fn(Look) -> bool| self.looks.iter().flatten().any(|&look| wanted(look));
        let values = || sheet.rows.iter().flat_map(|row| &row.cells);
        let columns = |is_midnight: bool| -> HashSet<_> {
            let is_wanted = |value: &Value| {
                matches!(value, Value::Date(_)) && value.is_midnight() == is_midnight
            };
            values().filter(|cell| is_wanted(&cell.1)).map(|cell| cell.0).collect()
        };
        let is_needed = hiding.contains(part)
            || has(|look| matches!(look, Look::Unit(_) | Look::Rate(_)))
            || (has(|look| look == Look::HoursAndMinutes)
                && values()
                    .take(1000)
                    .filter_map(|cell| cell.1.text())
                    .any(|text| text.to_lowercase().contains("m:ss")))
            || (has(|look| look == Look::Day) && !columns(true).is_disjoint(&columns(false)));
        if !is_needed && !has(|look| look == Look::Whole) {
            return;
        }
        let (mut row, mut next_row, mut next_column) = (0, 0, 0);
        walk(&mut self.archive, part, |node| {
            match node {
                Node::Start("row", tag) => {
                    row = tag.number("r").map_or(next_row, |number| number.saturating_sub(1));
                    (next_row, next_column) = (row.saturating_add(1), 0);
                    sheet.hidden_rows.extend(tag.is_set("hidden").then_some(row));
                }
                Node::Start("c", tag) => {
                    let column = tag.get("r").map_or(next_column, |name| column_of(&name));
                    next_column = column.saturating_add(1);
                    let look = tag.number("s").and_then(|style| *self.looks.get(style as usize)?);
                    look.into_iter().for_each(|look| sheet.set_look((row, column), look));
                }
                _ => {}
            }
            is_needed || row < ROWS_TRIED
        });
    }
}

/// That of a cell such as `AB12`.
fn column_of(name: &str) -> u32 {
    let letters = name.bytes().take(4).take_while(u8::is_ascii_uppercase);
    letters.fold(0, |column, letter| column * 26 + u32::from(letter - b'A') + 1).saturating_sub(1)
}
