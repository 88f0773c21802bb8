//! From records to the jobs of an instance file.

mod machines;
mod remarks;

use std::collections::{HashMap, HashSet};

use self::machines::{SEPARATORS, machines_of};
use self::remarks::Remark;
use super::Repeats;
use super::account::Account;
use super::header::numbers_in;
use super::numbers::Marks;
use super::orders::Order;
use super::ours::{self, Ours};
use super::reader::Reader;
use super::record::Record;
use super::table::is_blank;
use super::vocabulary::{counts_steps, has, words};
use super::{fields, lots, rates};
use crate::cells::lists::list;
use crate::cells::look::Look;
use crate::cells::sheet::{Cell, Value};
use crate::format::{
    AlternativeFields, AlternativeFile, Fields, JobFile, LENGTHS, NeedFile, OperationFields,
    OperationFile,
};
use crate::{ReadError, Role};

const OF_ALTERNATIVES: &str =
    "on at with by in alt alternative alternate option backup auf mit sur en em na no";

/// What may be given for each machine of a list.
const TIMES: [Role; 4] = [Role::Duration, Role::PerPiece, Role::Rate, Role::Setup];

/// For each operation of a job, the position of its record for each alternative.
pub(super) type Sources = Vec<Vec<usize>>;

pub(super) struct Jobs<'a> {
    pub(super) records: &'a [Record<'a>],
    pub(super) reader: Reader,
    pub(super) repeats: Option<Repeats>,
    /// The names of the shop's machines and groups or, if it lists none, of those that stand alone in a cell.
    pub(super) machines: HashSet<String>,
    pub(super) is_listed: bool,
    pub(super) ovens: HashSet<String>,
    /// If the table is a shop's own workbook.
    pub(super) ours: Option<Ours>,
    pub(super) labels_machines: std::cell::OnceCell<bool>,
    pub(super) plain_marks: std::cell::OnceCell<Marks>,
    /// The first cell of each kind that the account must tell of, and how many there are.
    pub(super) seen: HashMap<Remark, (Cell<'a>, usize)>,
}

/// A length that counts so many times, and whether it is a set-up.
type Part<'a> = (Cell<'a>, f64, bool);

impl<'a> Jobs<'a> {
    fn remark(&mut self, remark: Remark, cell: &Cell<'a>) {
        self.seen.entry(remark).or_insert_with(|| (cell.clone(), 0)).1 += 1;
    }

    pub(super) fn close(self, account: &mut Account) {
        remarks::tell(self.seen, self.repeats, account);
    }

