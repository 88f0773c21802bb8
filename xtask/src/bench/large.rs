//! Large shops: thousands of orders with due dates, and the largest public instances.

use std::fs::File;
use std::path::{Path, PathBuf};

use akers_io::{Document, Source, check_saved};
use akers_model::Interruption;
use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use serde_json::{Value, json};

use super::measure::{Seeds, geometric_mean, row, searched, table, target};
use super::sets::reached;
use crate::release::RELEASES;
use crate::shell::{self, call, cargo};

const LAST_RELEASE: &str = RELEASES[RELEASES.len() - 1];
const ORDERS: usize = 2000;
const MACHINES: usize = 20;
const STEPS: usize = 5;
const LEAST_RATIO: f64 = 0.1;
const DAY: u64 = 24 * 60;
/// Two shifts on five days are open for this share of the week.
const OPEN: f64 = 80.0 / 168.0;

/// A name, the share of the mean load's span over which due dates are spread, and whether orders
/// have weights and releases.
const BOOKS: [(&str, f64, bool, bool); 5] = [
    ("tight", 0.9, false, false),
    ("even", 1.0, false, false),
    ("loose", 1.1, false, false),
    ("even, weighted", 1.0, true, false),
    ("weighted, released 3 to 8 days ahead", 1.05, true, true),
];

/// Da Col and Teppan's, each with its best known makespan and the gap that is wanted.
const PUBLIC: [(&str, f64, f64); 3] = [
    ("tai_100_100_1", 76_926.0, 4.0),
    ("tai_100_1000_1", 533_080.0, 2.0),
    ("dct-long-100-10000-1", 600_000.0, 25.0),
];

fn book(
    (name, spread, has_weights, has_releases): (&str, f64, bool, bool),
    seed: u64,
) -> Result<Document> {
    let mut rng = Rng::with_seed(seed);
    let span = spread * (ORDERS * STEPS * 50 / MACHINES) as f64 / OPEN;
    let mut machines: Vec<_> = (1..=MACHINES).map(|number| format!("M{number}")).collect();
    let listed: Vec<_> =
        machines.iter().map(|name| json!({ "name": name, "calendar": "shifts" })).collect();
    let order = |number: usize| {
        rng.shuffle(&mut machines);
        let steps: Vec<_> = machines[..STEPS].iter().map(|name| (name, rng.u64(1..=99))).collect();
        let work: u64 = steps.iter().map(|(_, length)| length).sum();
        let due = 6 * 60 + 2 * work + rng.u64(..span as u64);
        json!({
            "name": format!("O{number}"),
            "operations": steps,
            "due": due,
            "weight": if has_weights { [1, 2, 2, 2, 4][rng.usize(..5)] } else { 1 },
            "release": if has_releases { due.saturating_sub(rng.u64(3 * DAY..8 * DAY)) } else { 0 },
        })
    };
    let shift = |from, to| json!({ "days": "Mon-Fri", "from": from, "to": to });
    let fields = json!({
        "name": name,
        "objective": "TotalTardiness",
        "clock": { "origin": "2026-01-05", "zone": "Europe/Paris", "unit": "Minutes" },
        "calendars": [{ "name": "shifts", "open": [shift("6:00", "14:00"), shift("14:00", "22:00")] }],
        "machines": listed,
        "jobs": (1..=ORDERS).map(order).collect::<Vec<_>>(),
    });
    let document =
        Source::from_text("orders.json", fields.to_string()).documents().swap_remove(0)?;
    Ok(document.with_interruption(Interruption::Resumable))
}

/// The command of the last release, built on first use.
pub(super) fn last_release() -> Result<PathBuf> {
    let folder = shell::target().join(LAST_RELEASE);
    let (archive, program) = (folder.join("source.tar"), folder.join("target/release/akers"));
    if !program.exists() {
        std::fs::create_dir_all(&folder)?;
        shell::run(call("git", &format!("archive {} -o", LAST_RELEASE)).arg(&archive))?;
        shell::run(call("tar", "-xf source.tar").current_dir(&folder))?;
        let mut build = cargo("build --release --locked --package akers --target-dir target");
        shell::run(build.current_dir(&folder))?;
    }
    Ok(program)
}

/// A book that neither makes late tells nothing, and one that only Akers clears must not settle a
/// geometric mean by itself.
fn ratio(value: f64, before: f64) -> Option<f64> {
    (value > 0.0 || before > 0.0).then(|| (value / before).max(LEAST_RATIO))
}

pub(super) fn orders(seeds: &Seeds) -> Result<()> {
    let (release, file) = (last_release()?, tempfile::NamedTempFile::new()?);
    table(
        "2,000 orders of five operations on two shifts: tardiness in minutes after 10 s",
        &format!("due dates | Akers | its bound | {} | ratio", LAST_RELEASE),
    );
    let mut ratios = Vec::new();
    for (kind, seed) in seeds.clone().flat_map(|seed| BOOKS.map(|kind| (kind, seed))) {
        let document = book(kind, seed)?;
        let instance = document.instance()?;
        std::fs::write(&file, document.to_json())?;
        let mut command = call(&release, "solve - --time-limit 10 --threads 2 --format json");
        let line = shell::read(command.stdin(File::open(&file)?))?;
        let verdict = check_saved(&instance, &Source::from_text("result", &line))?;
        ensure!(verdict.violations().is_empty(), "{}", verdict.violations()[0]);
        let before = serde_json::from_str::<Value>(&line)?["value"].as_f64().context("no value")?;
        let (value, bound) = searched(&instance, 10.0, &(seed..=seed))?[0];
        let ratio = ratio(value, before);
        let shown = ratio.map_or("none".into(), |ratio| format!("{ratio:.2}"));
        row!("{} | {value} | {bound} | {before} | {shown}", kind.0);
        ratios.extend(ratio);
    }
    target("Akers / the last release, geometric mean", geometric_mean(&ratios), 0.0..=1.0);
    Ok(())
}

pub(super) fn public(folder: &Path, seeds: &Seeds) -> Result<()> {
    for (name, best, wanted) in PUBLIC {
        let reached =
            reached(&akers_io::read(folder.join("large").join(name))?, best, 20.0, seeds)?;
        let proof = reached.proof.map(|seconds| format!(", proved in {seconds:.1} s"));
        let what = format!(
            "{name} in 20 s reaches {:?}{}. Above {best} in %",
            reached.values,
            proof.unwrap_or_default()
        );
        target(&what, reached.gap, f64::NEG_INFINITY..=wanted);
    }
    Ok(())
}

#[test]
fn a_tie_at_zero_is_no_gain() {
    assert_eq!(ratio(0.0, 0.0), None);
    assert_eq!(ratio(0.0, 8.0), Some(LEAST_RATIO));
    assert_eq!(ratio(4.0, 8.0), Some(0.5));
    assert_eq!(ratio(4.0, 0.0), Some(f64::INFINITY));
}
