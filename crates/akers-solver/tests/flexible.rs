//! Shops with a choice of machines.

mod solving;
mod support;

use akers_model::{Calendar, Hole, Instance, Job, Objective, Operation, Time};
use akers_solver::{Method, Options, Status, Witness, lower_bound, minimise, pareto_front, solve};
use solving::solved;
use support::flexible_cases;
use support::rounded::{self, IRRATIONAL};

#[test]
fn small_shops_equal_the_brute_force_and_the_bound_stays_below() {
    let (mut by_group, mut infeasible) = (0, 0);
    let small = [(1, 5), (2, 4), (3, 2), (5, 1)];
    for case in small.into_iter().flat_map(|(jobs, most)| flexible_cases(41, 640, jobs, most)) {
        let (instance, optimum) = (case.instance(), case.optimum());
        let solution = solved(&instance, &Options::default());
        let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
        assert_eq!((solution.status(), solution.value()), (status, optimum), "{case:?}");
        let bound = lower_bound(&instance, &Options::default()).unwrap();
        assert!(bound.value() <= optimum.unwrap_or(Time::NEVER), "{case:?}");
        by_group += usize::from(matches!(bound.witness(), Witness::Group(_)));
        infeasible += usize::from(optimum.is_none());
    }
    assert!(by_group > 10 && infeasible > 30, "{by_group} {infeasible}");
}

#[test]
fn where_times_round_it_agrees_with_the_checker() {
    let all = flexible_cases(42, 320, 3, 2).chain(flexible_cases(43, 160, 5, 1));
    for (case, step) in all.zip(IRRATIONAL.into_iter().cycle()) {
        let instance = case.in_steps_of(step);
        let solution = solved(&instance, &Options::default());
        assert_eq!(solution.value(), rounded::optimum(&instance), "{step} {case:?}");
        // No digit to spare.
        let Some(schedule) = solution.schedule() else { continue };
        let tight = rounded::with_deadlines(&instance, schedule);
        assert_eq!(
            solved(&tight, &Options::default()).value(),
            solution.value(),
            "{step} {case:?}"
        );
    }
}

#[test]
fn a_search_moves_operations_between_machines_alike_on_any_number_of_threads() {
    let mut improved = 0;
    for case in flexible_cases(44, 160, 14, 14).step_by(7) {
        let (instance, options) = (case.instance(), Options::default().iterations(4000));
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solved(&instance, &options))
        };
        let (solution, first) = (on(1), solved(&instance, &options.clone().iterations(0)));
        assert_eq!(solution, on(3));
        improved += usize::from(solution.value() < first.value());
    }
    assert!(improved > 10, "{improved}");
}

/// A job of one operation for each duration, on any of as many lathes as there are calendars.
fn lathes(calendars: Vec<Calendar>, durations: &[i32], deadline: Option<i32>) -> Instance {
    let mut shop = Instance::builder("lathes");
    let lathes: Vec<_> = (1..)
        .zip(calendars)
        .map(|(number, calendar)| shop.machine(format!("Lathe {number}"), calendar))
        .collect();
    for (number, &duration) in (1..).zip(durations) {
        let first = Operation::new(lathes[0], duration);
        let turning = lathes[1..]
            .iter()
            .fold(first, |so_far, &lathe| so_far.with_alternative(lathe, duration));
        shop.job(
            deadline
                .into_iter()
                .fold(Job::new(format!("J{number}"), [turning]), Job::with_deadline),
        );
    }
    shop.build().unwrap()
}

fn closed(from: i32, to: impl Into<Time>) -> Calendar {
    Calendar::from_iter([Hole::new(from, to).unwrap()])
}

#[test]
fn the_bound_counts_a_groups_joint_open_time() {
    // By 12 the two have been open for 12 + 5, and by 13 for 13 + 6.
    let shop = lathes(vec![Calendar::default(), closed(2, 9)], &[2; 9], None);
    let bound = lower_bound(&shop, &Options::default()).unwrap();
    assert_eq!(bound.witness().display(&shop).to_string(), "the work for Lathe 1 or Lathe 2");
    assert_eq!(bound.value(), Time::from(13));

    // The jobs end at 2, 2, 4, 4, 6 and 6.
    let shop = lathes(vec![Calendar::default(); 2], &[2; 6], None);
    let shop = shop.with_objective(Objective::TotalCompletion).unwrap();
    assert_eq!(lower_bound(&shop, &Options::default()).unwrap().value(), Time::from(24));
}

#[test]
fn the_bound_reaches_the_load_when_a_trial_value_fits_exactly() {
    for count in 2..40 {
        let durations: Vec<_> = (0..2 * count).map(|index| 5 + index % 2 * 2).collect();
        let shop = lathes(vec![Calendar::default(); 2], &durations, None);
        assert_eq!(lower_bound(&shop, &Options::default()).unwrap().value(), Time::from(6 * count));
    }
}

#[test]
fn what_cannot_fit_says_so_without_a_search() {
    let reason = |shop: Instance| {
        let solution = solved(&shop, &Options::default().iterations(0));
        solution.reason().unwrap().display(&shop).to_string()
    };
    assert_eq!(
        reason(lathes(vec![closed(4, Time::NEVER), closed(0, Time::NEVER)], &[5], None)),
        "J1 operation 1 never fits on any of its machines, Lathe 1 or Lathe 2, from 0 on (NonPreemptive); on Lathe 1 it takes 5, and the machine's longest opening is 4; on Lathe 2 it takes 5, and the machine is never open"
    );
    let overloaded = reason(lathes(vec![Calendar::default(), closed(2, 9)], &[3; 6], Some(12)));
    assert_eq!(overloaded.matches("by its deadline of 12").count(), 6);
    assert_eq!(
        reason(lathes(vec![closed(7, Time::NEVER), closed(8, Time::NEVER)], &[3; 6], None)),
        "the work for Lathe 1 or Lathe 2 is more than fits in by the deadlines, or before closing for good"
    );
}

#[test]
fn identical_machines_do_not_multiply_a_proof() {
    // One lathe must take two, which no bound sees. There are 12! ways to rename the lathes.
    let durations: Vec<_> = (100..113).collect();
    let solution = solved(
        &lathes(vec![Calendar::default(); 12], &durations, None),
        &Options::default().iterations(20_000),
    );
    assert_eq!((solution.status(), solution.value()), (Status::Optimal, Some(Time::from(201))));
}

#[test]
fn the_first_schedule_gives_the_most_urgent_job_first_pick() {
    // Shortest first is best: the ends are 1, 2, 3 and 5, 7, 9.
    let shop = lathes(vec![Calendar::default(); 3], &[6, 1, 5, 2, 4, 3], None);
    let shop = shop.with_objective(Objective::TotalCompletion).unwrap();
    assert_eq!(solved(&shop, &Options::default().iterations(0)).value(), Some(Time::from(27)));
}

#[test]
fn what_lives_in_the_plane_refuses_a_choice_by_name() {
    let (shop, options) = (lathes(vec![Calendar::default(); 2], &[4, 3], None), Options::default());
    assert_eq!(solved(&shop, &options).value(), Some(Time::from(4)));
    for (refusal, what) in [
        (solve(&shop, &options.clone().method(Method::Temporized)).err(), "the temporized method"),
        (solve(&shop, &options.clone().method(Method::Classical)).err(), "the classical method"),
        (pareto_front(&shop, &options).err(), "the Pareto front"),
        (minimise(&shop, Time::max, &options).err(), "a criterion of two completion times"),
    ] {
        assert_eq!(
            refusal.unwrap().to_string(),
            format!("{what} cannot model a choice of machines")
        );
    }
}
