//! The commands of a study: the paper's comparison of its methods, and what the bookkeeping costs.

use std::path::Path;
use std::process::Command;

use akers_batch::Study;
use anyhow::{Result, ensure};

use super::measure::{akers, duration, median, once, peak_memory, row, table, target};

const METHODS: [&str; 3] = ["temporized", "complete", "improved"];

fn call(folder: &Path, arguments: &str) -> Command {
    let mut command = akers(arguments);
    command.current_dir(folder);
    command
}

/// Its seconds.
fn run(folder: &Path, arguments: &str) -> Result<f64> {
    let (status, seconds) = once(|| call(folder, arguments).status());
    ensure!(status?.success(), "akers {arguments} failed");
    Ok(seconds)
}

pub(super) fn methods() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    run(
        folder,
        "generate --operations 100,1000 --machines 10 --holes 0,50,500 --interruption resumable --count 10 -o study",
    )?;
    for method in METHODS {
        run(folder, &format!("solve study --method {method} --stats --threads 1 --out {method}"))?;
    }
    let study = Study::of(METHODS.map(|method| folder.join(method)), None)?;
    ensure!(study.faults().is_empty(), "{}", study.faults().join("\n"));
    table(
        "Resumable operations on 10 machines; means of 10 shops",
        "shops | temporized vertices | complete vertices | improved vertices | temporized time | complete time | improved time",
    );
    for runs in study.rows().chunks(METHODS.len()) {
        let vertices = runs.iter().map(|run| format!("{:.0}", run.vertices.unwrap_or(f64::NAN)));
        let times = runs.iter().map(|run| duration(run.seconds.unwrap_or(f64::NAN)));
        row!("{} | {}", runs[0].group, vertices.chain(times).collect::<Vec<_>>().join(" | "));
    }
    Ok(())
}

pub(super) fn costs() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    run(folder, "generate --operations 10 --holes 1,2,3,4,5 --count 20000 -o study")?;
    let ratio = |_| {
        let solve = "solve study/holes=3 --threads 1 --format json";
        Ok(run(folder, &format!("{solve} --stats"))? / run(folder, solve)?)
    };
    let ratios = (0..9).map(ratio).collect::<Result<_>>()?;
    target("With --stats / without, on 20,000 files", median(ratios), 0.0..=1.05);

    run(folder, "solve study --stats --out results")?;
    // The first call waits for the disk to take all those results.
    run(folder, "summary results")?;
    for summary in ["summary results", "summary results --by folder --report study.html"] {
        target(
            &format!("Seconds of `{summary}` on 100,000 results"),
            run(folder, summary)?,
            0.0..=5.0,
        );
        target("Its MB", peak_memory(&mut call(folder, summary))?, 0.0..=200.0);
    }
    Ok(())
}
