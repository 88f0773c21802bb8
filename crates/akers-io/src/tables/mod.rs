//! Instances and schedules as people keep them in spreadsheets.
//!
//! A file becomes sheets, a [shape](shapes) in them becomes records, and those become the jobs of
//! an instance file. From there on it is validated like any other, and faults are led back to their cells.

mod account;
mod carried;
mod doubts;
mod fields;
mod frame;
mod guesses;
mod header;
mod instants;
mod jobs;
mod layout;
mod numbers;
mod options;
mod orders;
mod progress;
mod rates;
mod reader;
mod record;
pub(crate) mod schedule;
mod shapes;
mod shop;
mod side;
mod stages;
mod table;
mod topics;
mod units;
mod vocabulary;
mod write;

use std::borrow::Cow;

use akers_model::{Earlier, Instance, Objective};

use account::Account;
pub use frame::{Frame, FrameCell};
use jobs::{Jobs, Sources};
pub use options::{DateOrder, Repeats, TableOptions};
use orders::Order;
use progress::{Progress, Statuses};
use reader::Reader;
use record::Record;
use shapes::Shape;
use shop::Shop;
pub use stages::Stage;
pub(crate) use vocabulary::is_total;
pub use write::{WorkbookError, schedule_workbook};

use crate::cells::delimited;
use crate::cells::sheet::{Place, Sheet, Value};
use crate::document::Invalid;
use crate::format::{
    Fields, InstanceFile, JobFile, Keyword, NeedFile, OperationFields, ResourceFile,
};
use crate::input::Input;
use crate::locate::Step::{self, Field, Item};
use crate::{Document, Loaded, Now, ReadError, ReadErrorKind, Role, Warning, suggest};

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

/// The default name of the instance, and what overrules its objective and its `now`.
type Given<'a> = (&'a str, Option<Objective>, Option<&'a Now>);

/// The columns of a shop's workbook whose headers would not give them their roles.
const OURS: [(Role, &str); 6] = [
    (Role::Identity, "step"),
    (Role::Status, "done"),
    (Role::ActualEnd, "finished"),
    (Role::ActualStart, "started"),
    (Role::ActualMachine, "on"),
    (Role::Remaining, "remaining"),
];

/// Whoever does not say when now is may not mean progress to count. So a table that can be planned only
/// without the columns that were guessed to be such is read without them.
pub(crate) fn load(
    source: &Input,
    options: &TableOptions,
    given: Given<'_>,
) -> Result<Loaded, ReadError> {
    let mut has_guessed = false;
    let first = read(source, options, given, &mut has_guessed);
    let why = match &first {
        _ if !has_guessed || given.2.is_some() => return first,
        Err(error) => error.cause().to_owned(),
        Ok(Loaded { instance, .. }) => match Earlier::new(instance, []).unplaced() {
            Some(id) => format!(
                "{} is under way, and nothing says on which machine",
                instance.step_label(id)
            ),
            None => return first,
        },
    };
    let without = TableOptions { guesses_no_progress: true, ..options.clone() };
    let Ok(mut loaded) = read(source, &without, given, &mut has_guessed) else { return first };
    let cause = format!(
        "the columns about progress and parents are ignored, and all work is planned as if none had begun: {why}"
    );
    loaded
        .warnings
        .insert(0, Warning(ReadError::new(ReadErrorKind::Invalid, source.file(), &cause)));
    Ok(loaded)
}

