//! What repeating calendars cost.

use akers_io::{Document, Source};
use akers_model::Time;
use akers_solver::{Options, solve};
use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::measure::{checked, duration, median, once, row, table, target};
use super::shops::{edited, items, on_shifts};

/// With operations of a working day or so, these fill ten years.
const OPERATIONS: usize = 2500;

pub(super) fn run() -> Result<()> {
    let plain = akers_io::Family::new(2, OPERATIONS, 10).generate(1)?;
    // Each duration is a whole number of quarter hours, and so exact in every unit.
    let in_unit = |unit: &str, per_hour: f64| {
        edited(&on_shifts(&plain)?, |fields| {
            fields["clock"]["unit"] = json!(unit);
            for operation in items(fields, "jobs").flat_map(|job| items(job, "operations")) {
                operation[1] = json!(
                    (operation[1].as_f64().unwrap_or_default() * 0.6).ceil() / 4.0 * per_hour
                );
            }
        })
    };
    let (seconds, hours) = (in_unit("Seconds", 3600.0)?, in_unit("Hours", 1.0)?);
    let instance = seconds.instance()?;
    let horizon = solve(&instance, &Options::default())?.value().unwrap_or_default();
    let holes = instance.machines()[0]
        .calendar()
        .holes_after(Time::ZERO)
        .flatten()
        .take_while(|hole| hole.start() < horizon * 1.2);
    let holes: Value = holes
        .map(|hole| json!({ "start": hole.start().as_f64().max(0.0), "end": hole.end().as_f64() }))
        .collect();
    let listed = edited(&seconds, |fields| {
        items(fields, "machines")
            .for_each(|machine| *machine = json!({ "name": machine["name"], "unavailable": holes }))
    })?;

    // The same hours again, as a rota of two weeks whose seasons change every year.
    let dated = edited(&seconds, |fields| {
        let weeks = "2026-01-05 to 2026-01-09, 2026-01-12 to 2026-01-16";
        let seasons =
            (2026..2040).flat_map(|year| [(year, "8:00", "12:00"), (year, "13:00", "17:00")]);
        let shift = |(year, from, to)| {
            let until = if year < 2039 { year } else { 9999 };
            json!({ "days": weeks, "from": from, "to": to, "every": "14d", "since": format!("{year}-01-01"), "until": format!("{until}-12-31") })
        };
        fields["calendars"][0]["open"] = seasons.map(shift).collect();
    })?;

    let years = horizon.as_f64() / 31_557_600.0;
    table(
        &format!(
            "Two jobs of {OPERATIONS} resumable operations on 10 machines, {years:.1} years of shifts in Paris"
        ),
        "form | reading | solving",
    );
    let forms = [
        ("shifts, in hours", hours),
        ("shifts, in seconds", seconds),
        ("the same holes listed", listed),
        ("a rota with seasons", dated),
    ];
    let [hours, seconds, listed, dated] = compare(&forms, horizon)?;
    target(
        "Seconds / hours, reading and solving",
        (seconds[0] + seconds[1]) / (hours[0] + hours[1]),
        0.0..=1.05,
    );
    target("Shifts / listed, solving", seconds[1] / listed[1], 0.0..=1.5);
    target("Rota / weekly shifts, solving", dated[1] / seconds[1], 0.0..=1.05);
    Ok(())
}

/// The median times to read and to solve each form, taken by turns and always from a fresh read.
fn compare(forms: &[(&str, Document); 4], optimum: Time) -> Result<[[f64; 2]; 4]> {
    let sources =
        forms.each_ref().map(|(name, document)| Source::from_text(*name, document.to_ron()));
    let mut times: [[Vec<f64>; 2]; 4] = Default::default();
    for _ in 0..31 {
        for (source, [reading, solving]) in sources.iter().zip(&mut times) {
            let (instance, read) = once(|| source.instance());
            let instance = instance?;
            let (solution, solved) = once(|| solve(&instance, &Options::default()));
            let solution = solution?;
            checked(&instance, &solution)?;
            ensure!(solution.value() == Some(optimum), "the forms of one calendar disagree");
            reading.push(read);
            solving.push(solved);
        }
    }
    let medians = times.map(|form| form.map(median));
    forms.iter().zip(medians).for_each(|((name, _), [reading, solving])| {
        row!("{name} | {} | {}", duration(reading), duration(solving))
    });
    Ok(medians)
}
