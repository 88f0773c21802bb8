//! Weighted tardiness on classic shops, with due dates after Singer and Pinedo (1998).

use std::path::Path;

use akers_io::Source;
use akers_solver::{Options, solve};
use anyhow::Result;

use super::measure::{Seeds, checked, duration, mean, once, row, table, target};
use super::shops;

/// The best values that long runs have found.
const BEST_KNOWN: [(&str, f64); 8] = [
    ("abz5", 1403.0),
    ("abz6", 436.0),
    ("ft10", 1363.0),
    ("la16", 1169.0),
    ("la17", 899.0),
    ("la19", 948.0),
    ("orb01", 2568.0),
    ("orb03", 2111.0),
];

pub(super) fn run(folder: &Path, seeds: &Seeds) -> Result<()> {
    table(
        "Weighted tardiness with no options; means over the seeds",
        "instance | best known | found | bound / value | time",
    );
    let (mut gaps, mut shares) = (Vec::new(), Vec::new());
    for (name, best) in BEST_KNOWN {
        let document =
            Source::open(folder.join("standard").join(name))?.documents().swap_remove(0)?;
        let instance = shops::with_due_dates(&document, "TotalTardiness", 1.3)?.instance()?;
        let (mut values, mut bounds, mut times) = (Vec::new(), Vec::new(), Vec::new());
        for seed in seeds.clone() {
            let (solution, seconds) = once(|| solve(&instance, &Options::default().seed(seed)));
            let solution = solution?;
            values.push(checked(&instance, &solution)?);
            bounds.push(solution.lower_bound().as_f64());
            times.push(seconds);
        }
        let share = mean(&bounds) / mean(&values);
        row!("{name} | {best} | {values:?} | {share:.2} | {}", duration(mean(&times)));
        gaps.push((mean(&values) / best - 1.0) * 100.0);
        shares.push(share);
    }
    target("Mean gap in %", mean(&gaps), f64::NEG_INFINITY..=0.5);
    target("Bound / value, the least", shares.into_iter().fold(1.0, f64::min), 0.5..=f64::INFINITY);
    Ok(())
}