fn read(
    source: &Input,
    options: &TableOptions,
    (name, objective, now): Given<'_>,
    has_guessed: &mut bool,
) -> Result<Loaded, ReadError> {
    let (own, mut account) = (sheets(source, options)?, Account::default());
    let other = options.orders.as_deref().map(|orders| sheets(orders, options)).transpose()?;
    check_columns(
        source,
        own.iter().chain(other.iter().flat_map(|sheets| sheets.iter())),
        options,
    )?;
    let is_ours = shop::is_ours(&own);
    let is_of_mornings = |(role, _): &(Role, String)| role.is_of_mornings();
    let (is_told, mut options) = (
        options.columns.iter().any(is_of_mornings) || !options.statuses.is_empty(),
        Cow::Borrowed(options),
    );
    // One that was written before there were steps may have had "step" typed over its sequence.
    let has_facts = is_ours
        && shop::sheet(&own, &layout::OPERATIONS).and_then(|sheet| sheet.rows.first()).is_some_and(
            |head| {
                OURS.iter()
                    .all(|(_, header)| head.cells.iter().any(|cell| cell.1.text() == Some(header)))
            },
        );
    if has_facts {
        options.to_mut().columns.splice(..0, OURS.map(|(role, header)| (role, header.into())));
    }
    let options = &*options;
    *has_guessed = !is_told && !is_ours;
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
    let has_rows = matches!(shape, Shape::Rows(_));
    let records = shape.records(options, &mut account)?;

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
    let mut orders = orders::join(&records, table.as_ref(), &mut account)?;
    let all = records.iter().chain(orders.iter().filter_map(|order| order.row.as_ref()));
    let has = |is_wanted: fn(Role) -> bool| {
        all.clone().flat_map(|record| &record.0).any(|(role, _)| is_wanted(*role))
    };
    let reports = has(|role| {
        role.is_of_mornings() && !matches!(role, Role::Parent | Role::ParentStep | Role::Identity)
    });
    let may_retry = std::mem::take(has_guessed) && has(Role::is_of_mornings);
    let statuses = Statuses::of(all, &options.statuses)?;
    *has_guessed = may_retry;
    progress::drop_cancelled(&mut orders, &records, &statuses, &mut account);

    let after_tables = account.lines.len();
    let mut file = std::mem::take(&mut shop.file);
    let all = records.iter().chain(orders.iter().filter_map(|order| order.row.as_ref()));
    let date = now.map(Now::text).filter(|now| now.parse::<f64>().is_err());
    let reader = Reader::new(all, (&mut file, source.file(), date), options, &mut account)?;
    let (machines, is_listed) = (machine_names(&file, &records), file.machines.is_some());
    let mut jobs = Jobs {
        records: &records,
        reader,
        repeats: options.repeats,
        machines,
        is_listed,
        labels_machines: Default::default(),
        seen: Default::default(),
    };
    let sources: Vec<Sources>;
    (file.jobs, sources) = orders.iter().map(|order| jobs.job(order)).collect::<Result<_, _>>()?;
    jobs.close(&mut account);

    let mut progress = Progress {
        records: &records,
        statuses: &statuses,
        reader,
        is_ours: has_facts,
        in_percent: false,
        doubts: Vec::new(),
    };
    progress.settle_percent();
    for ((job, order), sources) in file.jobs.iter_mut().zip(&orders).zip(&sources) {
        // Other shapes make their sequence numbers up, and so does a shop's workbook.
        if has_rows {
            carried::add_steps(
                job,
                sources,
                &records,
                if is_ours { Role::Identity } else { Role::Sequence },
            )?;
        }
        if reports {
            progress.add(&mut job.operations, sources, order.row.as_ref())?;
        }
    }
    progress.close(&mut account);
    carried::add_parents(&mut file.jobs, &orders, &records, &mut account)?;
    carried::add_info(&mut file.jobs, (&orders, &sources), &records, (has_rows, is_ours), &account);
    // An export that reports progress does so even on a morning when nothing has begun.
    if reports
        && !is_ours
        && now.is_some()
        && !file.jobs.iter().flat_map(|job| &job.operations).any(|one| one.0.has_facts())
    {
        file.jobs
            .iter_mut()
            .flat_map(|job| &mut job.operations)
            .take(1)
            .for_each(|first| first.0.done = Some(false));
    }
    now.inspect(|now| now.apply(&mut file));
    if options.columns.iter().any(|(role, _)| *role == Role::Needs) {
        list_tools(&mut file, &mut account);
    }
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
    let mut document = Document::new(file, name);
    let (mut instance, traps) = document.build_with_traps(objective).map_err(locate)?;
    let mut traps: Vec<_> = traps.into_iter().map(locate).map(Warning).collect();

    let others = |used: &[&Sheet]| -> Vec<_> {
        own.iter()
            .filter(|sheet| unused(used, sheet) && !(is_ours && sheet.rows.len() < 2))
            .collect()
    };
    let left = others(&used);
    if !left.is_empty() || options.has_side_tables() {
        let product = |order: &Order<'_>| {
            order
                .row
                .iter()
                .chain([&records[order.steps[0]]])
                .find_map(|record| record.name(Role::Product).ok()?)
        };
        let side = side::Shop {
            options,
            unit: reader.unit,
            products: orders.iter().map(product).collect(),
        };
        let found = side.add_found(&mut document.0, &left, &mut account);
        if !found.is_empty() || options.has_side_tables() {
            instance = with_given(&mut document, &side, objective, &mut account)?;
            // What is left of work under way depends on the shifts.
            if instance.has_facts() {
                traps = document
                    .build_with_traps(objective)
                    .map_err(locate)?
                    .1
                    .into_iter()
                    .filter(|trap| trap.path.first() == Some(&Field("jobs")))
                    .map(locate)
                    .map(Warning)
                    .collect();
            }
        }
        used.extend(found);
    }
    let later = account.lines.split_off(after_tables);
    account.ignored_sheets(others(&used).into_iter());
    account.lines.extend(later);
    account
        .warnings
        .extend(others(&used).into_iter().filter_map(|sheet| doubts::of_sheet(sheet, options)));
    account.totals(&instance, reader.unit);
    let warnings = [source]
        .into_iter()
        .chain(options.inputs())
        .filter_map(Input::encoding_warning)
        .chain(account.warnings)
        .chain(traps)
        .collect();
    Ok(Loaded { document, instance, warnings, reading: account.lines })
}

