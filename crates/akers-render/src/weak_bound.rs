//! What to say in place of a gap that would make a good plan look bad.

use akers_model::{Instance, Time};

use crate::words::display_value;

/// Whether `lower_bound` is under a tenth of a positive `value`, and so tells little about the plan.
pub fn is_weak_bound(value: Time, lower_bound: Time) -> bool {
    value > Time::ZERO && lower_bound * 10.0 < value
}

/// How `value` compares with that of planning by earliest due date, in words that may follow "is":
/// `62% less than planning by earliest due date, which gives 1234`.
pub fn display_gain(instance: &Instance, value: Time, by_due_date: Time) -> String {
    // Rounded down, so that no gain is overstated.
    let percent = ((by_due_date - value).as_f64() * 100.0 / by_due_date.as_f64()).floor();
    let comparison = if value == by_due_date {
        return "the same as planning by earliest due date gives".into();
    } else if value > by_due_date {
        "more".into()
    } else if percent >= 1.0 {
        format!("{percent}% less")
    } else {
        "slightly less".into()
    };
    let shown = display_value(instance, by_due_date);
    format!("{comparison} than planning by earliest due date, which gives {shown}")
}
