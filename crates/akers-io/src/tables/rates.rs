//! Rates, pieces for each cycle, and efficiency: their headers, and when a guess at them holds.

use akers_model::Unit;

use super::numbers::Marks;
use super::table::{Column, Measure, Table};
use super::topics::MONEY;
use super::vocabulary::{self, Meaning, PER, has, says, words};
use crate::Role;
use crate::cells::sheet::{Cell, Row};

const PIECES: &str = "pc pcs piece pieces unit units part parts item items ea qty quantity bottles cases cans boxes bags packs sheets stk st stuck \
    teile pce pces pieza piezas pzas pza ud uds un unidades unites peca pecas 件 个 只";
const CYCLES: &str = "cycle cycles shot shots stroke strokes takt taktzeit zyklus zykluszeit zyklen schuss ciclo ciclos 节拍 周期";
const AMOUNTS: &str = "kg g t tons tonnes lb lbs l litres liters liter gal m ft metres meters 2 3";
const SPEEDS: &str = "rate run speed output throughput production prod capacity nominal standard std planned line leistung ausbringung cadence \
    debit velocidad velocidade cadencia produccion producao capacidad capacidade 产能 速度 产量";
/// An efficiency above this is in per cent.
const LARGEST_SHARE: f64 = 10.0;

/// What a header such as `Run (pcs/h)` says.
pub(super) struct Header {
    pub(super) unit: Unit,
    /// Whether it says nothing else, such as the name of a machine.
    pub(super) is_bare: bool,
    may_be_a_price: bool,
    /// What it counts, if that is not pieces.
    amount: Option<String>,
}

pub(super) fn header(text: &str) -> Option<Header> {
    let mut words = words(
        &text
            .replace(['/', '／'], " per ")
            .replace("每小时", " per h ")
            .replace("每分钟", " per min "),
    );
    let unit = match words.last()?.as_str() {
        "pph" | "uph" | "bph" | "cph" => Unit::Hours,
        "upm" | "bpm" | "cpm" => Unit::Minutes,
        _ if words.len() > 1 && has(PER, &words[words.len() - 2]) => {
            vocabulary::unit(&words.pop()?)?
        }
        _ => return None,
    };
    let is_short = !has(PER, &words.pop()?);
    // In "Filler (jars/h)" the brackets show that jars are counted.
    let bracketed = text
        .rsplit_once(['(', '['])
        .and_then(|(_, rest)| rest.split_once('/'))
        .map(|(thing, _)| vocabulary::key(thing));
    let is_a_thing = |word: &String| {
        bracketed.as_ref() == Some(word) && vocabulary::header(word) == (None, None)
    };
    let counted = words.pop_if(|word| {
        !is_short
            && (has(PIECES, word) || has(CYCLES, word) || has(AMOUNTS, word) || is_a_thing(word))
    });
    let is_speed = words.iter().all(|word| has(SPEEDS, word));
    // In "Duration / h" and "Saw / min" the stroke only sets off a unit.
    let is_a_time = matches!(vocabulary::header(&words.join(" ")).0, Some(Meaning::Role(role, _)) if role.is_length());
    let is_rate = is_short
        || counted.as_ref().is_some_and(|word| {
            word.parse::<u8>().is_err()
                || words.last().is_some_and(|last| last == "m") && words.len() > 1
        })
        || (is_speed && !is_a_time);
    (is_rate && !says(text, MONEY) && !text.contains(['$', '€', '£', '¥'])).then(|| Header {
        unit,
        is_bare: is_speed || is_a_time,
        may_be_a_price: !is_short
            && counted.is_none()
            && words.iter().all(|word| has("rate std standard", word)),
        amount: counted.filter(|word| has(AMOUNTS, word)),
    })
}

/// An efficiency as a share.
pub(super) fn share(cell: &Cell<'_>, marks: Marks) -> Option<f64> {
    let percent = cell.value.text().and_then(|text| text.strip_suffix('%'));
    let bare = percent.map(|text| cell.with(crate::cells::sheet::Value::of_text(text)));
    let number = marks.number(bare.as_ref().unwrap_or(cell)).ok()??;
    Some(if percent.is_some() || number > LARGEST_SHARE { number / 100.0 } else { number })
        .filter(|&share| share > 0.0 && share <= LARGEST_SHARE)
}