    pub(super) fn job(&mut self, order: &Order<'a>) -> Result<(JobFile, Sources), ReadError> {
        let (records, reader, steps) = (self.records, self.reader, self.steps(order)?);
        let steps = if steps.iter().any(|rows| rows.len() > 1) {
            steps.into_iter().flat_map(|rows| self.apart(rows)).collect()
        } else {
            steps
        };
        let of_order = |role| order.row.as_ref().and_then(|row| row.get(role));
        let mut of_job = |role| {
            let mut cells =
                steps.iter().flatten().rev().filter_map(|&step| records[step].get(role));
            let last = cells.next().filter(|_| of_order(role).is_none());
            last.and_then(|last| cells.find(|cell| cell.value != last.value))
                .inspect(|cell| self.remark(Remark::Differs(role), cell));
            of_order(role).or(last)
        };
        // The first operation's release holds for all after it.
        let first = records[steps[0][0]].get(Role::Release).filter(|_| order.row.is_none());
        let mut job = JobFile { name: Some(order.name.clone()), ..JobFile::default() };
        for (field, slot) in job.slots() {
            let cell = match field.role {
                None | Some(Role::Job) => None,
                Some(Role::Release) => of_order(Role::Release).or(first),
                // On the row of an operation it is that operation's.
                Some(role) if OperationFields::FIELDS.iter().any(|own| own.role == Some(role)) => {
                    of_order(role)
                }
                Some(role) => of_job(role),
            };
            cell.map(|cell| reader.fill((field, slot), cell)).transpose()?;
        }
        let quantity = of_order(Role::Quantity)
            .or_else(|| order.steps.iter().find_map(|&step| records[step].get(Role::Quantity)));
        let (mut operations, mut sources) =
            (Vec::with_capacity(steps.len()), Vec::with_capacity(steps.len()));
        for (index, rows) in steps.iter().enumerate() {
            let (mut operation, source) =
                self.operation(rows, quantity, of_order(Role::Quantity).is_some())?;
            // A load starts and ends as one, so an order's lots stop before it and go on after it.
            let around = steps[index..].iter().take(2).flatten().filter(|_| !self.ovens.is_empty());
            let meets_oven =
                around.filter_map(|&row| records[row].get(Role::Machine)).any(|cell| {
                    let whole = cell.value.to_string();
                    self.ovens.contains(&whole)
                        || list(&whole, &SEPARATORS).iter().any(|name| self.ovens.contains(name))
                });
            let own = Vec::from_iter(rows.iter().map(|&row| &records[row]));
            let pieces = of_order(Role::Quantity)
                .or_else(|| own.iter().find_map(|row| row.get(Role::Quantity)));
            lots::add(
                &mut operation.0,
                (&own, order.row.as_ref().filter(|_| !meets_oven)),
                pieces.or(quantity),
                reader.marks,
            )?;
            operation
                .0
                .release
                .take_if(|own| first.is_some() && Some(&*own) == job.release.as_ref());
            operations.push(operation);
            sources.push(source);
        }
        Ok((JobFile { operations, ..job }, sources))
    }

    /// Rows with one sequence number are alternatives, unless their labels name different work.
    fn apart(&mut self, rows: Vec<usize>) -> Vec<Vec<usize>> {
        let records = self.records;
        let label = |row: usize| records[row].get(Role::Name);
        let is_one = |&row: &usize| {
            label(row).map(|cell| &cell.value) == label(rows[0]).map(|cell| &cell.value)
        };
        if rows.iter().all(is_one)
            || rows.iter().any(|&row| label(row).is_none())
            || self.labels_machines()
        {
            return vec![rows];
        }
        let mut groups = Vec::<(Vec<String>, Vec<usize>)>::new();
        for row in rows {
            let of = |role| {
                let text =
                    records[row].get(role).map(|cell| cell.value.to_string()).unwrap_or_default();
                // What stands in brackets says how the work is done.
                words(text.split('(').next().filter(|_| role == Role::Name).unwrap_or(&text))
            };
            let (mut work, machine) = (of(Role::Name), of(Role::Machine));
            // "Cut on saw" and "Cut (laser)" are one piece of work.
            work.retain(|word| !machine.contains(word) && !has(OF_ALTERNATIVES, word));
            let is_repeat = |rows: &[usize]| {
                self.repeats.is_some()
                    && rows.iter().any(|&other| {
                        records[other].get(Role::Machine).map(|cell| &cell.value)
                            == records[row].get(Role::Machine).map(|cell| &cell.value)
                    })
            };
            match groups
                .iter_mut()
                .rev()
                .take(100)
                .find(|(other, rows)| *other == work || is_repeat(rows))
            {
                Some((_, rows)) => rows.push(row),
                None => groups.push((work, vec![row])),
            }
        }
        groups
            .iter()
            .skip(1)
            .filter_map(|(_, rows)| label(rows[0]))
            .for_each(|cell| self.remark(Remark::Parallel, cell));
        groups.into_iter().map(|(_, rows)| rows).collect()
    }

