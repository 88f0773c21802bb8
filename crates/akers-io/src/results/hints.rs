//! What a change to the shop would gain.

use akers_model::{Analysis, Changes, Instance, Schedule};

/// Most shops have nobody to hand work to, and are not analysed.
pub(super) fn hints(
    instance: &Instance,
    schedule: &Schedule,
    changes: Option<&Changes>,
) -> Vec<String> {
    let may_gain = instance.has_people()
        && instance
            .operations_left()
            .any(|(_, one)| instance.is_staffed(one) && !one.has_handover());
    let now = changes.and_then(Changes::now).unwrap_or_default();
    if may_gain { Analysis::new(instance, schedule).taken_up_at(now).hints() } else { Vec::new() }
}
