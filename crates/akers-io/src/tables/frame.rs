//! A table that a program holds, such as a data frame.

use super::vocabulary;
use crate::ReadError;
use crate::cells::lists;
use crate::cells::sheet::{Sheet, Value};

/// What a cell of a [`Frame`] holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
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
    columns: Vec<Vec<FrameCell>>,
    labels: Vec<String>,
}

impl Frame {
    /// From each column, with its header first, and what the program calls each row under the header.
    /// There are as many rows as labels.
    pub fn new(columns: Vec<Vec<FrameCell>>, labels: Vec<String>) -> Self {
        Self { columns, labels }
    }

    /// How many cells it has under its headers.
    pub fn cell_count(&self) -> usize {
        self.columns.len() * self.labels.len()
    }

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
