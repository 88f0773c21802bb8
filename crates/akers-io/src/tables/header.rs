//! Which column of a table takes which role.

use std::collections::HashMap;

use akers_model::Unit;

use super::sheet::{Cell, Row, Sheet, Value, letters};
use super::vocabulary::{self, Meaning};
use super::{Role, TableOptions};
use crate::ReadError;

/// A header is looked for in so many rows that are not empty.
const ROWS_TRIED: usize = 50;
/// The rank of a role that the user has given.
const GIVEN: u8 = u8::MAX;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) index: u32,
    pub(super) header: String,
    pub(super) role: Option<Role>,
    pub(super) unit: Option<Unit>,
    rank: u8,
    /// Whether its header means anything, even if another column has beaten it.
    pub(super) is_known: bool,
}

impl Column {
    /// For a column of jobs that has no header.
    pub(super) fn of_jobs(index: u32) -> Self {
        Self {
            index,
            header: String::new(),
            role: Some(Role::Job),
            unit: None,
            rank: 0,
            is_known: true,
        }
    }

    pub(super) fn is_given(&self) -> bool {
        self.rank == GIVEN
    }

    pub(super) fn label(&self) -> String {
        format!("\"{}\" ({})", self.header, letters(self.index))
    }
}

/// A row of headers, and the rows below it.
#[derive(Clone)]
pub(super) struct Table<'a> {
    pub(super) sheet: &'a Sheet,
    /// The position of the header in the sheet's rows.
    pub(super) top: usize,
    pub(super) columns: Vec<Column>,
}

/// One reading for each row that could be the header.
pub(super) fn tables<'a>(
    sheet: &'a Sheet,
    options: &TableOptions,
) -> impl Iterator<Item = Table<'a>> {
    (0..sheet.rows.len().min(ROWS_TRIED))
        .filter(|&top| sheet.rows[top].cells.len() > 1)
        .map(move |top| Table::new(sheet, top, options))
}

/// The role that the user has given to a header.
pub(super) fn given(header: &str, options: &TableOptions) -> Option<Role> {
    let mut columns = options.columns.iter();
    let is_same = |other: &str| {
        other.trim() == header
            || Some(vocabulary::key(other)).filter(|key| !key.is_empty())
                == Some(vocabulary::key(header))
    };
    columns.rfind(|(_, other)| is_same(other)).map(|&(role, _)| role)
}

/// The numbers in a cell such as `10`, `Op 20` or `3.1`, which order steps.
pub(super) fn numbers_in(value: &Value) -> Vec<u64> {
    value
        .to_string()
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .collect()
}

impl<'a> Table<'a> {
    pub(super) fn new(sheet: &'a Sheet, top: usize, options: &TableOptions) -> Self {
        let (mut table, mut open) = (Self { sheet, top, columns: Vec::new() }, Vec::new());
        for (index, value) in &sheet.rows[top].cells {
            let header = value.to_string();
            let (meaning, unit) = value.text().map(vocabulary::header).unwrap_or_default();
            let meaning =
                given(&header, options).map(|role| Meaning::Role(role, GIVEN)).or(meaning);
            let (role, rank) = if let Some(Meaning::Role(role, rank)) = meaning {
                (Some(role), rank)
            } else {
                (None, 0)
            };
            open.extend(
                meaning.filter(|_| role.is_none()).map(|meaning| (table.columns.len(), meaning)),
            );
            table.columns.push(Column {
                index: *index,
                header,
                role,
                unit,
                rank,
                is_known: meaning.is_some(),
            });
        }
        for (position, meaning) in open {
            let role = table.by_content(table.columns[position].index, meaning);
            (table.columns[position].role, table.columns[position].rank) = (Some(role), 3);
        }
        let ranks: Vec<_> =
            table.columns.iter().filter_map(|column| Some((column.role?, column.rank))).collect();
        let best: HashMap<_, _> = ranks
            .iter()
            .map(|&(role, _)| {
                (role, ranks.iter().filter(|other| other.0 == role).map(|other| other.1).max())
            })
            .collect();
        table.columns.iter_mut().for_each(|column| {
            _ = column.role.take_if(|role| *role == Role::Ignore || best[role] > Some(column.rank))
        });
        table
    }

