//! Changeovers so long that only campaigns of one family do well.

use akers_model::{Calendar, Claim, Instance, Job, Operation, SetupTable, Time, replay};
use anyhow::{Result, anyhow};

use super::compare::{Ratios, value_after};
use super::{SECONDS, foreman, generate};
use crate::bench::measure::{Seeds, row, table, target};

const TWO_MACHINE_SECONDS: f64 = 2.0;
const CHANGEOVER: u32 = 30;

pub(in crate::bench) fn run(seeds: &Seeds) -> Result<()> {
    lines(seeds)?;
    unlike_machines(seeds)
}

fn lines(seeds: &Seeds) -> Result<()> {
    table(
        &format!("Lines: weighted tardiness in minutes after {SECONDS} s on one thread"),
        "orders | seed | the foreman's best window in days | Akers | the foreman | ratio",
    );
    let mut ratios = Ratios::default();
    for orders in [400, 800, 1500] {
        for seed in seeds.clone() {
            let line = generate::line(orders, seed);
            let (plan, window) = foreman::best_plan(&line);
            let ours = value_after(SECONDS, &line.instance()?, seed)?;
            row!("{orders} | {seed} | {window} | {}", ratios.add(ours, line.checked(&plan)?));
        }
    }
    target("Akers / the foreman, the largest", ratios.largest(), 0.0..=1.0);
    Ok(())
}

fn unlike_machines(seeds: &Seeds) -> Result<()> {
    table(
        &format!(
            "200 jobs in five families on two machines: makespan after {TWO_MACHINE_SECONDS} s on one thread"
        ),
        "seed | Akers | each on its quicker machine, by family | ratio",
    );
    let instance = two_machines()?;
    let (rule, mut ratios) = (quicker_by_family(&instance)?, Ratios::default());
    for seed in seeds.clone() {
        row!("{seed} | {}", ratios.add(value_after(TWO_MACHINE_SECONDS, &instance, seed)?, rule));
    }
    target("Akers / that rule, the largest", ratios.largest(), 0.0..=1.0);
    Ok(())
}

fn two_machines() -> Result<Instance> {
    let mut shop = Instance::builder("two unlike machines");
    let table = shop.setups(SetupTable::new("families").with_default(CHANGEOVER));
    let [a, b] =
        ["A", "B"].map(|name| shop.machine_with_setups(name, Calendar::default(), table, None));
    for i in 0..200_u32 {
        let operation = Operation::new(a, 1 + 5 * i % 19).with_alternative(b, 1 + (3 * i + 5) % 19);
        shop.job(Job::new(format!("J{i}"), [operation]).with_family(format!("F{}", i % 5)));
    }
    Ok(shop.build()?)
}

/// The makespan when each job takes its quicker machine, and each machine one family after another.
fn quicker_by_family(instance: &Instance) -> Result<f64> {
    let mut work: Vec<_> = (instance.operations())
        .filter_map(|(id, operation)| {
            let quicker = operation.alternatives().min_by_key(|on| on.duration())?;
            Some((instance.jobs()[id.job()].family_of(operation), id, quicker))
        })
        .collect();
    work.sort_by_key(|&(family, ..)| family);
    let mut machines = vec![(Time::ZERO, None); instance.machines().len()];
    let claims = work.into_iter().map(|(family, id, on)| {
        let (free, set_for) = &mut machines[on.machine().index()];
        let changes = set_for.replace(family).is_some_and(|previous| previous != family);
        let start = *free + Time::from(if changes { CHANGEOVER } else { 0 });
        *free = start + on.duration();
        Claim::new(id, start).with_machine(on.machine())
    });
    let schedule = replay(instance, claims).map_err(|violations| anyhow!("{}", violations[0]))?;
    Ok(schedule.value(instance).as_f64())
}

#[test]
fn the_rule_for_two_machines_is_valid() {
    assert_eq!(quicker_by_family(&two_machines().unwrap()).unwrap(), 790.0);
}
