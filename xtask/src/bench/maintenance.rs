//! Movable maintenance.

use std::path::Path;

use akers_io::Document;
use akers_model::Interruption;
use akers_network::{Limits, Network, Plane, Pruning};
use anyhow::Result;
use serde_json::{Value, json};

use super::cpsat;
use super::measure::{Seeds, duration, exact, row, table, target, whole_command};
use super::peers::CP_SAT;
use super::sets::{reader, set};
use super::shops::{self, FAMILIES, items};

const SLACK: u64 = 150;

/// Each hole becomes a task that may start up to `slack` later.
fn movable(document: &Document, slack: u64) -> Result<Document> {
    let task = |(number, hole): (usize, &mut Value)| {
        let [start, duration] =
            ["start", "duration"].map(|field| hole[field].as_u64().unwrap_or_default());
        json!({ "name": format!("T{number}"), "duration": duration, "release": start, "deadline": start + duration + slack })
    };
    shops::edited(document, |fields| {
        for machine in items(fields, "machines") {
            machine["maintenance"] = items(machine, "unavailable").enumerate().map(task).collect();
            machine["unavailable"] = json!([]);
        }
    })
}

pub(super) fn public(folder: &Path, seeds: &Seeds) -> Result<()> {
    let files = std::fs::read_dir(folder.join("maintenance"))?.flatten();
    let mut names: Vec<_> =
        files.map(|file| format!("maintenance/{}", file.file_name().display())).collect();
    names.sort();
    let all = set("Maintenance", names.iter().map(reader(folder)?), 5.0, seeds)?;
    target(
        "Instances above the best known",
        all.iter().filter(|one| one.gap > 0.0).count() as f64,
        0.0..=0.0,
    );
    Ok(())
}

pub(super) fn two_jobs() -> Result<()> {
    table(
        "Two jobs of 1,000 mixed operations, each hole a task that may start up to 150 later",
        "family | proved in | memory",
    );
    let (mut slowest, mut peak) = (0.0_f64, 0.0_f64);
    for family in FAMILIES {
        let document = movable(&shops::mixed(family, 1000, 1)?, SLACK)?;
        let ((_, seconds), (_, memory)) =
            (exact(&document.instance()?)?, whole_command(&document, "")?);
        row!("{} | {} | {memory:.0} MB", family.0, duration(seconds));
        (slowest, peak) = (slowest.max(seconds), peak.max(memory));
    }
    target("Most seconds", slowest, 0.0..=10.0);
    target("Most MB", peak, 0.0..=500.0);

    table(
        "As windows widen, for 300 operations: the most labels at one point with no bound on the value, and the time to a proof",
        &format!("slack | {}", FAMILIES.map(|family| family.0).join(" | ")),
    );
    for slack in [0, 50, 150, 400, 1000, 2000] {
        let cell = |family| -> Result<String> {
            let instance = movable(&shops::two_jobs(family, 300, 1)?, slack)?.instance()?;
            let labels =
                Network::pruned(&Plane::new(&instance)?, Pruning::default(), Limits::default())
                    .map_or("too many".into(), |network| network.most_labels().to_string());
            Ok(format!(
                "{labels}, {}",
                exact(&instance).map_or("not proved".into(), |(_, seconds)| duration(seconds))
            ))
        };
        row!(
            "{slack} | {}",
            FAMILIES.map(cell).into_iter().collect::<Result<Vec<_>>>()?.join(" | ")
        );
    }
    Ok(())
}

pub(super) fn beside_cpsat() -> Result<()> {
    let ratio = cpsat::race(CP_SAT, &cpsat::SIZES, &[Interruption::NonPreemptive], |document| {
        movable(document, SLACK)
    })?;
    target("CP-SAT / Akers", ratio, 100.0..=f64::INFINITY);
    Ok(())
}
