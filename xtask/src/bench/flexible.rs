//! Shops with a choice of machines.

use std::path::Path;

use akers_io::{Family, Routes};
use anyhow::Result;

use super::measure::{Seeds, duration, row, table, target, whole_command};
use super::sets::{mean_gap, numbered, reader, set, unproved};
use super::shops;

/// For a target that names no time, in seconds.
const TIME_TO_PROVE: f64 = 120.0;

pub(super) fn public(folder: &Path, seeds: &Seeds) -> Result<()> {
    let read = reader(folder)?;
    let hurink = |kind: &str| {
        let shops = ["ft06", "ft10", "ft20"]
            .map(String::from)
            .into_iter()
            .chain(numbered(|n| format!("la{n:02}"), 1..=40));
        shops.map(|shop| format!("hurink-{kind}data/{shop}_{kind}data.fjs")).collect()
    };
    let barnes =
        [("mt10", "c1"), ("setb4", "c9"), ("seti5", "c12")].into_iter().flat_map(|(shop, own)| {
            [own, "cc", "x", "xx", "xxx", "xy", "xyz"]
                .map(|copies| format!("barnes/{shop}{copies}.fjs"))
        });
    let sets = [
        ("Brandimarte", numbered(|n| format!("brandimarte/mk{n:02}.fjs"), 1..=10), 10.0, 0.45),
        ("Barnes", barnes.collect(), 10.0, 0.1),
        ("Hurink e", hurink("e"), 5.0, 0.3),
        ("Hurink r", hurink("r"), 5.0, 0.3),
        ("Hurink v", hurink("v"), 5.0, 0.3),
        ("Dauzère-Pérès", numbered(|n| format!("dauzere/dpp{n:02}a.fjs"), 1..=18), 30.0, 1.0),
        ("Behnke", numbered(|n| format!("behnke/behnke{n}.fjs"), (5..=60).step_by(5)), 30.0, 1.5),
    ];
    let mut small = numbered(|n| format!("kacem/kacem{n}.fjs"), 1..=4);
    small.extend(numbered(|n| format!("fattahi/fattahi{n}.fjs"), 1..=18));
    let all = set("Kacem and Fattahi", small.iter().map(&read), TIME_TO_PROVE, seeds)?;
    target("Not proved", unproved(&all), 0.0..=0.0);
    for (title, names, seconds, wanted) in sets {
        let all = set(title, names.iter().map(&read), seconds, seeds)?;
        target(&format!("Mean gap in %, {title}"), mean_gap(&all), f64::NEG_INFINITY..=wanted);
    }
    Ok(())
}

pub(super) fn among_holes(folder: &Path, seeds: &Seeds) -> Result<()> {
    let names = numbered(|n| format!("holes/FFCR{n:02}.json"), 1..=8);
    let all = set("Lunardi, with holes", names.iter().map(reader(folder)?), 5.0, seeds)?;
    target("Mean gap in %", mean_gap(&all), 0.0..=0.0);
    Ok(())
}

pub(super) fn large() -> Result<()> {
    table(
        "100,000 resumable operations with five alternatives each, on shifts: the whole `akers solve`",
        "shop | objective | options | time | memory",
    );
    let (mut slowest, mut peak) = (0.0_f64, 0.0_f64);
    for (jobs, machines, objective) in [(5000, 20, "Makespan"), (1000, 100, "TotalTardiness")] {
        let family = Family::new(jobs, machines, machines).routes(Routes::Shuffled).alternatives(5);
        let document =
            shops::with_due_dates(&shops::on_shifts(&family.generate(1)?)?, objective, 8.0)?;
        for options in ["", "--time-limit 1"] {
            let (seconds, memory) = whole_command(&document, options)?;
            row!(
                "{jobs} × {machines} | {objective} | {options} | {} | {memory:.0} MB",
                duration(seconds)
            );
            (slowest, peak) = (slowest.max(seconds), peak.max(memory));
        }
    }
    target("Most seconds", slowest, 0.0..=3.0);
    target("Most MB", peak, 0.0..=500.0);
    Ok(())
}
