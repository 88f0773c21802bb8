//! What it costs to add a crew or a tool that is seldom or never short.

use akers_io::Document;
use akers_model::{Schedule, check};
use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::SECONDS;
use super::compare::{Ratios, limited, on_one_thread, value_after};
use super::generate::{Features, workshop};
use super::hours::Hours;
use super::plant::{Crew, Plant};
use crate::bench::measure::{Seeds, checked, row, table, target};
use crate::bench::shops;

pub(in crate::bench) fn run(seeds: &Seeds) -> Result<()> {
    one_short(seeds)?;
    idle_jig(seeds)
}

fn one_short(seeds: &Seeds) -> Result<()> {
    table(
        &format!(
            "A crew that is one short of the machines: weighted tardiness in minutes after {SECONDS} s on one thread"
        ),
        "orders | seed | with the crew | without | ratio",
    );
    let mut ratios = Ratios::default();
    for orders in [400, 2000] {
        for seed in seeds.clone() {
            let plant = workshop(orders, Features::PLAIN, seed);
            let without = value_after(SECONDS, &plant.instance()?, seed)?;
            let with = value_after(SECONDS, &with_crew(plant).instance()?, seed)?;
            row!("{orders} | {seed} | {}", ratios.add(with, without));
        }
    }
    target("With the crew / without, the largest", ratios.largest(), 0.0..=1.15);
    Ok(())
}

/// Every operation needs one of a crew that is always there, and one short of the machines.
pub(super) fn with_crew(mut plant: Plant) -> Plant {
    plant.crews = vec![Crew { size: plant.machines.len() as u8 - 1, hours: Hours::Always }];
    let operations = plant.orders.iter_mut().flat_map(|order| &mut order.operations);
    operations.for_each(|operation| operation.crew = Some(0));
    plant
}

fn idle_jig(seeds: &Seeds) -> Result<()> {
    table(
        &format!("A jig that holds nothing up: the value after {SECONDS} s on one thread"),
        "shop | seed | with the jig | without | ratio",
    );
    let mut ratios = Ratios::default();
    for seed in seeds.clone() {
        let classic = shops::square(30, 15, seed)?;
        let dated = shops::with_due_dates(&classic, "TotalTardiness", 1.5)?;
        for (name, shop) in [("30 × 15, makespan", classic), ("30 × 15, weighted tardiness", dated)]
        {
            let instance = shop.instance()?;
            let solution = on_one_thread(&instance, &limited(SECONDS, seed))?;
            let without = checked(&instance, &solution)?;
            let schedule = solution.schedule().context("no schedule")?;
            let instance = with_jig(&shop, schedule)?.instance()?;
            ensure!(check(&instance, schedule).is_empty(), "the jig holds work up");
            row!(
                "{name} | {seed} | {}",
                ratios.add(value_after(SECONDS, &instance, seed)?, without)
            );
        }
    }
    target("With the jig / without, geometric mean", ratios.geometric_mean(0.0), 0.0..=1.02);
    Ok(())
}

/// The operations that start first and last in `schedule` share the jig.
fn with_jig(shop: &Document, schedule: &Schedule) -> Result<Document> {
    let starts = schedule.placements().map(|(id, placement)| (placement.start(), id));
    let users = starts.clone().min().into_iter().chain(starts.max());
    shops::edited(shop, |fields| {
        fields["resources"] = json!([{ "name": "Jig" }]);
        for (_, id) in users {
            shops::add_need(&mut fields["jobs"][id.job()]["operations"][id.index()], "Jig");
        }
    })
}