/// Adds the tables of `--setups` and `--shifts` to a document that is valid without them.
fn with_given(
    document: &mut Document,
    side: &side::Shop<'_>,
    objective: Option<Objective>,
    account: &mut Account,
) -> Result<Instance, ReadError> {
    let options = side.options;
    let [setups, shifts] = [&options.setups, &options.shifts]
        .map(|files| files.iter().map(|file| sheets(file, options)).collect::<Result<Vec<_>, _>>());
    let files = [setups?, shifts?];
    side.add_given(
        &mut document.0,
        files.each_ref().map(|files| files.iter().map(|sheets| &**sheets).collect()),
        account,
    )?;
    let file = options
        .shifts
        .iter()
        .chain(&options.setups)
        .map(|input| input.file())
        .next()
        .unwrap_or(document.name());
    let whole = |invalid: Invalid| {
        ReadError::new(
            ReadErrorKind::Invalid,
            file,
            &format!("with the changeovers and shifts, {}", invalid.cause),
        )
    };
    let instance = document.build(objective).map_err(whole)?;
    // The others have been said, at their places.
    let is_new = |trap: &Invalid| matches!(trap.path[..], [Field("calendars"), Item(index), ..] if document.0.calendars.iter().flatten().nth(index).is_some_and(|own| own.name.starts_with("hours of ")));
    account.warnings.extend(document.traps().into_iter().filter(is_new).map(whole).map(Warning));
    Ok(instance)
}

/// The same for an instance that is no table.
pub(crate) fn add_side_tables(
    mut loaded: Loaded,
    options: &TableOptions,
    objective: Option<Objective>,
) -> Result<Loaded, ReadError> {
    let unit = loaded.document.0.clock.as_ref().and_then(|clock| clock.unit).map(|unit| unit.0);
    let mut account = Account::default();
    loaded.instance = with_given(
        &mut loaded.document,
        &side::Shop { options, unit, products: Vec::new() },
        objective,
        &mut account,
    )?;
    loaded.warnings.extend(
        options
            .setups
            .iter()
            .chain(&options.shifts)
            .filter_map(|input| input.encoding_warning())
            .chain(account.warnings),
    );
    Ok(Loaded { reading: account.lines, ..loaded })
}

/// Where no shop lists the resources, there is one of each that operations need one of.
fn list_tools(file: &mut InstanceFile, account: &mut Account) {
    let needs = file
        .jobs
        .iter()
        .flat_map(|job| &job.operations)
        .flat_map(|operation| operation.0.needs.iter().flatten());
    let (names, units): (std::collections::BTreeSet<_>, Vec<_>) =
        needs.map(NeedFile::parts).unzip();
    if file.resources.is_none() && units.iter().all(|&units| units == 1) {
        account.list("there is one each of", &names);
        let one = |name: &str| ResourceFile { name: name.into(), ..ResourceFile::default() };
        file.resources = Some(names.into_iter().map(one).collect());
    }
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
    let role = |field: &str| {
        let declared = JobFile::FIELDS
            .iter()
            .chain(OperationFields::FIELDS)
            .find(|own| own.name == field && own.role.is_some_and(Role::is_of_mornings));
        declared.and_then(|own| own.role).or(field.parse().ok()).unwrap_or(Role::Machine)
    };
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
        if rows[0].slot(Role::Rate).is_some() { Role::Rate } else { Role::PerPiece }
    } else {
        role
    };
    Some(rows.first()?.place(role))
}
