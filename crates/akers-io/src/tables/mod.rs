//! Instances and schedules as people keep them in spreadsheets.
//!
//! A file becomes sheets, a [shape](shapes) in them becomes records, and those become the jobs of
//! an instance file. From there on it is validated like any other, and faults are led back to their cells.

mod account;
mod fields;
mod frame;
mod header;
mod instants;
mod jobs;
mod layout;
mod numbers;
mod options;
mod orders;
mod reader;
mod record;
pub(crate) mod schedule;
mod shapes;
mod shop;
mod table;
mod units;
mod vocabulary;
mod write;

use std::borrow::Cow;

use akers_model::Objective;

use account::Account;
pub use frame::{Frame, FrameCell};
use jobs::{Jobs, Sources};
pub use options::{DateOrder, Repeats, TableOptions};
use orders::Order;
use reader::Reader;
use record::Record;
use shapes::Shape;
use shop::Shop;
pub(crate) use vocabulary::is_total;
pub use write::{WorkbookError, schedule_workbook};

use crate::cells::delimited;
use crate::cells::sheet::{Place, Sheet, Value};
use crate::document::Invalid;
use crate::format::{InstanceFile, Keyword};
use crate::input::Input;
use crate::locate::Step::{self, Field, Item};
use crate::{Document, Loaded, ReadError, ReadErrorKind, Role, Warning, suggest};

fn sheets<'a>(source: &'a Input, options: &TableOptions) -> Result<Cow<'a, [Sheet]>, ReadError> {
    let is_header = |text: &str| {
        vocabulary::header(text).0.is_some() || header::given(text.trim(), options).is_some()
    };
    Ok(match source.workbook() {
        Some(sheets) => sheets.into(),
        None => vec![delimited::sheet(source.file(), source.text(), is_header)?].into(),
    })
}

/// Whether its headers make a file an instance.
pub(crate) fn is_instance(source: &Input, options: &TableOptions) -> bool {
    let has_shape = |sheets: Cow<'_, [Sheet]>| {
        // A shop with no job is there for other tables.
        let is_bare = shop::is_ours(&sheets)
            && shop::sheet(&sheets, &layout::OPERATIONS).is_none_or(|sheet| sheet.rows.len() < 2);
        !is_bare && Shape::find(&sheets, options, false).is_ok_and(|shape| shape.is_some())
    };
    sheets(source, options).map_or(true, has_shape)
}

pub(crate) fn load(
    source: &Input,
    options: &TableOptions,
    (name, objective): (&str, Option<Objective>),
) -> Result<Loaded, ReadError> {
    let (own, mut account) = (sheets(source, options)?, Account::default());
    let other = options.orders.as_deref().map(|orders| sheets(orders, options)).transpose()?;
    check_columns(
        source,
        own.iter().chain(other.iter().flat_map(|sheets| sheets.iter())),
        options,
    )?;
    let is_ours = shop::is_ours(&own);
    let mut shop = match &options.shop {
        Some(file) => given_shop(file, options, &mut account)?,
        None if is_ours => Shop::read(&own, options, &mut account)?,
        None => Shop::default(),
    };
    let operations =
        shop::sheet(&own, &layout::OPERATIONS).filter(|_| is_ours && options.sheet.is_none());
    let shape = Shape::find(operations.map_or(&own[..], std::slice::from_ref), options, true)?;
    let shape = shape.ok_or_else(|| shapes::why_none(source.file(), &own, options))?;
    let mut used = [shape.sheets(), shop.sheets.clone()].concat();
    let records = shape.records(&mut account)?;

    let unused =
        |used: &[&Sheet], sheet: &Sheet| !used.iter().any(|used| std::ptr::eq(*used, sheet));
    let candidates: Vec<_> = match &other {
        Some(sheets) => sheets.iter().collect(),
        None if is_ours => shop::sheet(&own, &layout::JOBS)
            .filter(|sheet| sheet.rows.len() > 1)
            .into_iter()
            .collect(),
        None => own.iter().filter(|sheet| unused(&used, sheet)).collect(),
    };
    let table = orders::find(&candidates, &records, options, other.is_some() || is_ours)?;
    used.extend(table.as_ref().map(|table| table.sheet));
    let orders = orders::join(&records, table.as_ref(), &mut account)?;
    account.ignored_sheets(
        own.iter().filter(|sheet| unused(&used, sheet) && !(is_ours && sheet.rows.len() < 2)),
    );

    let mut file = std::mem::take(&mut shop.file);
    let all = records.iter().chain(orders.iter().filter_map(|order| order.row.as_ref()));
    let reader = Reader::new(all, (&mut file, source.file()), options, &mut account)?;
    let (machines, is_listed) = (machine_names(&file, &records), file.machines.is_some());
    let mut jobs = Jobs {
        records: &records,
        reader,
        repeats: options.repeats,
        machines,
        is_listed,
        seen: Default::default(),
    };
    let sources: Vec<Sources>;
    (file.jobs, sources) = orders.iter().map(|order| jobs.job(order)).collect::<Result<_, _>>()?;
    jobs.close(&mut account);
    if file.objective.is_none()
        && objective.is_none()
        && file.jobs.iter().any(|job| {
            job.due.as_ref().is_some_and(|due| !crate::dates::is_never(&due.to_string()))
        })
    {
        file.objective = Some(Keyword(Objective::TotalTardiness));
        file.then.get_or_insert_with(|| vec![Keyword(Objective::Makespan.into())]);
        account.say("with due dates and no objective, it minimises TotalTardiness");
    }

    let locate = |Invalid { path, cause }: Invalid| {
        let cell = if matches!(path[..], [Field("jobs"), Item(_), ..]) {
            place(&path[1..], &orders, &sources, &records)
        } else {
            shop.place(&path)
        };
        match (
            cell,
            options
                .shop
                .as_deref()
                .filter(|shop| shop.workbook().is_none() && path.first() != Some(&Field("jobs"))),
        ) {
            (Some(cell), _) => cell.error(cause),
            (None, Some(shop)) => shop.fault_at(&path, &cause),
            (None, None) => ReadError::new(ReadErrorKind::Invalid, source.file(), &cause),
        }
    };
    let document = Document::new(file, name);
    let instance = document.build(objective).map_err(locate)?;
    account.totals(&instance, reader.unit);
    let files =
        [Some(source), options.orders.as_deref(), options.shop.as_deref()].into_iter().flatten();
    let warnings = files
        .filter_map(Input::encoding_warning)
        .chain(account.warnings)
        .chain(document.traps().into_iter().map(locate).map(Warning))
        .collect();
    Ok(Loaded { document, instance, warnings, reading: account.lines })
}