    fn by_content(&self, column: u32, meaning: Meaning) -> Role {
        let values = self
            .body()
            .iter()
            .take(1000)
            .map(|row| row.value(column))
            .filter(|value| **value != Value::Empty);
        let lead = |value: &Value| {
            value.to_string().split(|c: char| c.is_ascii_digit()).next().map(str::to_lowercase)
        };
        let first = values.clone().next().and_then(lead);
        // A total or a note may stand among them.
        let numbered = values
            .clone()
            .filter(|value| !numbers_in(value).is_empty() && lead(value) == first)
            .count();
        let is_numbered = numbered > 0
            && values.filter(|value| !value.text().is_some_and(vocabulary::is_total)).count()
                <= numbered + numbered / 10;
        let varies_in = |job: &Column| {
            let is_same_job = |pair: &&[Row]| {
                pair[0].value(job.index) == pair[1].value(job.index) || !pair[1].has(job.index)
            };
            let pairs = self.body().windows(2).take(1000).filter(is_same_job);
            pairs
                .clone()
                .filter(|pair| {
                    pair[1].has(column) && pair[0].value(column) != pair[1].value(column)
                })
                .count()
                * 2
                > pairs.count()
        };
        let counts_steps = || {
            let first =
                self.body().first().map(|row| numbers_in(row.value(column))).unwrap_or_default();
            matches!(first[..], [0..=10])
                && self.column(Role::Job).or(self.column(Role::Product)).is_some_and(varies_in)
        };
        match meaning {
            Meaning::Order if is_numbered && self.has(Role::Machine) && counts_steps() => {
                Role::Sequence
            }
            Meaning::Order => Role::Job,
            _ if is_numbered => Role::Sequence,
            _ => Role::Name,
        }
    }

    pub(super) fn head(&self) -> &'a Row {
        &self.sheet.rows[self.top]
    }

    pub(super) fn body(&self) -> &'a [Row] {
        &self.sheet.rows[self.top + 1..]
    }

    pub(super) fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == Some(role))
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// The column that tells its jobs apart.
    pub(super) fn key(&self) -> Option<&Column> {
        self.column(Role::Job).or(self.column(Role::Product))
    }

    pub(super) fn has_times(&self) -> bool {
        self.has(Role::Duration) || self.has(Role::PerPiece)
    }

    pub(super) fn cell(&self, row: &'a Row, column: &Column) -> Cell<'a> {
        Cell { unit: column.unit, ..self.sheet.cell(row, column.index) }
    }

    /// Leaves each role one column. Of two that say the same in other words, the first will do.
    pub(super) fn settled(mut self) -> Result<Self, ReadError> {
        for position in 0..self.columns.len() {
            let column = &self.columns[position];
            let Some((role, first)) = column
                .role
                .and_then(|role| Some((role, self.column(role)?)))
                .filter(|(_, first)| first.index != column.index)
            else {
                continue;
            };
            let is_a_name = matches!(role, Role::Job | Role::Product | Role::Machine);
            let says_the_same = if is_a_name {
                self.determines(first, column) && self.determines(column, first)
            } else {
                role == Role::Name
                    || self
                        .body()
                        .iter()
                        .all(|row| row.value(first.index) == row.value(column.index))
            };
            if !says_the_same {
                let (one, other) = (first.label(), column.label());
                let cause = format_args!(
                    "both {one} and {other} could be the {role}; say which with --column \"{role}={}\"",
                    column.header
                );
                return Err(self.sheet.place(self.head(), column.index).error(cause));
            }
            self.columns[position].role = None;
        }
        Ok(self)
    }

    fn determines(&self, from: &Column, to: &Column) -> bool {
        let mut seen = HashMap::new();
        let mut rows = self.body().iter().filter(|row| row.has(from.index) && row.has(to.index));
        rows.all(|row| {
            *seen.entry(row.value(from.index).to_string()).or_insert(row.value(to.index))
                == row.value(to.index)
        })
    }
}
