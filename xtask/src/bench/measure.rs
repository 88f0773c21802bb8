//! Timing, memory, and the printing of figures.

use std::hint::black_box;
use std::ops::RangeInclusive;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use akers_io::Document;
use akers_model::{Instance, check};
use akers_solver::{Options, Solution, solve};
use anyhow::{Context, Result, ensure};

use crate::shell;

pub(super) type Seeds = RangeInclusive<u64>;

/// Prints a row of a Markdown table.
macro_rules! row {
    ($($format:tt)*) => { println!("| {} |", format!($($format)*)) };
}
pub(super) use row;

pub(super) fn table(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n|---|{}", "--:|".repeat(columns.matches('|').count()));
}

/// Prints a figure beside the range that it should lie in.
pub(super) fn target(what: &str, figure: f64, wanted: RangeInclusive<f64>) {
    let limit = if wanted.end().is_finite() {
        format!("at most {}", wanted.end())
    } else {
        format!("at least {}", wanted.start())
    };
    println!(
        "\n{what}: {figure:.2} (target: {limit}; {})",
        if wanted.contains(&figure) { "met" } else { "MISSED" }
    );
}

pub(super) fn duration(seconds: f64) -> String {
    let (size, unit) = [(1e-6, "µs"), (1e-3, "ms")]
        .into_iter()
        .find(|(size, _)| seconds < 999.5 * size)
        .unwrap_or((1.0, "s"));
    format!("{:.*} {unit}", usize::from(seconds / size < 10.0), seconds / size)
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn geometric_mean(values: &[f64]) -> f64 {
    mean(&values.iter().map(|value| value.ln()).collect::<Vec<_>>()).exp()
}

pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub(super) fn once<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (black_box(work()), started.elapsed().as_secs_f64())
}

/// The median time of up to 25 runs within about a third of a second.
pub(super) fn timed<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let (result, first) = once(&mut work);
    let repeats = ((0.3 / first) as usize).min(24);
    (result, median((0..repeats).map(|_| once(&mut work).1).chain([first]).collect()))
}

/// The value of a solution whose schedule passes the checker.
pub(super) fn checked(instance: &Instance, solution: &Solution) -> Result<f64> {
    let schedule =
        solution.schedule().with_context(|| format!("no schedule for {}", instance.name()))?;
    let violations = check(instance, schedule);
    ensure!(violations.is_empty(), "{}: {}", instance.name(), violations[0]);
    Ok(instance.units_of_value(schedule.value(instance)))
}

/// The proved optimum, and the time it takes.
pub(super) fn exact(instance: &Instance) -> Result<(f64, f64)> {
    let (solution, seconds) = timed(|| solve(instance, &Options::default()));
    let solution = solution?;
    ensure!(solution.value() == Some(solution.lower_bound()), "{} was not proved", instance.name());
    Ok((checked(instance, &solution)?, seconds))
}

/// The value and the bound that each seed reaches in this many seconds.
pub(super) fn searched(
    instance: &Instance,
    seconds: f64,
    seeds: &Seeds,
) -> Result<Vec<(f64, f64)>> {
    let options = Options::default().time_limit(Duration::from_secs_f64(seconds));
    let search = |seed| {
        let solution = solve(instance, &options.clone().seed(seed))?;
        Ok((checked(instance, &solution)?, instance.units_of_value(solution.lower_bound())))
    };
    seeds.clone().map(search).collect()
}

/// A silent call of the release build.
pub(super) fn akers(arguments: &str) -> Command {
    let mut command = shell::call(shell::target().join("release/akers"), arguments);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

/// The seconds and the MB that `akers solve` takes on a RON file of `document`.
pub(super) fn whole_command(document: &Document, options: &str) -> Result<(f64, f64)> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, document.to_ron())?;
    let command = || {
        let mut command = akers(format!("solve --format json {options}").trim_end());
        command.arg(file.path());
        command
    };
    let (status, seconds) = once(|| command().status());
    ensure!(status?.success(), "akers solve failed");
    Ok((seconds, peak_memory(&mut command())?))
}

/// The most memory that a command holds, in MB, sampled from Linux's high-water mark as it runs.
pub(super) fn peak_memory(command: &mut Command) -> Result<f64> {
    let (mut child, mut peak) = (command.spawn()?, f64::NAN);
    loop {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kibibytes = status
            .split_once("VmHWM:")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<f64>().ok());
        peak = kibibytes.map_or(peak, |kibibytes| kibibytes * 1024.0 / 1e6);
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "{command:?} ended with {status}");
            return Ok(peak);
        }
        std::thread::sleep(Duration::from_micros(200));
    }
}
