//! Akers beside IBM's CP Optimizer, on the sizes that its free edition accepts.

use std::time::Duration;

use akers_solver::{Options, Status, solve};
use anyhow::Result;

use super::cpsat::race;
use super::measure::{checked, duration, once, row, table};
use super::peers::{Answer, CP_OPTIMIZER, CP_SAT};
use super::shops::{self, KINDS};

const SECONDS: f64 = 10.0;

pub(super) fn run() -> Result<()> {
    let ratio = race(CP_OPTIMIZER, &[10, 30], &KINDS, |document| Ok(document.clone()))?;
    println!("\nCP Optimizer / Akers: {ratio:.0}");
    table(
        &format!("10 × 10 with holes: the value after {SECONDS} s, and the time to any proof"),
        "objective | kind | Akers | CP Optimizer | CP-SAT",
    );
    let objectives = ["Makespan", "TotalTardiness"];
    for (objective, kind) in objectives.into_iter().flat_map(|one| KINDS.map(|kind| (one, kind))) {
        let plain = shops::square(10, 10, 1)?.with_random_holes(1)?.with_interruption(kind);
        let document = shops::with_due_dates(&plain, objective, 1.3)?;
        let (instance, limit) = (document.instance()?, Duration::from_secs_f64(SECONDS));
        let (solution, seconds) = once(|| solve(&instance, &Options::default().time_limit(limit)));
        let solution = solution?;
        let value = checked(&instance, &solution)?;
        let theirs = |answer: Answer| {
            answer.agrees(&document, value, solution.lower_bound().as_f64())?;
            let proof = answer.proved.then(|| format!(" in {}", duration(answer.seconds)));
            anyhow::Ok(answer.shown() + &proof.unwrap_or_default())
        };
        let is_proved = solution.status() == Status::Optimal;
        row!(
            "{objective} | {kind} | {value}{} | {} | {}",
            if is_proved { format!(", proved in {}", duration(seconds)) } else { String::new() },
            theirs(CP_OPTIMIZER.solve(&document, SECONDS)?)?,
            theirs(CP_SAT.solve(&document, SECONDS)?)?
        );
    }
    Ok(())
}
