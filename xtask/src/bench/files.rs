//! Many small files, and very large ones.

use std::fs;
use std::path::Path;

use akers_io::{Family, Source};
use anyhow::{Result, ensure};

use super::measure::{akers, duration, median, once, peak_memory, row, table, target, timed};
use super::shops::{self, FAMILIES};

pub(super) fn run() -> Result<()> {
    folder()?;
    table(
        "Reading and validating, in nanoseconds an operation",
        "operations | RON | JSON | standard layout",
    );
    for operations in [10_000, 100_000, 1_000_000] {
        let document = Family::new(operations / 100, 100, 100).generate(1)?;
        let mut layout = format!("{} 100\n", operations / 100);
        for job in document.instance()?.jobs() {
            layout.extend(job.operations().iter().map(|operation| {
                format!("{} {} ", operation.machine().index(), operation.duration())
            }));
            layout.push('\n');
        }
        let mut cells = Vec::new();
        for source in [document.to_ron(), document.to_json(), layout]
            .map(|text| Source::from_text("large", text))
        {
            let (instance, seconds) = timed(|| source.instance());
            ensure!(instance?.operations().count() == operations, "operations were lost");
            cells.push(format!("{:.0}", seconds * 1e9 / operations as f64));
        }
        row!("{operations} | {}", cells.join(" | "));
    }
    Ok(())
}

fn folder() -> Result<()> {
    let (small, large) = (tempfile::tempdir()?, tempfile::tempdir()?);
    for seed in 0..20_000 {
        let text = shops::mixed(FAMILIES[0], 10, seed)?.to_ron();
        for folder in [&large, &small].into_iter().take(if seed < 2000 { 2 } else { 1 }) {
            fs::write(folder.path().join(format!("{seed:05}.ron")), &text)?;
        }
    }
    let solving = |threads: usize, format: &str, folder: &Path| {
        let mut command = akers(&format!("solve --format {format} --threads {threads}"));
        command.arg(folder);
        command
    };
    let runs = [(1, "table"), (2, "table"), (1, "json"), (2, "json")];
    let (mut reading, mut whole): (_, [Vec<f64>; 4]) = (Vec::new(), Default::default());
    for _ in 0..9 {
        let (read, seconds) = once(|| deserialise(large.path()));
        reading.push(read.map(|()| seconds)?);
        for (times, (threads, format)) in whole.iter_mut().zip(runs) {
            let (status, seconds) = once(|| solving(threads, format, large.path()).status());
            ensure!(status?.success(), "akers solve failed");
            times.push(seconds);
        }
    }
    let (reading, whole) = (median(reading), whole.map(median));
    table(
        "20,000 files of two jobs with 10 mixed operations each",
        "work | one thread | two threads",
    );
    row!("only reading and deserialising | {} | ", duration(reading));
    row!("`akers solve` | {} | {}", duration(whole[0]), duration(whole[1]));
    row!("`akers solve --format json` | {} | {}", duration(whole[2]), duration(whole[3]));
    target(
        "One thread / two threads, the lesser",
        (whole[0] / whole[1]).min(whole[2] / whole[3]),
        1.7..=f64::INFINITY,
    );
    target(
        "Whole run / only reading, one thread each, the greater",
        whole[0].max(whole[2]) / reading,
        0.0..=1.5,
    );
    let [few, many] =
        [&small, &large].map(|folder| peak_memory(&mut solving(2, "json", folder.path())));
    target("MB more for 20,000 files than for 2,000", many? - few?, f64::NEG_INFINITY..=20.0);
    Ok(())
}

fn deserialise(folder: &Path) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        std::hint::black_box(Source::open(entry?.path())?.documents().swap_remove(0)?);
    }
    Ok(())
}
