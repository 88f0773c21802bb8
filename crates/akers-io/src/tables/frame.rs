//! A table that a program holds, such as a data frame.

use super::sheet::{Sheet, Value};
use super::{lists, vocabulary};
use crate::ReadError;

/// What a cell of a [`Frame`] holds.
#[derive(Clone, Debug, PartialEq)]
pub enum FrameCell {
    /// Nothing.
    Empty,
    /// A name, a date, or anything else that a CSV file could say.
    Text(String),
    /// A finite number.
    Number(f64),
    /// A length.
    Seconds(f64),
    /// Several names, such as machines of which any will do.
    Names(Vec<String>),
}

/// A program's table. A first column with an empty header is its index.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// Each from its header down.
    pub columns: Vec<Vec<FrameCell>>,
    /// What the program calls each row under the header.
    pub labels: Vec<String>,
}

impl Frame {
    pub(crate) fn into_sheet(mut self, file: &str) -> Result<Sheet, ReadError> {
        if self.is_only_machines() {
            let jobs = self.labels.iter().cloned().map(FrameCell::Text);
            self.columns.insert(0, [FrameCell::Empty].into_iter().chain(jobs).collect());
        }
        let (rows, mut cells) = (0..=self.labels.len() as u32, 0);
        let mut sheet = Sheet { file: file.into(), labels: Some(self.labels), ..Sheet::default() };
        let mut columns: Vec<_> = self.columns.into_iter().map(Vec::into_iter).collect();
        for row in rows {
            for (column, below) in (0..).zip(&mut columns) {
                sheet.push((row, column), below.next().map_or(Value::Empty, value), &mut cells)?;
            }
        }
        Ok(sheet)
    }

    /// Each row is then a job, even if its label only counts the rows.
    fn is_only_machines(&self) -> bool {
        self.columns.iter().all(|column| {
            matches!(column.first(), Some(FrameCell::Text(header)) if vocabulary::is_a_machine(header))
        })
    }
}

fn value(cell: FrameCell) -> Value {
    match cell {
        FrameCell::Empty => Value::Empty,
        FrameCell::Text(text) => Value::of_text(&text),
        FrameCell::Number(number) => Value::Number(number),
        FrameCell::Seconds(seconds) => Value::Seconds(seconds),
        FrameCell::Names(names) => {
            let item = |name: &String| {
                let has_marks = name.contains(|c| "()[]{}|/'，、".contains(c));
                if has_marks { lists::in_quotes(name) } else { lists::item(name) }
            };
            let items: Vec<_> = names.iter().map(item).collect();
            Value::of_text(&items.join(", "))
        }
    }
}
