//! How many units of each resource are held, over time.

use akers_model::{Instance, Schedule, Time};

/// For each resource, the periods in which some of its units are held, with how many.
pub(crate) fn loads(instance: &Instance, schedule: &Schedule) -> Vec<Vec<((Time, Time), u64)>> {
    let mut changes = vec![Vec::new(); instance.resources().len()];
    let operations = instance
        .operations()
        .filter_map(|(id, operation)| Some((operation, schedule.placement(id)?)));
    let tasks =
        instance.maintenance().iter().map(|task| task.operation()).zip(schedule.maintenance());
    for (operation, placed) in operations.chain(tasks) {
        for need in operation.needs() {
            let units = i64::from(need.units());
            changes[need.resource().index()]
                .extend([(placed.start(), units), (placed.end(), -units)]);
        }
    }
    changes.into_iter().map(periods).collect()
}

fn periods(mut changes: Vec<(Time, i64)>) -> Vec<((Time, Time), u64)> {
    changes.sort_unstable();
    let (mut periods, mut since, mut held) = (Vec::new(), Time::ZERO, 0);
    for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
        let (now, change) = (at_once[0].0, at_once.iter().map(|(_, units)| units).sum::<i64>());
        if change != 0 {
            periods.extend(
                u64::try_from(held).ok().filter(|&held| held > 0).map(|held| ((since, now), held)),
            );
            (since, held) = (now, held + change);
        }
    }
    periods
}
