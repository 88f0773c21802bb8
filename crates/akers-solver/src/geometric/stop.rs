//! When a pass through the plane is given up.

use std::cell::Cell;

use crate::control::Control;

/// About how many steps a network takes for each time that it asks whether to stop.
const STEPS_PER_QUESTION: usize = 4096;

/// The test for one pass. Its first `free_steps` are taken whatever the limits say.
pub(crate) fn stop_after(control: Control<'_>, free_steps: usize) -> impl Fn() -> bool {
    let steps = Cell::new(0_usize);
    move || {
        steps.set(steps.get().saturating_add(STEPS_PER_QUESTION));
        steps.get() > free_steps && (steps.get() > control.most_steps || control.should_stop())
    }
}
