//! Pinned starts, and the demands that are named where they cannot hold.

mod solving;
mod support;

use akers_model::{Calendar, Instance, Job, Operation, OperationId, Time};
use akers_solver::{Demand, Method, Options, Reason, SolveError, Status, lower_bound};
use fastrand::Rng;
use solving::{solved, values};
use support::floor::{floor_cases, pinned, serviced};
use support::rounded::IRRATIONAL;
use support::{cases, flexible_cases};

#[test]
fn small_shops_equal_the_brute_force() {
    let plain =
        cases(61, 1280, 2, 4).chain(cases(62, 640, 3, 2)).chain(flexible_cases(63, 640, 3, 2));
    let all = plain.chain(floor_cases(64, 1280, 3, 2)).chain(serviced(cases(65, 640, 2, 3), 2));
    let mut feasible = 0;
    for case in pinned(all) {
        let (instance, optima) = (case.instance(), case.optima());
        let solution = solved(&instance, &Options::default());
        let status = if optima.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!(
            (solution.status(), &values(&instance, &solution)),
            (status, &optima),
            "{case:?}"
        );
        let bound = lower_bound(&instance, &Options::default()).unwrap().value();
        assert!(optima.as_ref().is_none_or(|optima| bound <= optima[0]), "{case:?}");
        feasible += usize::from(optima.is_some());
    }
    assert!((1500..4000).contains(&feasible), "{feasible}");
}

#[test]
fn the_temporized_method_keeps_pins_too() {
    let (options, mut applied) = (Options::default().method(Method::Temporized), 0);
    for case in pinned(cases(66, 1280, 2, 4)) {
        let instance = case.instance();
        if !matches!(akers_solver::solve(&instance, &options), Err(SolveError::Network(_))) {
            assert_eq!(solved(&instance, &options).value(), case.optimum(), "{case:?}");
            applied += 1;
        }
    }
    assert!(applied > 100, "{applied}");
}

#[test]
fn pins_hold_to_the_last_digit_where_times_round() {
    let mut found = 0;
    for (case, step) in pinned(floor_cases(67, 640, 3, 2)).zip(IRRATIONAL.into_iter().cycle()) {
        let solution = solved(&case.in_steps_of(step), &Options::default());
        assert!(matches!(solution.status(), Status::Optimal | Status::Infeasible), "{case:?}");
        found += usize::from(solution.schedule().is_some());
    }
    assert!(found > 200, "{found}");
}

#[test]
fn what_is_named_conflicts_and_none_of_it_can_be_spared() {
    let mut named = 0;
    for case in pinned(pinned(cases(68, 1280, 3, 2)).chain(floor_cases(69, 1280, 4, 1))) {
        let reason = solved(&case.instance(), &Options::default()).reason();
        assert_ne!(reason, Some(Reason::NoOrder), "{case:?}");
        let Some(Reason::Conflict(conflict)) = reason else { continue };
        let has_schedule = |spared: Option<Demand>| {
            let is_kept =
                |demand| Some(demand) != spared && conflict.demands().any(|other| other == demand);
            let pin = |job, index| is_kept(Demand::Pin(OperationId::new(job, index)));
            case.keeping(|job| is_kept(Demand::Deadline(job)), pin).optimum().is_some()
        };
        assert!(
            !has_schedule(None) && conflict.demands().map(Some).all(has_schedule),
            "{conflict:?} {case:?}"
        );
        named += 1;
    }
    assert!(named > 100, "{named}");
}

#[test]
fn a_first_plan_leaves_room_for_many_pins() {
    let (mut rng, mut shop) = (Rng::with_seed(1), Instance::builder("booked"));
    let machines: Vec<_> =
        (0..5).map(|index| shop.machine(format!("M{index}"), Calendar::default())).collect();
    for job in 0..600 {
        let mut route: Vec<_> =
            (0..4).map(|_| Operation::new(machines[rng.usize(..5)], rng.i32(1..20))).collect();
        if job % 6 == 0 {
            route[2] = route[2].clone().with_start(Time::from(200 + 10 * job));
        }
        shop.job(Job::new(job.to_string(), route));
    }
    assert!(solved(&shop.build().unwrap(), &Options::default().iterations(0)).schedule().is_some());
}
