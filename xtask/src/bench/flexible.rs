//! Shops with a choice of machines.

use std::path::Path;
use std::time::Duration;

use akers_io::{BestKnown, Family, Routes, Source};
use akers_model::Instance;
use akers_solver::{Options, Status, solve};
use anyhow::{Context, Result};

use super::measure::{Seeds, checked, duration, mean, once, row, table, target, whole_command};
use super::shops;

/// For a target that names no time, in seconds.
const TIME_TO_PROVE: f64 = 120.0;

fn numbered(name: impl Fn(usize) -> String, numbers: impl Iterator<Item = usize>) -> Vec<String> {
    numbers.map(name).collect()
}

/// What the seeds reach on one instance.
pub(super) struct Reached {
    pub(super) values: Vec<f64>,
    /// The mean, in % above the best known value.
    pub(super) gap: f64,
    /// The longest time to a proof, if every seed gives one.
    pub(super) proof: Option<f64>,
}

pub(super) fn reached(
    instance: &Instance,
    best: f64,
    seconds: f64,
    seeds: &Seeds,
) -> Result<Reached> {
    let (mut values, mut proof) = (Vec::new(), Some(0.0_f64));
    for seed in seeds.clone() {
        let options = Options::default().time_limit(Duration::from_secs_f64(seconds)).seed(seed);
        let (solution, taken) = once(|| solve(instance, &options));
        let solution = solution?;
        values.push(checked(instance, &solution)?);
        proof = proof
            .filter(|_| solution.status() == Status::Optimal)
            .map(|longest| longest.max(taken));
    }
    Ok(Reached { gap: (mean(&values) / best - 1.0) * 100.0, values, proof })
}

/// Prints a set of instances, each with its best known value, and returns what they have reached.
pub(super) fn set(
    title: &str,
    instances: impl Iterator<Item = Result<(Instance, f64)>>,
    seconds: f64,
    seeds: &Seeds,
) -> Result<Vec<Reached>> {
    let title =
        format!("{title}, {seconds} s each; instances not listed reached the best known value");
    table(&title, "instance | best known | found | mean gap");
    let run = |entry: Result<(Instance, f64)>| {
        let (instance, best) = entry?;
        let reached = reached(&instance, best, seconds, seeds)?;
        if reached.gap != 0.0 {
            row!("{} | {best} | {:?} | {:.2}%", instance.name(), reached.values, reached.gap);
        }
        Ok(reached)
    };
    let all: Vec<_> = instances.map(run).collect::<Result<_>>()?;
    let proofs: Vec<_> = all.iter().filter_map(|one| one.proof).collect();
    let slowest = duration(proofs.iter().copied().fold(0.0, f64::max));
    println!("\nProved: {} of {}, the slowest in {slowest}.", proofs.len(), all.len());
    Ok(all)
}

pub(super) fn mean_gap(all: &[Reached]) -> f64 {
    mean(&all.iter().map(|one| one.gap).collect::<Vec<_>>())
}

pub(super) fn unproved(all: &[Reached]) -> f64 {
    all.iter().filter(|one| one.proof.is_none()).count() as f64
}

/// Reads instances of `folder` by their paths in it, each with its value in `best-known.csv`.
pub(super) fn reader(folder: &Path) -> Result<impl Fn(&String) -> Result<(Instance, f64)>> {
    let table = BestKnown::read(&Source::open(folder.join("best-known.csv"))?)?;
    Ok(move |name: &String| {
        let mut document = Source::open(folder.join(name))?.documents().swap_remove(0)?;
        if name.contains("FFCR") {
            // One of these has two jobs of the same name.
            document = shops::edited(&document, |fields| {
                shops::items(fields, "jobs").for_each(|job| job["name"] = ().into())
            })?;
        }
        let best = table
            .get(name, document.name())
            .with_context(|| format!("best-known.csv lacks {name}"))?;
        Ok((document.instance()?, best))
    })
}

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
