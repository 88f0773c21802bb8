//! Set-ups, crews, waits and tie-breaks, alone and mixed.

mod solving;
mod support;

use akers_model::{
    Calendar, Hole, Instance, Interruption, Job, Operation, Recurrence, SetupTable, Time,
};
use akers_network::Plane;
use akers_solver::{Method, Options, SolveError, Status, lower_bound, pareto_front, solve};
use solving::{solved, values};
use support::floor::floor_cases;
use support::rounded::IRRATIONAL;
use support::time;

#[test]
fn small_shops_equal_the_brute_force_at_every_level_and_the_bound_stays_below() {
    let (mut infeasible, mut with_setups) = (0, 0);
    let small = [(1, 4), (2, 3), (3, 2), (5, 1)];
    for case in small.into_iter().flat_map(|(jobs, most)| floor_cases(51, 1280, jobs, most)) {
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
        infeasible += usize::from(optima.is_none());
        with_setups += usize::from(solution.schedule().is_some_and(|schedule| {
            instance.operations().any(|(id, _)| schedule.setup(id).is_some())
        }));
    }
    assert!(infeasible > 100 && with_setups > 500, "{infeasible} {with_setups}");
}

#[test]
fn two_jobs_with_waits_are_solved_in_the_plane_by_every_method() {
    let mut applied = [0; 3];
    for case in floor_cases(52, 4480, 2, 5).skip(2).step_by(7) {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert!(Plane::new(&instance).is_ok());
        for (count, method) in
            applied.iter_mut().zip([Method::Improved, Method::Temporized, Method::Classical])
        {
            // The search would have no move to make.
            let options = Options::default().method(method).iterations(0);
            if !matches!(solve(&instance, &options), Err(SolveError::Network(_))) {
                let solution = solved(&instance, &options);
                assert_eq!(
                    (solution.value(), solution.lower_bound()),
                    (optimum, optimum.unwrap_or(Time::NEVER)),
                    "{case:?}"
                );
                *count += 1;
            }
        }
        let (all, front) = (case.outcomes(), pareto_front(&instance, &Options::default()).unwrap());
        for (index, point) in front.points().iter().enumerate() {
            assert!(all.iter().any(|ends| [time(ends[0]), time(ends[1])] == *point), "{case:?}");
            assert!(front.schedule(index).unwrap().job_ends().eq(*point), "{case:?}");
        }
    }
    assert!(applied[0] == 640 && applied[1] > 200 && applied[2] > 20, "{applied:?}");
}

#[test]
fn where_times_round_no_digit_is_lost_to_a_proof() {
    for (case, step) in floor_cases(53, 640, 3, 2).zip(IRRATIONAL.into_iter().cycle()) {
        let instance = case.in_steps_of(step);
        let solution = solved(&instance, &Options::default());
        let Some(schedule) = solution.schedule() else { continue };
        let tight = case.in_steps_with_deadlines(step, &schedule.job_ends().collect::<Vec<_>>());
        let again = solved(&tight, &Options::default());
        assert_eq!(
            (again.status(), values(&tight, &again)),
            (Status::Optimal, values(&instance, &solution)),
            "{step} {case:?}"
        );
    }
}

#[test]
fn a_search_improves_larger_shops_alike_on_any_number_of_threads() {
    let mut improved = [0; 7];
    for (index, case) in floor_cases(54, 140, 12, 10).enumerate().step_by(3) {
        let (instance, options) = (case.instance(), Options::default().iterations(3000));
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solved(&instance, &options))
        };
        let (solution, first) = (on(1), solved(&instance, &options.clone().iterations(0)));
        assert_eq!(solution, on(3));
        let [reached, first] = [solution, first]
            .map(|solution| values(&instance, &solution).unwrap_or(vec![Time::NEVER]));
        assert!(reached <= first);
        improved[index % 7] += usize::from(reached < first);
    }
    assert!(improved.iter().all(|&count| count > 1), "{improved:?}");
}

#[test]
fn operations_that_can_only_follow_each_other_do_not_climb_for_ever() {
    let nights = Calendar::builder().repeat(Recurrence::new(Hole::new(6, 8).unwrap(), 8).unwrap());
    // The first set-up fits no opening, or is very long.
    for (calendar, first, optimum) in
        [(nights.build(), 7, None), (Calendar::default(), 2_000_000_000, Some(2_000_000_003))]
    {
        let mut shop = Instance::builder("hard to start");
        let table = SetupTable::new("T").with_interruption(Interruption::NonPreemptive);
        let table = shop.setups(table.with_change(Some("cold"), None, first));
        let machine = shop.machine_with_setups("M", calendar, table, Some("cold"));
        (0..3)
            .for_each(|job| _ = shop.job(Job::new(job.to_string(), [Operation::new(machine, 1)])));
        let solution = solved(&shop.build().unwrap(), &Options::default());
        let optimum = optimum.map(Time::from);
        assert_eq!(
            (solution.value(), solution.lower_bound()),
            (optimum, optimum.unwrap_or(Time::NEVER))
        );
    }
}
