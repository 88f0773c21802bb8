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
    ];
    let [hours, seconds, listed] = compare(&forms, horizon)?;
    target(
        "Seconds / hours, reading and solving",
        (seconds[0] + seconds[1]) / (hours[0] + hours[1]),
        0.0..=1.05,
    );
    target("Shifts / listed, solving", seconds[1] / listed[1], 0.0..=1.5);
    Ok(())
}

/// The median times to read and to solve each form, taken by turns and always from a fresh read.
fn compare(forms: &[(&str, Document); 3], optimum: Time) -> Result<[[f64; 2]; 3]> {
    let sources =
        forms.each_ref().map(|(name, document)| Source::from_text(*name, document.to_ron()));
    let mut times: [[Vec<f64>; 2]; 3] = Default::default();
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
