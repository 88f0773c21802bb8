//! CSV as spreadsheets save it, in any language.

use crate::suggest;
use crate::syntax::DECIMAL_COMMA;

/// A row that is not empty.
pub(super) struct Row {
    /// Where it starts in the text.
    pub(super) offset: usize,
    record: csv::StringRecord,
}

impl Row {
    /// `None` if it is empty.
    pub(super) fn cell(&self, column: usize) -> Option<&str> {
        self.record.get(column).filter(|cell| !cell.trim().is_empty())
    }

    /// As it is written, even if that is blank.
    pub(super) fn raw(&self, column: usize) -> &str {
        self.record.get(column).unwrap_or_default()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Option<&str>> {
        (0..self.record.len()).map(|column| self.cell(column))
    }

    /// The cells without case, spaces, hyphens and underscores.
    pub(super) fn as_headings(&self) -> Vec<String> {
        self.record.iter().map(|cell| suggest::folded(cell).replace(['_', '-'], "")).collect()
    }
}

/// What may part the cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Delimiter(u8);

impl Delimiter {
    pub(super) const ALL: [Self; 4] = [Self(b','), Self(b';'), Self(b'\t'), Self(b'|')];

    pub(super) fn rows(self, text: &str) -> impl Iterator<Item = Row> {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder
            .delimiter(self.0)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let row = |record: csv::StringRecord| {
            let start = record.position().map_or(0, |position| position.byte() as usize);
            let offset =
                text.get(start..).map_or(start, |rest| text.len() - rest.trim_start().len());
            Row { offset, record }
        };
        reader
            .into_records()
            .map_while(Result::ok)
            .map(row)
            .filter(|row| row.cells().any(|cell| cell.is_some()))
    }

    /// A number in `cell` written with a point and no groups; `None` if it holds something else.
    ///
    /// Spreadsheets part cells by semicolons just where the comma is the decimal mark.
    pub(super) fn number(self, cell: &str) -> Result<Option<String>, String> {
        let cell: String = cell.chars().filter(|&c| !c.is_whitespace() && c != '\'').collect();
        let is_grouped = |mark: char| {
            let whole = cell
                .split(if mark == ',' { '.' } else { ',' })
                .next()
                .unwrap_or_default()
                .trim_start_matches('-');
            whole.split_once(mark).is_some_and(|(first, rest)| {
                (1..=3).contains(&first.len())
                    && !first.starts_with('0')
                    && rest.split(mark).all(|group| group.len() == 3)
            })
        };
        let plain = match (cell.rfind(','), cell.rfind('.')) {
            (Some(comma), Some(point)) if comma > point && is_grouped('.') => {
                cell.replace('.', "").replace(',', ".")
            }
            (Some(_), Some(_)) if is_grouped(',') => cell.replace(',', ""),
            (Some(_), None) if cell.matches(',').count() > 1 && is_grouped(',') => {
                cell.replace(',', "")
            }
            (Some(_), None)
                if self.0 != b';'
                    && is_grouped(',')
                    && cell.replace(',', "").parse::<f64>().is_ok() =>
            {
                return Err(DECIMAL_COMMA.into());
            }
            (Some(_), None) => cell.replace(',', "."),
            _ => cell,
        };
        Ok(plain.parse::<f64>().is_ok().then_some(plain))
    }
}
