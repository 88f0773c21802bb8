//! Workshops of every size: against the baseline, and to a first plan.

use anyhow::Result;

use super::compare::{Ratios, value_after};
use super::generate::{Features, workshop};
use super::{SECONDS, baseline};
use crate::bench::measure::{Seeds, duration, row, table, target, whole_command};

const LEAST_RATIO: f64 = 0.25;

pub(in crate::bench) fn beside_baseline(seeds: &Seeds) -> Result<()> {
    table(
        &format!("Plants: weighted tardiness in minutes after {SECONDS} s on one thread"),
        "plant | seed | the baseline's first plan | Akers | the baseline | ratio",
    );
    let mut ratios = Ratios::default();
    for orders in [100, 400, 2000] {
        for features in Features::ALL {
            for seed in seeds.clone() {
                let plant = workshop(orders, features, seed);
                let first = plant.checked(&baseline::first_plan(&plant))?;
                let theirs = plant.checked(&baseline::timed(&plant, SECONDS, seed))?;
                let ours = value_after(SECONDS, &plant.instance()?, seed)?;
                row!("{} | {seed} | {first} | {}", plant.name, ratios.add(ours, theirs));
            }
        }
    }
    target("Akers / the baseline, the largest", ratios.largest(), 0.0..=1.0);
    target(
        &format!("Their geometric mean, with none counted as less than {LEAST_RATIO}"),
        ratios.geometric_mean(LEAST_RATIO),
        0.0..=0.65,
    );
    Ok(())
}

pub(in crate::bench) fn huge(seeds: &Seeds) -> Result<()> {
    table(
        "20,000 orders with set-ups and crews: the whole `akers solve --time-limit 1`",
        "seed | time | memory",
    );
    let (mut slowest, mut peak) = (0.0_f64, 0.0_f64);
    for seed in seeds.clone() {
        let document = workshop(20_000, Features::BOTH, seed).document()?;
        let (seconds, memory) = whole_command(&document, "--time-limit 1")?;
        row!("{seed} | {} | {memory:.0} MB", duration(seconds));
        (slowest, peak) = (slowest.max(seconds), peak.max(memory));
    }
    target("Most seconds", slowest, 0.0..=3.0);
    target("Most MB", peak, 0.0..=500.0);
    Ok(())
}
