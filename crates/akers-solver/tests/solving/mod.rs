//! Solving, with the checker run on every schedule.

// Each test program uses a part of it.
#![allow(dead_code)]

use akers_model::{Instance, Schedule, Time, check};
use akers_solver::{Options, Solution, solve};

/// Solves, and holds the schedule to the checker and to its stated value.
#[track_caller]
pub(crate) fn solved(instance: &Instance, options: &Options) -> Solution {
    let solution = solve(instance, options).unwrap();
    if let Some(schedule) = solution.schedule() {
        assert_valid(instance, schedule);
        assert_eq!(Some(schedule.value(instance)), solution.value());
    }
    solution
}

#[track_caller]
pub(crate) fn assert_valid(instance: &Instance, schedule: &Schedule) {
    assert_eq!(check(instance, schedule), []);
    for (id, operation) in instance.operations() {
        let gains_nothing =
            operation.interruption().alpha().as_f64() == 1.0 && operation.start().is_none();
        assert!(!(gains_nothing && schedule.placement(id).unwrap().is_interrupted()));
    }
}

/// The value of the objective, and then of each tie-break.
pub(crate) fn values(instance: &Instance, solution: &Solution) -> Option<Vec<Time>> {
    Some([vec![solution.value()?], solution.schedule()?.tie_breaks(instance)].concat())
}
