//! A plant's own tables beside its orders: changeovers, shifts, holidays and downtime.
//!
//! Each is read into plain entries, which are then added to an instance file that is valid without them.

mod calendars;
mod changes;
mod hours;
pub(super) mod machines;
mod setups;
mod shift_columns;
mod shifts;

use akers_model::Unit;

use super::account::Account;
use super::topics::{CHANGEOVERS, MONEY};
use super::{TableOptions, vocabulary};
use crate::cells::sheet::Sheet;
use crate::format::InstanceFile;
use crate::{ReadError, Warning};

/// What is known of the shop, beside its file.
pub(super) struct Shop<'a> {
    pub(super) options: &'a TableOptions,
    /// That of its plain numbers.
    pub(super) unit: Option<Unit>,
    /// That of each job, if it has one.
    pub(super) products: Vec<Option<String>>,
}

fn left_out(error: &ReadError, what: &str) -> Warning {
    Warning(ReadError::new(
        error.kind(),
        error.file(),
        &format!("{what} left out of the plan: {}", error.cause()),
    ))
}

fn is_named(sheet: &Sheet, list: &str) -> bool {
    sheet.name.as_deref().is_some_and(|name| vocabulary::says(name, list))
}

/// The sheets of a file that is given for one kind of table. At least one must be of that kind.
fn given<'a, T>(
    sheets: &'a [Sheet],
    read: impl Fn(&'a Sheet) -> Option<T>,
    expected: &str,
    account: &mut Account,
) -> Result<Vec<T>, ReadError> {
    let visible = sheets.iter().filter(|sheet| !sheet.is_hidden || sheets.len() == 1);
    let (found, others): (Vec<_>, Vec<_>) =
        visible.map(|sheet| (sheet, read(sheet))).partition(|(_, table)| table.is_some());
    if let Some(first) = sheets.first().filter(|_| found.is_empty()) {
        return Err(first.error(expected));
    }
    account.ignored_sheets(others.iter().map(|(sheet, _)| *sheet));
    Ok(found.into_iter().filter_map(|(_, table)| table).collect())
}

impl Shop<'_> {
    /// Adds the tables among the workbook's `own` sheets, and returns those that it has dealt with.
    ///
    /// Nobody has asked for these, so one with a fault is left out with a warning.
    pub(super) fn add_found<'a>(
        &self,
        file: &mut InstanceFile,
        own: &[&'a Sheet],
        account: &mut Account,
    ) -> Vec<&'a Sheet> {
        let visible = own.iter().copied().filter(|sheet| !sheet.is_hidden);
        let known = machines::Names::of(file);
        let changes = visible
            .clone()
            .filter(|_| self.options.setups.is_empty())
            .filter_map(|sheet| changes::Table::find(sheet, &known));
        let is_of_a_machine =
            |sheet: &Sheet| sheet.name.as_ref().is_some_and(|name| !known.find(name).is_empty());
        let changes: Vec<_> = changes
            .filter(|table| {
                is_named(table.sheet, CHANGEOVERS) || table.says_so || is_of_a_machine(table.sheet)
            })
            .filter(|table| {
                !is_named(table.sheet, MONEY)
                    && !table.blocks.iter().flat_map(|block| &block.titles).any(|title| {
                        vocabulary::says(title, MONEY) || title.contains(['€', '$', '£'])
                    })
            })
            .collect();
        let origin = file.clock.as_ref().and_then(|clock| crate::dates::day_of(&clock.origin).ok());
        let (mut shifts, mut faulty) = (Vec::new(), Vec::new());
        for table in visible
            .filter_map(|sheet| shift_columns::Table::find(sheet, &known))
            .filter(shift_columns::Table::is_plainly_one)
        {
            match shifts::read(&table, &known, self.options, &mut Account::default()) {
                // It is a log.
                Ok(entries)
                    if origin.is_some_and(|origin| shifts::are_past_shifts(&entries, origin)) => {}
                Ok(_) => shifts.push(table),
                Err(error) => {
                    account.warnings.push(left_out(&error, "a sheet is"));
                    faulty.push(table.sheet);
                }
            }
        }
        let mut attempt =
            |add: &dyn Fn(&mut InstanceFile, &mut Account) -> Result<(), ReadError>, what: &str| {
                let (mut changed, mut own) = (file.clone(), Account::default());
                match add(&mut changed, &mut own) {
                    Ok(()) => {
                        *file = changed;
                        account.lines.extend(own.lines);
                        account.warnings.extend(own.warnings);
                    }
                    Err(error) => account
                        .warnings
                        .push(left_out(&error, &format!("the workbook's {what} are"))),
                }
            };
        if !changes.is_empty() {
            attempt(
                &|file, account| {
                    setups::add(file, &changes, self.options, self.unit, &self.products, account)
                },
                "changeovers",
            );
        }
        if !shifts.is_empty() {
            attempt(
                &|file, account| self.add_shifts(file, &shifts, account),
                "shifts and closed times",
            );
        }
        changes
            .iter()
            .map(|table| table.sheet)
            .chain(shifts.iter().map(|table| table.sheet))
            .chain(faulty)
            .collect()
    }

    /// Adds the sheets of each file of `--setups` and of `--shifts`.
    pub(super) fn add_given(
        &self,
        file: &mut InstanceFile,
        [setups, shifts]: [Vec<&[Sheet]>; 2],
        account: &mut Account,
    ) -> Result<(), ReadError> {
        if setups.is_empty() && shifts.is_empty() {
            return Ok(());
        }
        let (known, mut changes, mut hours) = (machines::Names::of(file), Vec::new(), Vec::new());
        for sheets in setups {
            let expected = "there are no changeovers here; expected a matrix with the same families across and down, or columns such as From, To and Time";
            changes.extend(given(
                sheets,
                |sheet| changes::Table::find(sheet, &known),
                expected,
                account,
            )?);
        }
        for sheets in shifts {
            let expected = "there are no shifts here; expected a column for each weekday, or columns such as Days, Start and End, or a column of dates";
            hours.extend(given(
                sheets,
                |sheet| shift_columns::Table::find(sheet, &known),
                expected,
                account,
            )?);
        }
        if !changes.is_empty() {
            setups::add(file, &changes, self.options, self.unit, &self.products, account)?;
        }
        if hours.is_empty() { Ok(()) } else { self.add_shifts(file, &hours, account) }
    }

    fn add_shifts(
        &self,
        file: &mut InstanceFile,
        tables: &[shift_columns::Table<'_>],
        account: &mut Account,
    ) -> Result<(), ReadError> {
        if file.clock.is_none() {
            return Err(tables[0].sheet.error("shifts and holidays need the date at which the plan starts; give a table --origin DATE, or an instance file a clock"));
        }
        let (known, mut entries) = (machines::Names::of(file), Vec::new());
        for table in tables {
            entries.extend(shifts::read(table, &known, self.options, account)?);
        }
        calendars::add(file, entries, account)
    }
}