    /// Whether the labels only describe the machines: each has one, and it comes again.
    fn labels_machines(&self) -> bool {
        *self.labels_machines.get_or_init(|| {
            let (mut labels, mut machines) = (HashMap::new(), HashMap::new());
            let mut pairs = self.records.iter().filter_map(|record| {
                Some(
                    [record.get(Role::Machine)?, record.get(Role::Name)?]
                        .map(|cell| cell.value.to_string()),
                )
            });
            pairs.all(|[machine, label]| {
                *labels.entry(machine.clone()).or_insert(label.clone()) == label
                    && *machines.entry(label).or_insert(machine.clone()) == machine
            }) && labels.len() * 2 <= self.records.len()
                && self.records.iter().find_map(|record| record.get(Role::Name)).is_some_and(
                    |cell| {
                        let above = cell
                            .place
                            .sheet
                            .rows
                            .iter()
                            .take_while(|row| row.number < cell.place.row);
                        !above
                            .filter_map(|row| row.value(cell.place.column).text())
                            .any(counts_steps)
                    },
                )
        })
    }

    /// For each operation of a job in turn, its records.
    fn steps(&self, order: &Order<'_>) -> Result<Vec<Vec<usize>>, ReadError> {
        if order.steps.iter().all(|&step| self.records[step].get(Role::Sequence).is_none()) {
            return Ok(order.steps.iter().map(|&step| vec![step]).collect());
        }
        let cell = |&step: &usize| {
            let record = &self.records[step];
            let cell = record.get(Role::Sequence).ok_or_else(|| {
                record.place(Role::Sequence).error("the sequence number is missing")
            })?;
            cell.checked().map(|value| (value, step))
        };
        let cells: Vec<_> = order.steps.iter().map(cell).collect::<Result<_, _>>()?;
        let number = |value: &Value| {
            value
                .to_string()
                .replace(',', ".")
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite())
        };
        let mut decimals =
            cells.iter().filter_map(|(value, _)| Some(value.text()?.split_once('.')?.1));
        // Beside 1.9, 1.10 is the next step of an outline.
        let is_outline = decimals.clone().any(|digits| digits.len() == 1)
            && decimals.any(|digits| digits.len() > 1 && digits.ends_with('0'));
        let are_numbers = !is_outline && cells.iter().all(|(value, _)| number(value).is_some());
        let are_numbered = cells.iter().all(|(value, _)| !numbers_in(value).is_empty());
        if let Some((value, step)) = cells.iter().find(|(value, _)| numbers_in(value).is_empty())
            && cells.iter().any(|(value, _)| number(value).is_some())
        {
            let cause = format_args!("\"{value}\" is no sequence number, as the job's others are");
            return Err(self.records[*step].place(Role::Sequence).error(cause));
        }
        let mut firsts = HashMap::new();
        let keyed =
            cells.into_iter().map(|(value, step)| match number(value).filter(|_| are_numbers) {
                Some(number) => ((number, Vec::new(), 0), step),
                // Labels keep the order in which they first come.
                None => (
                    (
                        0.0,
                        if are_numbered { numbers_in(value) } else { Vec::new() },
                        *firsts.entry(value.to_string()).or_insert(step),
                    ),
                    step,
                ),
            });
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        Ok(keyed
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| same.iter().map(|(_, step)| *step).collect())
            .collect())
    }

    /// `quantity` is the job's, which a row's own beats unless it `is_ordered`.
    fn operation(
        &mut self,
        rows: &[usize],
        quantity: Option<&Cell<'a>>,
        is_ordered: bool,
    ) -> Result<(OperationFile, Vec<usize>), ReadError> {
        let (records, reader) = (self.records, self.reader);
        let (mut alternatives, mut positions) =
            (Vec::<(AlternativeFields, Vec<Part<'a>>, usize)>::new(), HashMap::new());
        let (own_needs, mut costs) = (self.own_needs(rows)?, Vec::new());
        for (at, &row) in rows.iter().enumerate() {
            let needs = own_needs.get(at).cloned().flatten();
            let kind = own_needs.iter().position(|other| *other == needs);
            let record = &records[row];
            let quantity = record.get(Role::Quantity).filter(|_| !is_ordered).or(quantity);
            let (machines, remarks) = machines_of(record, &self.machines, self.is_listed)?;
            if let Some(cell) = record.get(Role::Machine) {
                remarks.into_iter().for_each(|remark| self.remark(remark, cell));
            }
            for (index, machine) in machines.iter().enumerate() {
                let parts = self.parts(record, quantity, (index, machines.len()))?;
                let position =
                    *positions.entry((machine.clone(), kind)).or_insert(alternatives.len());
                let cost = record
                    .get(Role::Cost)
                    .map(|cell| reader.marks.count(cell, "cost"))
                    .transpose()?
                    .unwrap_or_default();
                costs.resize(costs.len().max(position + 1), 0.0);
                let stated = |cost: f64| (cost != 0.0).then(|| cost.into());
                let Some((own, known, first)) = alternatives.get_mut(position) else {
                    let is_another_row = row != rows[0] && index == 0;
                    record
                        .get(Role::Machine)
                        .filter(|cell| {
                            is_another_row
                                && cell.place.row != records[rows[0]].place(Role::Machine).row
                        })
                        .inspect(|cell| self.remark(Remark::Choice, cell));
                    let (machine, needs) = (machine.clone(), needs.clone());
                    costs[position] = cost;
                    let cost = stated(cost);
                    let own = AlternativeFields {
                        machine,
                        duration: 0.0.into(),
                        needs,
                        prepare: None,
                        cost,
                    };
                    alternatives.push((own, parts, row));
                    continue;
                };
                let place = record.place(Role::Machine);
                match self.repeats {
                    Some(Repeats::Add) => {
                        known.extend(parts);
                        costs[position] += cost;
                        own.cost = stated(costs[position]);
                    }
                    Some(_) => {}
                    None => {
                        let first = records[*first].place(Role::Duration).row + 1;
                        return Err(place.error(format_args!("this repeats the job, the sequence number and the machine of row {first}; give --repeats first to count it once, or --repeats add to add up the times")));
                    }
                }
                record.get(Role::Machine).inspect(|cell| self.remark(Remark::Repeat, cell));
            }
        }
        let sources = alternatives.iter().map(|(.., row)| *row).collect();
        let is_apart = self.ours.is_some_and(|ours| ours.has_prepare);
        let timed = alternatives.into_iter().map(|(own, parts, _)| {
            let length = |counts: &dyn Fn(bool) -> bool| {
                let counted = parts.iter().filter(|part| counts(part.2));
                reader.length(&Vec::from_iter(counted.map(|part| (&part.0, part.1))), "duration")
            };
            let duration = length(&|is_setup| !(is_setup && is_apart))?;
            let prepare = parts.iter().any(|part| part.2).then(|| length(&|is_setup| is_setup));
            let prepare = prepare.transpose()?.filter(|own| reader.amount(own) > 0.0);
            Ok(AlternativeFile(AlternativeFields { duration, prepare, ..own }))
        });
        let mut timed: Vec<_> = timed.collect::<Result<_, ReadError>>()?;
        let is_common = timed.iter().all(|own| own.0.prepare == timed[0].0.prepare);
        let prepare =
            timed.iter_mut().filter(|_| is_common).fold(None, |_, own| own.0.prepare.take());
        let is_common = timed.iter().all(|own| own.0.cost == timed[0].0.cost);
        let cost = timed.iter_mut().filter(|_| is_common).fold(None, |_, own| own.0.cost.take());
        let mut operation = match timed.pop_if(|own| positions.len() == 1 && own.0.needs.is_none())
        {
            Some(AlternativeFile(own)) => OperationFile::short(own.machine, own.duration),
            None => {
                OperationFile(OperationFields { alternatives: Some(timed), ..Default::default() })
            }
        };
        (operation.0.prepare, operation.0.cost) = (prepare, cost);
        let cell = |role| {
            let cells = rows.iter().filter_map(|&row| records[row].get(role));
            let mut cells = cells.filter(|cell| role != Role::SetupNeeds || !is_blank(&cell.value));
            let first = cells.next();
            match cells.find(|cell| {
                role != Role::Name
                    && self.repeats.is_none()
                    && Some(&cell.value) != first.map(|first| &first.value)
            }) {
                Some(other) => Err(other.place.error(format_args!(
                    "the alternatives of one operation differ in their {role}; make them alike"
                ))),
                None => Ok(first),
            }
        };
        for (field, slot) in operation.0.slots() {
            let role = field.role.filter(|role| {
                !matches!(role, Role::Machine | Role::Duration | Role::Setup | Role::Cost)
                    && !role.is_of_mornings()
                    && (*role != Role::Needs || own_needs.is_empty() || self.is_apart(rows))
            });
            let cell = role.map(cell).transpose()?.flatten();
            cell.map(|cell| reader.fill((field, slot), cell)).transpose()?;
        }
        Ok((operation, sources))
    }

    /// Whether these rows have their own needs in a column apart from the operation's.
    fn is_apart(&self, rows: &[usize]) -> bool {
        self.ours.is_some() && rows.iter().any(|&row| self.needs_apart(row).is_some())
    }

    fn needs_apart(&self, row: usize) -> Option<Cell<'a>> {
        ours::beside(self.records[row].place(Role::Machine), super::layout::ALTERNATIVE_NEEDS)
    }

    /// The needs of each of an operation's rows, or nothing if they are those of the whole operation.
    fn own_needs(&self, rows: &[usize]) -> Result<Vec<Option<Vec<NeedFile>>>, ReadError> {
        if self.is_apart(rows) {
            let own = |&row: &usize| self.needs_apart(row).as_ref().map(fields::needs).transpose();
            return rows.iter().map(own).collect();
        }
        let cells = |role| rows.iter().map(move |&row| self.records[row].get(role));
        if rows.len() == 1 || self.repeats.is_some() || cells(Role::Needs).all(|own| own.is_none())
        {
            return Ok(Vec::new());
        }
        let all = cells(Role::Needs).map(|cell| cell.map(fields::needs).transpose());
        let all: Vec<_> = all.collect::<Result<_, _>>()?;
        // Needs that are written once hold for every machine, but not for one that is listed again.
        let machines: HashSet<_> =
            cells(Role::Machine).flatten().map(|cell| cell.value.to_string()).collect();
        let mut stated = all.iter().filter(|own| own.is_some() || machines.len() < rows.len());
        let first = stated.next();
        Ok(if stated.all(|own| Some(own) == first) { Vec::new() } else { all })
    }

    /// The marks of the numbers that cannot be lists of times.
    fn plain_marks(&self) -> Marks {
        *self.plain_marks.get_or_init(|| {
            let cells = self.records.iter().flat_map(|record| {
                let has_choice = machines_of(record, &self.machines, self.is_listed)
                    .is_ok_and(|(names, _)| names.len() > 1);
                let roles = LENGTHS.iter().chain(&[
                    Role::Rate,
                    Role::Quantity,
                    Role::Weight,
                    Role::Efficiency,
                    Role::Cost,
                ]);
                roles.filter_map(move |&role| {
                    let may_be_list = has_choice && TIMES.contains(&role);
                    record
                        .get(role)
                        .filter(|cell| !(may_be_list && cell.value.to_string().contains(',')))
                })
            });
            Marks::of(cells)
        })
    }

    /// The lengths that make up the time on one of a record's machines, each with how often it counts.
    fn parts(
        &mut self,
        record: &Record<'a>,
        quantity: Option<&Cell<'a>>,
        (index, machines): (usize, usize),
    ) -> Result<Vec<Part<'a>>, ReadError> {
        let mut parts = Vec::new();
        let (marks, has_time) = (
            self.reader.marks,
            record.get(Role::Duration).or(record.get(Role::PerPiece)).is_some(),
        );
        let positive = |cell: &Cell<'_>, what: &str| {
            let number = marks.number(cell)?.filter(|&number| number > 0.0);
            number.ok_or_else(|| {
                cell.place.error(format_args!(
                    "the {what} must be a number above 0, and is \"{}\"",
                    cell.value
                ))
            })
        };
        let share = |cell| {
            rates::share(cell, marks).ok_or_else(|| {
                cell.place.error(format_args!(
                    "the efficiency must be a share such as 0.85 or 85%, and is \"{}\"",
                    cell.value
                ))
            })
        };
        let efficiency = record.get(Role::Efficiency).map_or(Ok(1.0), share)?;
        for role in TIMES {
            let Some(cell) = record.get(role) else { continue };
            // Exports fill the columns that a row does not use with zeros.
            if role == Role::Rate && has_time && marks.number(cell)? == Some(0.0) {
                continue;
            }
            if role != Role::Rate && matches!(cell.place.look(), Some(Look::Rate(_))) {
                return Err(cell.place.error(
                    "its format shows a rate, and not a time; give --column \"rate=HEADER\"",
                ));
            }
            let times = match (role, quantity) {
                (Role::PerPiece | Role::Rate, Some(quantity)) => {
                    let pieces = marks.count(quantity, "quantity")?;
                    // A cycle that is not full takes as long as any.
                    let each = record
                        .get(Role::PerCycle)
                        .map(|cell| positive(cell, "number of pieces for each cycle"))
                        .transpose()?;
                    each.map_or(pieces, |each| (pieces / each - 1e-9).ceil().max(0.0))
                        / efficiency
                        / f64::from(cell.pieces)
                }
                (Role::PerPiece | Role::Rate, None) => {
                    let place = record.slot(Role::Quantity).unwrap_or(cell).place;
                    let what = if role == Role::Rate { "a rate" } else { "a time for each piece" };
                    return Err(place.error(format_args!("{what} needs a quantity; give one, or name its column with --column \"quantity=HEADER\", or give --column \"duration=HEADER\"")));
                }
                (Role::Duration, _) => 1.0 / efficiency,
                _ => 1.0,
            };
            // Beside a list of machines there may be a list of times.
            let own = cell
                .value
                .text()
                .filter(|_| machines > 1)
                .map(|text| list(text, &[',', ';', '|', '/', '，', '、']))
                .filter(|own| own.len() == machines);
            let is_one = own.as_ref().map(|_| self.plain_marks().is_one_number(cell));
            if is_one == Some(None) && index == 0 {
                self.remark(Remark::Comma, cell);
            }
            let own = own.filter(|_| is_one != Some(Some(true)));
            if own.is_some()
                && record.slot(Role::Sequence).is_none()
                && record.slot(Role::Name).is_none()
            {
                return Err(cell.place.error("these lists could be a route, or a choice of machines for one operation; give --column \"route=HEADER\" for the machines' column, or add a column of sequence numbers"));
            }
            let own =
                own.map_or_else(|| cell.clone(), |own| cell.with(Value::of_text(&own[index])));
            parts.push(if role == Role::Rate {
                (own.with(Value::Number(1.0)), times / positive(&own, "rate")?, false)
            } else {
                (own, times, role == Role::Setup)
            });
        }
        if !has_time && record.get(Role::Rate).is_none() {
            return Err(record
                .slot(Role::Duration)
                .or(record.slot(Role::Rate))
                .map_or(record.place(Role::PerPiece), |cell| cell.place)
                .error("the duration is missing"));
        }
        quantity
            .filter(|_| record.slot(Role::PerPiece).or(record.slot(Role::Rate)).is_none())
            .filter(|_| record.slot(Role::TransferQuantity).is_none())
            .inspect(|cell| self.remark(Remark::Quantity, cell));
        Ok(parts)
    }
}
