//! Sets of public instances against their best known values.

use std::path::Path;
use std::time::Duration;

use akers_io::{BestKnown, Source};
use akers_model::Instance;
use akers_solver::{Options, Status, solve};
use anyhow::{Context, Result, ensure};

use super::measure::{Seeds, checked, duration, mean, once, row, table};
use super::shops;

pub(super) fn numbered(
    name: impl Fn(usize) -> String,
    numbers: impl Iterator<Item = usize>,
) -> Vec<String> {
    numbers.map(name).collect()
}

/// What the seeds reach on one instance.
pub(super) struct Reached {
    pub(super) values: Vec<f64>,
    /// The mean, in % above the best known value.
    pub(super) gap: f64,
    /// The mean of the lower bounds, in % below it.
    pub(super) shortfall: f64,
    /// The longest time to a proof, if every seed gives one.
    pub(super) proof: Option<f64>,
}

pub(super) fn reached(
    instance: &Instance,
    best: f64,
    seconds: f64,
    seeds: &Seeds,
) -> Result<Reached> {
    let (mut values, mut bounds, mut proof) = (Vec::new(), Vec::new(), Some(0.0_f64));
    for seed in seeds.clone() {
        let options = Options::default().time_limit(Duration::from_secs_f64(seconds)).seed(seed);
        let (solution, taken) = once(|| solve(instance, &options));
        let solution = solution?;
        values.push(checked(instance, &solution)?);
        bounds.push(instance.units_of_value(solution.lower_bound()));
        proof = proof
            .filter(|_| solution.status() == Status::Optimal)
            .map(|longest| longest.max(taken));
    }
    // A best known value is that of a schedule, so no true bound lies above it.
    ensure!(bounds.iter().all(|&bound| bound <= best), "{}: a bound above {best}", instance.name());
    let above = |all: &[f64]| (mean(all) / best - 1.0) * 100.0;
    Ok(Reached { gap: above(&values), shortfall: -above(&bounds), values, proof })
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
