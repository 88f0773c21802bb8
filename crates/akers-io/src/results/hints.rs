//! What a change to the shop would gain.

use akers_model::{Analysis, Instance, Schedule};

/// Most shops have nobody to hand work to, and are not analysed.
pub(super) fn hints(instance: &Instance, schedule: &Schedule) -> Vec<String> {
    let may_gain = instance.has_people()
        && instance
            .operations_left()
            .any(|(_, one)| instance.is_staffed(one) && !one.has_handover());
    if may_gain { Analysis::new(instance, schedule).hints() } else { Vec::new() }
}
