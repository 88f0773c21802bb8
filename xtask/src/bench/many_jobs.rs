//! The search by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use akers_model::{Instance, Objective};
use akers_solver::{Options, Status, solve};
use anyhow::Result;

use super::measure::{Seeds, checked, duration, once, row, table, target, whole_command};
use super::shops::{self, KINDS};

pub(super) fn pace(seeds: &Seeds) -> Result<()> {
    table(
        "Thousands of moves a second on two threads",
        "shop | no holes | non-preemptive | resumable",
    );
    let mut overrun = 0.0_f64;
    for (jobs, machines) in [(15, 15), (20, 20), (30, 20)] {
        let plain = shops::square(jobs, machines, 1)?;
        let [rigid, resumable] =
            KINDS.map(|kind| plain.clone().with_interruption(kind).with_random_holes(1));
        let mut cells = Vec::new();
        for document in [plain, rigid?, resumable?] {
            let (moves, seconds) = moves_in_a_second(&document.instance()?)?;
            cells.push(format!("{:.0}", moves / seconds / 1e3));
            overrun = overrun.max(seconds - 1.0);
        }
        row!("{jobs} × {machines} | {}", cells.join(" | "));
    }
    target("Most ms over a time limit of 1 s", overrun * 1e3, 0.0..=50.0);
    let instance = shops::square(20, 20, 1)?.instance()?;
    let (solution, seconds) = once(|| solve(&instance, &Options::default()));
    checked(&instance, &solution?)?;
    println!("\nWith no options, 20 × 20 takes {}.", duration(seconds));
    proofs(seeds)?;
    large()
}

fn moves_in_a_second(instance: &Instance) -> Result<(f64, f64)> {
    let moves = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&moves);
    let options = Options::default()
        .time_limit(Duration::from_secs(1))
        .on_progress(move |progress| counter.store(progress.iterations(), Relaxed));
    let (solution, seconds) = once(|| solve(instance, &options));
    checked(instance, &solution?)?;
    Ok((moves.load(Relaxed) as f64, seconds))
}

fn proofs(seeds: &Seeds) -> Result<()> {
    table(
        "6 × 6 shops with holes and mixed operations, with no options",
        "objective | proved | slowest",
    );
    for objective in Objective::ALL {
        let (mut proved, mut slowest, count) = (0, 0.0_f64, seeds.end() * 10);
        for seed in 1..=count {
            let document =
                shops::square(6, 6, seed)?.with_random_holes(seed)?.with_mixed_interruptions(seed);
            let instance = shops::with_due_dates(&document, objective.name(), 1.3)?.instance()?;
            let (solution, seconds) = once(|| solve(&instance, &Options::default()));
            let solution = solution?;
            checked(&instance, &solution)?;
            proved += usize::from(solution.status() == Status::Optimal);
            slowest = slowest.max(seconds);
        }
        row!("{objective} | {proved} of {count} | {}", duration(slowest));
    }
    Ok(())
}

fn large() -> Result<()> {
    table(
        "100,000 resumable operations on shifts: the whole `akers solve --time-limit 1`",
        "shop | objective | time | memory | gap to the bound",
    );
    let (mut slowest, mut peak) = (0.0_f64, 0.0_f64);
    for (jobs, machines, objective) in
        [(5000, 20, "Makespan"), (1000, 100, "Makespan"), (1000, 100, "TotalTardiness")]
    {
        let document = shops::with_due_dates(
            &shops::on_shifts(&shops::square(jobs, machines, 1)?)?,
            objective,
            8.0,
        )?;
        let (seconds, memory) = whole_command(&document, "--time-limit 1")?;
        let instance = document.instance()?;
        let solution = solve(&instance, &Options::default().time_limit(Duration::from_secs(1)))?;
        let gap =
            1.0 - instance.units_of_value(solution.lower_bound()) / checked(&instance, &solution)?;
        row!(
            "{jobs} × {machines} | {objective} | {} | {memory:.0} MB | {:.1}%",
            duration(seconds),
            gap * 100.0
        );
        (slowest, peak) = (slowest.max(seconds), peak.max(memory));
    }
    target("Most seconds", slowest, 0.0..=2.0);
    target("Most MB", peak, 0.0..=1000.0);
    Ok(())
}