/// A header that the user names must be there, or a slip would go unseen.
fn check_columns<'a>(
    source: &Input,
    sheets: impl Iterator<Item = &'a Sheet> + Clone,
    options: &TableOptions,
) -> Result<(), ReadError> {
    let tops =
        sheets.flat_map(|sheet| sheet.rows.iter().take(50)).filter(|row| row.cells.len() > 1);
    for (role, wanted) in &options.columns {
        let alone = TableOptions::default().column(*role, wanted);
        if !tops
            .clone()
            .flat_map(|row| &row.cells)
            .any(|cell| header::given(&cell.1.to_string(), &alone).is_some())
        {
            let head = tops.clone().min_by_key(|row| {
                std::cmp::Reverse(row.cells.iter().filter(|cell| !cell.1.is_numeric()).count())
            });
            let headers =
                head.into_iter().flat_map(|row| &row.cells).filter_map(|cell| cell.1.text());
            let cause = format!("--column {role}: {}", suggest::unknown("header", wanted, headers));
            return Err(ReadError::new(ReadErrorKind::Invalid, source.file(), &cause));
        }
    }
    Ok(())
}

fn given_shop<'a>(
    source: &'a Input,
    options: &TableOptions,
    account: &mut Account,
) -> Result<Shop<'a>, ReadError> {
    let fault = |cause: &str| ReadError::new(ReadErrorKind::Invalid, source.file(), cause);
    let mut shop = Shop::default();
    let has_jobs = match source.workbook() {
        Some(sheets) => {
            shop = Shop::read(sheets, options, account)?;
            if shop.sheets.is_empty() {
                return Err(fault(
                    "no sheet describes a shop; akers convert shop.ron -o shop.xlsx writes one to start from",
                ));
            }
            shop::sheet(sheets, &layout::OPERATIONS).is_some_and(|sheet| sheet.rows.len() > 1)
        }
        None => {
            shop.file = shop::in_text(source)?;
            !shop.file.jobs.is_empty()
        }
    };
    if has_jobs {
        account.warnings.push(Warning(fault("the jobs and precedences of this shop are left out; only those of the table are planned")));
        shop.file.precedences = None;
    }
    (shop.file.name, shop.file.version) = (None, None);
    Ok(shop)
}

fn machine_names(file: &InstanceFile, records: &[Record<'_>]) -> std::collections::HashSet<String> {
    match &file.machines {
        Some(listed) => listed
            .iter()
            .flat_map(|machine| machine.names().chain(machine.groups().map(Cow::from)))
            .map(Cow::into_owned)
            .collect(),
        None => records
            .iter()
            .filter_map(|record| record.get(Role::Machine))
            .map(|cell| Value::to_string(&cell.value))
            .collect(),
    }
}

/// The cell that a value of a job is from.
fn place<'a>(
    path: &[Step],
    orders: &[Order<'a>],
    sources: &[Sources],
    records: &[Record<'a>],
) -> Option<Place<'a>> {
    let role = |field: &str| field.parse().unwrap_or(Role::Machine);
    let &[Item(job), ref rest @ ..] = path else { return None };
    let rows = |operation: usize| sources[job][operation].iter().map(|&row| &records[row]);
    let (mut rows, role): (Vec<_>, _) = match *rest {
        [
            Field("operations"),
            Item(operation),
            Field("alternatives"),
            Item(index),
            Field(field),
        ] => (rows(operation).skip(index).collect(), role(field)),
        [Field("operations"), Item(operation), Field(field), ..] => {
            (rows(operation).collect(), role(field))
        }
        [Field(field), ..] => {
            let all = orders[job].steps.iter().map(|&row| &records[row]);
            (
                orders[job].row.iter().chain(all).collect(),
                if field == "name" { Role::Job } else { role(field) },
            )
        }
        _ => return None,
    };
    rows.sort_by_key(|record| record.get(role).is_none());
    let role = if role == Role::Duration && rows.first()?.slot(role).is_none() {
        Role::PerPiece
    } else {
        role
    };
    Some(rows.first()?.place(role))
}