/// Takes back the guesses that the rest of the table does not bear out, so that no time is counted twice.
pub(super) fn settle(table: &mut Table<'_>) {
    let rows = || table.body().iter().take(1000);
    let fits = |column: &Column, fits: fn(&Cell<'_>) -> bool| {
        let cells = rows()
            .filter(|row| {
                row.has(column.index) && row.cells.len() > 1 && row.cells != table.head().cells
            })
            .map(|row| table.cell(row, column));
        // A total or a row of units may stand among them.
        let (all, unfit) = (cells.clone().count(), cells.filter(|cell| !fits(cell)).count());
        all > 0 && unfit <= all / 10
    };
    let is_positive =
        |cell: &Cell<'_>| cell.value.is_numeric() && Marks::default().number(cell) != Ok(Some(0.0));
    let timed = |role| table.column(role).into_iter();
    let counts_cycles = timed(Role::PerPiece).chain(timed(Role::Rate)).any(|column| {
        says(&column.header, CYCLES) && !vocabulary::speaks_of_pieces(&column.header)
    });
    let counts = |row: &Row, column: &Column| {
        row.has(column.index)
            && Marks::default().number(&table.sheet.cell(row, column.index)) != Ok(Some(0.0))
    };
    let is_timed = |row: &Row| {
        timed(Role::Duration).chain(timed(Role::PerPiece)).any(|times| counts(row, times))
    };
    let is_added =
        timed(Role::Rate).any(|rate| rows().any(|row| counts(row, rate) && is_timed(row)));
    let verdict = |column: &Column| match column.role.filter(|_| !column.is_given())? {
        _ if !rows().any(|row| row.has(column.index))
            && matches!(column.role, Some(Role::Rate | Role::PerCycle | Role::Efficiency)) =>
        {
            Some(None)
        }
        Role::Rate => rows()
            .all(|row| !counts(row, column) || is_timed(row))
            .then_some(None)
            .filter(|_| table.has(Role::Duration) || table.has(Role::PerPiece)),
        Role::PerCycle if table.has(Role::PerPiece) && !counts_cycles => {
            Some(Some("a time for each piece may allow for it already"))
        }
        Role::PerCycle if !counts_cycles => Some(None),
        Role::PerCycle if !fits(column, is_positive) => {
            Some(Some("not all its cells are numbers above 0"))
        }
        Role::Efficiency if !fits(column, |cell| share(cell, Marks::default()).is_some()) => {
            Some(Some("not all its cells are shares such as 0.85 or 85%"))
        }
        _ => None,
    };
    let verdicts: Vec<_> = table.columns.iter().map(verdict).collect();
    let quantity = table.column(Role::Quantity).map(|column| column.header.clone());
    for (column, verdict) in table.columns.iter_mut().zip(verdicts) {
        if let Some((doubt, role)) = verdict.and_then(|doubt| Some((doubt, column.role.take()?))) {
            column.doubt = doubt.map(|why| {
                format!(
                    "is ignored, since {why}; to use it give --column \"{role}={}\"",
                    column.header
                )
            });
        } else if column.measure == Measure::Rate
            && column.role == Some(Role::Rate)
            && !column.is_given()
            && let Some(rate) = header(&column.header)
        {
            let is_unlike = |amount: &String| {
                quantity.as_ref().is_some_and(|quantity| !words(quantity).contains(amount))
            };
            let doubts = [
                (rate.may_be_a_price, "is taken to count pieces, though it may be a price"),
                (
                    rate.amount.as_ref().is_some_and(is_unlike),
                    "does not count pieces, and the quantity is taken to be in the same unit",
                ),
                (is_added, "gives a time that is added to that of the rows which have one"),
            ];
            column.doubt = doubts.into_iter().find(|doubt| doubt.0).map(|(_, what)| {
                format!("{what}; if that is right, give --column \"rate={}\"", column.header)
            });
        }
    }
}
