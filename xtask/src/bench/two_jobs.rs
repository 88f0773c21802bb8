//! The exact solver by itself.

use akers_io::{Source, check_saved};
use akers_model::{Instance, Time};
use akers_network::{Limits, Network, Plane};
use anyhow::{Result, ensure};
use serde_json::Value;

use super::measure::{
    Seeds, akers, duration, exact, geometric_mean, peak_memory, row, table, target, timed,
};
use super::plot;
use super::shops::{self, FAMILIES};

const SIZES: [usize; 4] = [100, 1000, 10_000, 100_000];

/// The time to run each job alone through its calendars, in plain floating point with one binary
/// search an operation.
fn floor(instance: &Instance) -> Result<f64> {
    let holes_of = |machine: &akers_model::Machine| {
        machine
            .calendar()
            .holes_after(Time::ZERO)
            .flatten()
            .map(|hole| (hole.start().as_f64(), hole.end().as_f64(), hole.is_crossable()))
            .collect()
    };
    let holes: Vec<Vec<_>> = instance.machines().iter().map(holes_of).collect();
    let step = |operation: &akers_model::Operation| {
        (
            &holes[operation.machine().index()],
            operation.duration().as_f64(),
            1.0 - operation.interruption().alpha().as_f64(),
        )
    };
    let jobs: Vec<Vec<_>> =
        instance.jobs().iter().map(|job| job.operations().iter().map(step).collect()).collect();
    let run = |mut now: f64, &(holes, duration, kept): &(&Vec<(f64, f64, bool)>, f64, f64)| {
        let mut left = duration;
        for &(start, end, crossable) in &holes[holes.partition_point(|hole| hole.1 <= now)..] {
            if now + left <= start {
                break;
            }
            left = if crossable && now < start { left - kept * (start - now) } else { duration };
            now = end;
        }
        now + left
    };
    let (ends, seconds) =
        timed(|| [0, 1].map(|job| std::hint::black_box(&jobs[job]).iter().fold(0.0, run)));
    let real = Plane::new(instance)?.ends_alone()?;
    ensure!(
        (0..2).all(|job| (ends[job] - real[job].as_f64()).abs() < 1e-6),
        "the floor disagrees with the calendars"
    );
    Ok(seconds)
}

pub(super) fn pruning(seeds: &Seeds) -> Result<()> {
    for (operations, wanted) in [(1000, 0.5), (10_000, 0.2)] {
        table(
            &format!("Two jobs of {operations} mixed operations; geometric means over the seeds"),
            "family | solver | complete network | its vertices | floor | solver / complete | solver / floor",
        );
        let (mut to_complete, mut to_floor) = (Vec::new(), Vec::new());
        for family in FAMILIES {
            let mut figures: [Vec<f64>; 4] = Default::default();
            for seed in seeds.clone() {
                let instance = shops::mixed(family, operations, seed)?.instance()?;
                let (value, solver) = exact(&instance)?;
                let plane = Plane::new(&instance)?;
                let (network, complete) = timed(|| {
                    Network::complete_within(&plane, Limits::default().max_vertices(usize::MAX))
                });
                let network = network?;
                ensure!(
                    network.graph()[network.final_point()].date().as_f64() == value,
                    "pruning changed the optimum"
                );
                let measured =
                    [solver, complete, network.graph().node_count() as f64, floor(&instance)?];
                figures.iter_mut().zip(measured).for_each(|(all, one)| all.push(one));
            }
            let [solver, complete, vertices, floor] = figures.map(|all| geometric_mean(&all));
            row!(
                "{} | {} | {} | {vertices:.0} | {} | {:.3} | {:.0}",
                family.0,
                duration(solver),
                duration(complete),
                duration(floor),
                solver / complete,
                solver / floor
            );
            to_complete.push(solver / complete);
            to_floor.push(solver / floor);
        }
        target("Solver / complete network", geometric_mean(&to_complete), 0.0..=wanted);
        if operations == 10_000 {
            target("Solver / floor", geometric_mean(&to_floor), 0.0..=30.0);
            target("The same on three machines", to_floor[0], 0.0..=300.0);
        }
    }
    Ok(())
}

pub(super) fn growth() -> Result<()> {
    table(
        "Solving time, and the peak memory of the whole `akers solve`, by operations a job",
        "family | 100 | 1,000 | 10,000 | 100,000",
    );
    let (file, mut curves, mut peak) = (tempfile::NamedTempFile::new()?, Vec::new(), 0.0_f64);
    for family in FAMILIES {
        let (mut cells, mut curve) = (Vec::new(), Vec::new());
        for operations in SIZES {
            // Ten times the size takes a hundred times as long.
            if curve.last().is_some_and(|&(_, seconds)| seconds > 0.5) {
                cells.push("not run".to_owned());
                continue;
            }
            let document = shops::mixed(family, operations, 1)?;
            std::fs::write(&file, document.to_ron())?;
            let results = tempfile::NamedTempFile::new()?;
            let memory = peak_memory(
                akers("solve --format json").arg(file.path()).stdout(results.reopen()?),
            )?;
            let (instance, line) = (document.instance()?, std::fs::read_to_string(&results)?);
            let verdict = check_saved(&instance, &Source::from_text("result", &line))?;
            ensure!(verdict.violations().is_empty(), "{}", verdict.violations()[0]);
            // The largest take too long to solve again, and one run times them well enough.
            let result: Value = serde_json::from_str(&line)?;
            let seconds = if operations < 100_000 {
                exact(&instance)?.1
            } else {
                result["seconds"].as_f64().unwrap_or(f64::NAN)
            };
            peak = if operations == 10_000 { peak.max(memory) } else { peak };
            let note = if result["status"] == "optimal" { "" } else { ", stopped at the cap" };
            cells.push(format!("{}, {memory:.0} MB{note}", duration(seconds)));
            curve.extend(note.is_empty().then_some((operations as f64, seconds)));
        }
        row!("{} | {}", family.0, cells.join(" | "));
        curves.push((family.0, curve));
    }
    target("Most MB at 10,000 operations", peak, 0.0..=500.0);
    std::fs::write("docs/img/growth.svg", plot::log_log(&curves))?;

    table(
        "Ten times the holes, at 10,000 operations a job",
        "family | as generated | nine in ten never met | each cut into ten, spread evenly",
    );
    for family in FAMILIES {
        let document = shops::mixed(family, 10_000, 1)?;
        let (value, base) = exact(&document.instance()?)?;
        let copies = |step: f64, share: f64| {
            move |start: f64, length: f64| {
                (0..10).map(move |copy| (start + f64::from(copy) * step, length * share))
            }
        };
        let (same, unmet) = exact(&shops::with_holes(&document, copies(3.0 * value, 1.0))?)?;
        ensure!(same == value, "holes that are never met changed the optimum");
        let (_, dense) = exact(&shops::with_holes(&document, copies(50.0, 0.1))?)?;
        row!("{} | {} | × {:.2} | × {:.2}", family.0, duration(base), unmet / base, dense / base);
    }
    Ok(())
}
