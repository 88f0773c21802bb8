//! The limit on the repeating holes that a shop's operations meet.

use akers_availability::NoFit;

use crate::{Calendar, Instance, InstanceError, Time, Work};

/// So many holes an operation are not counted, so that sheer size is never refused.
const FREE: usize = 10;

/// Runs each job alone, so that absurd calendars are refused here and not deep in a search.
pub(crate) fn validate(instance: &Instance) -> Result<(), InstanceError> {
    if !instance.calendars().any(Calendar::repeats) {
        return Ok(());
    }
    let limit = Calendar::MOST_HOLES_MET;
    let (mut allowance, mut ready) = (limit, Time::ZERO);
    for (id, operation) in instance.all_work() {
        if id.index() == 0 || id.maintenance().is_some() {
            ready = instance.release_of(id, operation);
        }
        let from = std::mem::replace(&mut ready, Time::NEVER).max(operation.release());
        for alternative in operation.alternatives() {
            let calendar = instance.calendar_of(operation, alternative.machine());
            match end_within(calendar, from, operation.work_of(alternative), &mut allowance) {
                Ok(end) => ready = ready.min(operation.after_wait(end)),
                Err(NoFit::Never) => {}
                Err(_) => {
                    let label = instance.label(id);
                    let what = || {
                        format!("takes the work beyond the limit of {limit} repeating holes met")
                    };
                    return Err(match id.maintenance() {
                        Some(maintenance) => InstanceError::Maintenance {
                            maintenance,
                            field: "duration",
                            label,
                            what: what(),
                        },
                        None => InstanceError::TooManyHoles { operation: id, label, limit },
                    });
                }
            }
        }
        // A solver finds this at once, and says that there is no schedule.
        if ready == Time::NEVER {
            break;
        }
    }
    Ok(())
}

/// The earliest end of `work`, with the repeating holes that it meets taken off `allowance`.
pub(crate) fn end_within(
    calendar: &Calendar,
    ready: Time,
    work: Work,
    allowance: &mut usize,
) -> Result<Time, NoFit> {
    let end = calendar.earliest_end(ready, work)?;
    if calendar.repeats() {
        let holes = calendar.holes_after(ready).map_while(Result::ok);
        let met = holes.take_while(|hole| hole.start() < end).count();
        *allowance = allowance.checked_sub(met.saturating_sub(FREE)).ok_or(NoFit::BeyondLimit)?;
    }
    Ok(end)
}
