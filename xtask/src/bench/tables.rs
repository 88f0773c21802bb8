//! Reading large tables, beside the last release.

use std::fmt::Write;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Result, ensure};

use super::large::last_release;
use super::measure::{duration, median, once, row, table, target};
use crate::shell;

pub(super) fn run() -> Result<()> {
    let (folder, programs) =
        (tempfile::tempdir()?, [shell::target().join("release/akers"), last_release()?]);
    let mut text = String::from(
        "Order,Step,Operation,Machine,Quantity,Setup (min),Time per piece (min),Release,Due,Customer,Status\n",
    );
    for index in 0..100_000 {
        let (job, step) = (index / 5, index % 5 + 1);
        let name = ["Saw", "Turn", "Mill", "Drill", "Paint"][step - 1];
        let (machine, pieces, day) = (index * 7 % 40, job % 90 + 1, job % 27 + 2);
        writeln!(
            text,
            "W-{job},{step}0,{name},Cell {machine},{pieces},{},1.{},2026-02-01,2026-02-{day:02},C{},Open",
            index % 30,
            index % 7,
            job % 50
        )?;
    }
    let files = ["orders.csv", "orders.xlsx"].map(|name| (name, folder.path().join(name)));
    std::fs::write(&files[0].1, text)?;
    // The last release writes the workbook, since it cannot read the newer columns.
    shell::run(shell::call(&programs[1], "convert").arg(&files[0].1).arg("-o").arg(&files[1].1))?;
    table("Reading 100,000 rows", "file | Akers | last release | ratio");
    let mut worst = 0.0_f64;
    for (name, file) in files {
        let mut times: [Vec<f64>; 2] = Default::default();
        for _ in 0..7 {
            for (own, program) in times.iter_mut().zip(&programs) {
                own.push(convert(program, &file)?);
            }
        }
        let [now, before] = times.map(median);
        row!("{name} | {} | {} | {:.2}", duration(now), duration(before), now / before);
        worst = worst.max(now / before);
    }
    target("Akers / the last release, the greater", worst, 0.0..=1.2);
    Ok(())
}

fn convert(program: &Path, file: &Path) -> Result<f64> {
    let mut command = shell::call(program, "convert --to json");
    let (status, seconds) =
        once(|| command.arg(file).stdout(Stdio::null()).stderr(Stdio::null()).status());
    ensure!(status?.success(), "{} could not read the table", program.display());
    Ok(seconds)
}
