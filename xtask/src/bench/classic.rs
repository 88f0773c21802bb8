//! The classic job shops, against their best known makespans.

use std::path::Path;

use anyhow::Result;

use super::measure::{Seeds, mean, row, table, target};
use super::sets::{Reached, mean_gap, numbered, reader, set};

pub(super) fn small(folder: &Path, seeds: &Seeds) -> Result<()> {
    let sets = [
        (
            "ft06 and ft10",
            numbered(|n| format!("standard/ft{n:02}"), [6, 10].into_iter()),
            10.0,
            0.0,
        ),
        ("la01 to la40", numbered(|n| format!("standard/la{n:02}"), 1..=40), 5.0, 0.15),
    ];
    for (title, names, seconds, wanted) in sets {
        let all = set(title, names.iter().map(reader(folder)?), seconds, seeds)?;
        target("Mean gap in %", mean_gap(&all), 0.0..=wanted);
    }
    Ok(())
}

pub(super) fn taillard(folder: &Path, seeds: &Seeds) -> Result<()> {
    let names = numbered(|n| format!("standard/ta{n:02}"), 1..=50);
    let all = set("ta01 to ta50", names.iter().map(reader(folder)?), 30.0, seeds)?;
    let shortfall =
        |all: &[Reached]| mean(&all.iter().map(|one| one.shortfall).collect::<Vec<_>>());
    table("By size", "instances | above the best known | bound below it | proved");
    for (first, ten) in (1..).step_by(10).zip(all.chunks(10)) {
        let proved = ten.iter().filter(|one| one.proof.is_some()).count();
        row!(
            "ta{first:02} to ta{} | {:.2}% | {:.2}% | {proved}",
            first + 9,
            mean_gap(ten),
            shortfall(ten)
        );
    }
    target("Mean gap in %", mean_gap(&all), f64::NEG_INFINITY..=0.4);
    target("The bound below the best known in %, mean", shortfall(&all), 0.0..=3.0);
    Ok(())
}
