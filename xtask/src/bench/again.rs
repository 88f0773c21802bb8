//! Planning again after a breakdown, beside a cold start.

use std::time::Duration;

use akers_model::Earlier;
use akers_solver::{Options, solve, solve_again};
use anyhow::{Context, Result};
use serde_json::json;

use super::measure::{Seeds, checked, row, table, target};
use super::shops::{edited, on_shifts, square, with_due_dates};

/// The breakdown comes after this share of the plan, and lasts this many minutes.
const BREAKDOWN: (f64, u32) = (0.25, 480);

pub(super) fn run(seeds: &Seeds) -> Result<()> {
    table(
        "1,000 operations on shifts, planned for 30 s. One machine then fails for 8 hours",
        "shop | objective | first plan | again, 1 s | moved | cold start, 10 s",
    );
    let mut worse = 0;
    for (jobs, machines, objective) in
        [(50, 20, "Makespan"), (50, 20, "TotalTardiness"), (100, 10, "TotalTardiness")]
    {
        for seed in seeds.clone() {
            let within =
                |seconds| Options::default().time_limit(Duration::from_secs(seconds)).seed(seed);
            let document =
                with_due_dates(&on_shifts(&square(jobs, machines, seed)?)?, objective, 4.0)?;
            let before = document.instance()?;
            let first = solve(&before, &within(30))?;
            let plan = first.schedule().context("no first plan")?;
            let mut starts: Vec<_> = plan.placements().map(|(_, placed)| placed.start()).collect();
            starts.sort_unstable();
            let now = starts[(starts.len() as f64 * BREAKDOWN.0) as usize];
            let hole = json!([{ "start": before.units_of(now), "duration": BREAKDOWN.1, "crossable": false }]);
            let instance = edited(&document, |fields| fields["machines"][0]["unavailable"] = hole)?
                .instance()?;
            let earlier = Earlier::of(&instance, (&before, plan)).at(now)?;
            let (again, cold) =
                (solve_again(&earlier, &within(1))?, solve(earlier.remaining(), &within(10))?);
            let moved = earlier.changes(again.schedule().context("no new plan")?).moved().len();
            let [first, again, cold] = [
                checked(&before, &first)?,
                checked(&instance, &again)?,
                checked(earlier.remaining(), &cold)?,
            ];
            row!("{jobs} × {machines} | {objective} | {first} | {again} | {moved} | {cold}");
            worse += usize::from(again > cold);
        }
    }
    target("Runs in which planning again is worse", worse as f64, 0.0..=0.0);
    Ok(())
}
