//! Deadlines and pins that are known to be within reach.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use akers_model::Instance;
use akers_solver::Status;
use anyhow::{Result, ensure};
use fastrand::Rng;

use super::baseline;
use super::compare::{limited, on_one_thread};
use super::generate::{Features, workshop};
use super::hours::DAY;
use super::plant::{Plan, Plant};
use crate::bench::measure::{Seeds, checked, duration, row, table, target};

const ORDERS: usize = 1000;
const SECONDS: f64 = 5.0;

/// How many orders have each.
#[derive(Clone, Copy)]
pub(super) struct Demands {
    pub(super) deadlines: usize,
    pub(super) pins: usize,
}

const MIXES: [Demands; 3] = [
    Demands { deadlines: 100, pins: 0 },
    Demands { deadlines: 0, pins: 100 },
    Demands { deadlines: 150, pins: 150 },
];

impl Demands {
    /// Gives random orders a deadline a day after their end in `witness`, and pins one operation
    /// of others to its start there.
    pub(super) fn impose(self, mut plant: Plant, witness: &Plan, seed: u64) -> Plant {
        let mut rng = Rng::with_seed(seed);
        let mut orders: Vec<_> = plant.orders.iter_mut().zip(witness).collect();
        rng.shuffle(&mut orders);
        let mut orders = orders.into_iter();
        for (order, bookings) in orders.by_ref().take(self.deadlines) {
            order.deadline = Some(order.ready(bookings) + DAY);
        }
        for (order, bookings) in orders.take(self.pins) {
            let step = rng.usize(..bookings.len());
            order.operations[step].pin = Some(bookings[step].start);
        }
        plant
    }
}

/// What a search with a schedule has reached.
struct Found {
    value: f64,
    /// When it first reported a schedule, or else when it returned.
    first_seconds: f64,
}

fn search(instance: &Instance, seed: u64) -> Result<Option<Found>> {
    let (started, first) = (Instant::now(), Arc::new(OnceLock::new()));
    let reported = Arc::clone(&first);
    let options = limited(SECONDS, seed).on_progress(move |progress| {
        if progress.value().is_some() {
            reported.get_or_init(|| started.elapsed());
        }
    });
    let solution = on_one_thread(instance, &options)?;
    let first_seconds = first.get_or_init(|| started.elapsed()).as_secs_f64();
    ensure!(solution.status() != Status::Infeasible, "{} has a schedule", instance.name());
    let found = |_| Ok(Found { value: checked(instance, &solution)?, first_seconds });
    solution.schedule().map(found).transpose()
}

pub(in crate::bench) fn run(seeds: &Seeds) -> Result<()> {
    table(
        &format!("Deadlines and pins that can be met, with {SECONDS} s on one thread"),
        "plant | deadlines | pins | seed | first schedule | weighted tardiness | that of the witness",
    );
    let mut failures = 0;
    for features in [Features::PLAIN, Features::BOTH] {
        for (demands, seed) in
            MIXES.into_iter().flat_map(|mix| seeds.clone().map(move |seed| (mix, seed)))
        {
            let plant = workshop(ORDERS, features, seed);
            let witness = baseline::first_plan(&plant);
            let plant = demands.impose(plant, &witness, seed);
            let (known, found) = (plant.checked(&witness)?, search(&plant.instance()?, seed)?);
            failures += u32::from(found.as_ref().is_none_or(|found| found.first_seconds > SECONDS));
            let cells = found.map_or("none | none".into(), |found| {
                format!("{} | {}", duration(found.first_seconds), found.value)
            });
            let Demands { deadlines, pins } = demands;
            row!("{} | {deadlines} | {pins} | {seed} | {cells} | {known}", plant.name);
        }
    }
    target(&format!("Runs with no schedule within {SECONDS} s"), failures.into(), 0.0..=0.0);
    Ok(())
}
