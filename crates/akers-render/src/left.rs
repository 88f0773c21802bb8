//! The parts of a plan that are still to be done.

use akers_model::{Instance, Maintenance, Placement, Schedule, Staff};

/// The maintenance that is left, each with its placement and who does it.
pub(crate) fn tasks<'a>(
    instance: &'a Instance,
    schedule: &'a Schedule,
) -> impl Iterator<Item = (&'a Maintenance, &'a Placement, Option<&'a Staff>)> {
    instance.maintenance_left().filter_map(|(position, task)| {
        Some((task, schedule.maintenance().get(position)?, schedule.maintenance_staff(position)))
    })
}
