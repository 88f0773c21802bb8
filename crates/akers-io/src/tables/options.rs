//! What a table does not say of itself.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use akers_model::Unit;

use crate::{Source, suggest};

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident $name:literal,)*) => {
        /// What a column of a table means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Role {
            $($(#[$doc])* $role,)*
        }

        const ROLES: &[(Role, &str)] = &[$((Role::$role, $name),)*];
    };
}

roles! {
    /// The job's name.
    Job "job",
    /// What is made. Orders find their routings by it; with no job, each product is one.
    Product "product",
    /// The operation's place in its job.
    Sequence "sequence",
    /// The operation's label.
    Name "name",
    /// Its machine, or several of which any will do.
    Machine "machine",
    /// Its time, whatever the quantity.
    Duration "duration",
    /// Its time for each piece.
    PerPiece "per-piece",
    /// A fixed time that is added to it.
    Setup "setup",
    /// The number of pieces.
    Quantity "quantity",
    /// It may not start before this.
    Release "release",
    /// The job should end by this.
    Due "due",
    /// The job must end by this.
    Deadline "deadline",
    /// The job's weight.
    Weight "weight",
    /// The family, for set-ups.
    Family "family",
    /// The time that must pass after the operation.
    Wait "wait",
    /// The resources that it needs.
    Needs "needs",
    /// The start that it is pinned to.
    Start "start",
    /// All of a job's machines in their order, with their times or beside a list of them.
    Route "route",
    /// What it does at a hole.
    Interruption "interruption",
    /// The tail q.
    Tail "tail",
    /// Nothing: the column is left out, whatever its header says.
    Ignore "ignore",
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(ROLES[*self as usize].1)
    }
}

/// A word that is no [`Role`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownRole(String);

impl FromStr for Role {
    type Err = UnknownRole;

    fn from_str(word: &str) -> Result<Self, UnknownRole> {
        let key = |word: &str| suggest::folded(word).replace(['-', '_'], "");
        let known = ROLES.iter().find(|(_, name)| key(name) == key(word));
        known.map(|&(role, _)| role).ok_or_else(|| {
            UnknownRole(suggest::unknown("role", word, ROLES.iter().map(|&(_, name)| name)))
        })
    }
}

/// How a date such as 05/02/2024 is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DateOrder {
    /// 5 February.
    DayFirst,
    /// 2 May.
    MonthFirst,
}

/// What to do with rows that repeat a job, a sequence number and a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repeats {
    /// Take the first, as where an export repeats an operation for each of its components.
    First,
    /// Add up their times.
    Add,
}

/// How CSV files and workbooks are read. Other files ignore it.
///
/// ```
/// use akers_io::{Role, Source, TableOptions};
///
/// let table = "Order;Cell;Minutes\nA;Saw;2,5\nA;Drill;4\n";
/// let options = TableOptions::default().column(Role::Machine, "Cell");
/// let loaded = Source::from_text("orders.csv", table).with_tables(options).load_one()?;
/// assert_eq!(loaded.reading().last().unwrap(), "1 job, 2 operations, 2 machines, 6.5 min of work");
/// # Ok::<(), akers_io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TableOptions {
    pub(super) columns: Vec<(Role, String)>,
    pub(super) orders: Option<Arc<Source>>,
    pub(super) shop: Option<Arc<Source>>,
    pub(super) sheet: Option<String>,
    pub(super) unit: Option<Unit>,
    pub(super) origin: Option<String>,
    pub(super) zone: Option<String>,
    pub(super) dates: Option<DateOrder>,
    pub(super) repeats: Option<Repeats>,
}

impl TableOptions {
    /// Gives a role to the column with this header, whatever its case, accents and spacing.
    pub fn column(mut self, role: Role, header: impl Into<String>) -> Self {
        self.columns.push((role, header.into()));
        self
    }

    /// Adds a second table with a row for each job, which is joined by job or by product.
    pub fn orders(self, orders: Source) -> Self {
        Self { orders: Some(orders.into()), ..self }
    }

    /// Takes all but the jobs from this instance file or workbook, which needs none.
    pub fn shop(self, shop: Source) -> Self {
        Self { shop: Some(shop.into()), ..self }
    }

    /// Names the sheet with the operations.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Sets the unit of numbers whose header names none.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Sets the date of time zero, unless the shop has one. By default it is the earliest release.
    pub fn origin(self, date: impl Into<String>) -> Self {
        Self { origin: Some(date.into()), ..self }
    }

    /// Sets the time zone, unless the shop has one. By default it is UTC.
    pub fn zone(self, zone: impl Into<String>) -> Self {
        Self { zone: Some(zone.into()), ..self }
    }

    /// Says which comes first in dates that do not show it.
    pub fn dates(self, order: DateOrder) -> Self {
        Self { dates: Some(order), ..self }
    }

    /// The names of the files with the orders and the shop.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.orders.iter().chain(&self.shop).map(|source| source.file())
    }

    /// Allows rows that repeat an operation.
    pub fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats: Some(repeats), ..self }
    }
}

impl Role {
    pub(super) fn is_length(self) -> bool {
        matches!(self, Self::Duration | Self::PerPiece | Self::Setup | Self::Wait | Self::Tail)
    }
}
