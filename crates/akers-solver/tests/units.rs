//! The answer does not depend on the unit of time, and rounding proves nothing false.

mod support;

use akers_model::{Calendar, Instance, Job, Objective, Operation, Time, check};
use akers_solver::{Method, Options, Solution, Status, lower_bound, pareto_front, solve};
use fastrand::Rng;
use support::rounded::{self, IRRATIONAL, assert_close, with_deadlines};
use support::{DIVISORS, Features, cases};

#[track_caller]
fn solved(instance: &Instance, options: &Options) -> Solution {
    let solution = solve(instance, options).unwrap();
    solution.schedule().inspect(|schedule| assert_eq!(check(instance, schedule), []));
    solution
}

/// The methods that can model the instance.
fn methods(instance: &Instance) -> impl Iterator<Item = Options> {
    let all = [Method::Improved, Method::Temporized, Method::Classical]
        .map(|method| Options::default().method(method));
    all.into_iter().filter(|options| {
        solve(instance, options).err().is_none_or(|error| {
            let error = error.to_string();
            !error.contains("cannot model") && !error.contains("needs one or two jobs")
        })
    })
}

#[test]
fn the_optimum_is_the_same_in_any_unit() {
    for case in cases(11, 640, 2, 8).chain(cases(12, 640, 4, 4)) {
        let whole = case.in_steps_of(1.0);
        let expected = solved(&whole, &Options::default());
        assert!(matches!(expected.status(), Status::Optimal | Status::Infeasible), "{case:?}");
        for divisor in DIVISORS[2..].iter().map(|&divisor| divisor as f64) {
            let solution = solved(&case.in_steps_of(1.0 / divisor), &Options::default());
            assert_eq!(solution.status(), expected.status(), "{case:?}");
            let factor = if whole.objective() == Objective::TardyJobs { 1.0 } else { divisor };
            assert_close(solution.value().map(|value| value * factor), expected.value());
        }
    }
}

#[test]
fn a_search_that_proves_nothing_is_the_same_in_any_unit() {
    let mut unproved = 0;
    for (index, case) in cases(13, 80, 14, 14).enumerate().step_by(3) {
        assert!(!Features::nth(index).redo);
        let ends = |divisor: f64| {
            let solution =
                solved(&case.in_steps_of(1.0 / divisor), &Options::default().iterations(300));
            let ends = solution.schedule().into_iter().flat_map(|schedule| schedule.job_ends());
            (
                solution.status(),
                ends.map(|end| (end.as_f64() * divisor).round()).collect::<Vec<_>>(),
            )
        };
        let whole = ends(1.0);
        assert_eq!(ends(7.0), whole, "case {index}");
        unproved += usize::from(whole.0 == Status::Feasible);
    }
    assert!(unproved > 5, "{unproved}");
}

#[test]
fn deadlines_at_a_schedules_own_ends_change_nothing() {
    let steps =
        [1.0 / 3.0, 1.0 / 60.0, 1.0, IRRATIONAL[0], IRRATIONAL[1], IRRATIONAL[2], 1.0 / 7.0];
    let all = cases(14, 320, 1, 9).chain(cases(15, 1920, 2, 9)).chain(cases(16, 960, 4, 4));
    for (case, step) in all.zip(steps.into_iter().cycle()) {
        let instance = case.in_steps_of(step);
        let free = solved(&instance, &Options::default());
        let Some(schedule) = free.schedule() else { continue };
        let tight = with_deadlines(&instance, schedule);
        assert_eq!(check(&tight, schedule), [], "{step} {case:?}");
        for options in methods(&tight) {
            let solution = solved(&tight, &options);
            assert_eq!(
                (solution.status(), solution.value()),
                (Status::Optimal, free.value()),
                "{step} {case:?}"
            );
        }
        assert!(Some(lower_bound(&tight, &Options::default()).unwrap().value()) <= free.value());
    }
}

#[test]
fn with_irrational_lengths_each_method_agrees_with_the_checker() {
    let all = cases(17, 1920, 2, 5).chain(cases(18, 640, 3, 3));
    let mut rounding = 0;
    for (case, step) in all.zip(IRRATIONAL.into_iter().cycle()) {
        let instance = case.in_steps_of(step);
        let optimum = rounded::optimum(&instance);
        for options in methods(&instance) {
            let solution = solved(&instance, &options);
            assert_eq!(
                (solution.value(), solution.lower_bound()),
                (optimum, optimum.unwrap_or(Time::NEVER)),
                "{step} {case:?}"
            );
        }
        assert!(
            lower_bound(&instance, &Options::default()).unwrap().value()
                <= optimum.unwrap_or(Time::NEVER)
        );
        if let Ok(front) = pareto_front(&instance, &Options::default()) {
            assert_eq!(front.points().is_empty(), optimum.is_none());
            (0..front.points().len()).for_each(|index| {
                assert_eq!(check(&instance, &front.schedule(index).unwrap()), [])
            });
        }
        rounding += usize::from(instance.ticks().grid().is_none());
    }
    assert!(rounding > 2000, "{rounding}");
}

#[test]
fn a_proof_needs_neither_whole_numbers_nor_a_due_date_for_every_job() {
    for (objective, divisor) in
        [(Objective::Makespan, 2.0), (Objective::MaxLateness, 1.0), (Objective::MaxLateness, 3.0)]
    {
        let (mut shop, mut rng) = (Instance::builder("9 x 9"), Rng::with_seed(1));
        let mut machines: Vec<_> =
            (0..9).map(|index| shop.machine(index.to_string(), Calendar::default())).collect();
        for index in 0..9 {
            rng.shuffle(&mut machines);
            let time = |count: i32| Time::new(f64::from(count) / divisor).unwrap();
            let job = Job::new(
                index.to_string(),
                machines.iter().map(|&machine| Operation::new(machine, time(rng.i32(1..100)))),
            );
            shop.job(if index > 0 { job.with_due(time(500 + 10 * index)) } else { job });
        }
        shop.objective(objective);
        let instance = shop.build().unwrap();
        let solution = solved(&instance, &Options::default());
        assert_eq!(solution.status(), Status::Optimal);
        assert!(
            lower_bound(&instance, &Options::default()).unwrap().value() < solution.lower_bound()
        );
    }
}
