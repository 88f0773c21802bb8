//! Each search of the prover alone against the brute force, without the bounds and the tabu search
//! that settle most small shops before it.

use std::cell::Cell;

use akers_model::{Calendar, Instance, Job, Operation, Time, check};
use fastrand::Rng;

use super::ascent::Ascent;
use super::descent::Descent;
use super::engine::{Engine, Outcome};
use super::probe;
use crate::construct::random_plan;
use crate::incumbent::Incumbent;
use crate::problem::Problem;
use crate::support::floor::{floor_cases, pinned, serviced};
use crate::support::rounded::{self, IRRATIONAL};
use crate::support::{cases, flexible_cases};

/// What a search makes of a random plan and no bound: the checked value, or `None` if it is refuted.
fn optimum_by(
    instance: &Instance,
    search: impl for<'a> Fn(&'a Problem<'a>, Engine<'a>, &mut Incumbent),
) -> Option<Time> {
    let (problem, mut rng) = (Problem::new(instance), Rng::with_seed(1));
    let mut incumbent =
        Incumbent { plan: random_plan(&problem, &mut rng), lower_bound: -Time::MAX };
    let mut engine = Engine::new(&problem, problem.values, &mut rng);
    // So few that it has to forget as well.
    engine.nogoods.capacity = 4;
    search(&problem, engine, &mut incumbent);
    assert_eq!(incumbent.lower_bound, incumbent.value());
    let value = instance.ticks().value(incumbent.plan.cost.feasible_value()?);
    let schedule = instance.ticks().schedule(incumbent.plan.schedule(&problem).unwrap());
    assert_eq!((check(instance, &schedule), schedule.value(instance)), (vec![], value));
    Some(value)
}

/// The descent, told to stop at every `period`-th poll and resumed, with random plans for guides.
fn descend(instance: &Instance, period: u32) -> Option<Time> {
    let polls = Cell::new(0_u32);
    let stop = || polls.replace(polls.get() + 1) % period == period - 1;
    optimum_by(instance, |problem, engine, incumbent| {
        let mut descent = Descent::new(engine, problem.values);
        descent.guides = [2, 3].map(|seed| random_plan(problem, &mut Rng::with_seed(seed))).into();
        while !incumbent.is_settled() {
            descent.step(incumbent, &stop);
        }
    })
}

/// The ascent, with the descent only until there is a value to aim below.
fn ascend(instance: &Instance) -> Option<Time> {
    optimum_by(instance, |problem, engine, incumbent| {
        let (mut descent, mut ascent) =
            (Descent::new(engine.clone(), problem.values), Ascent::new(engine, problem.values));
        while !incumbent.is_settled() {
            if incumbent.value().is_finite() {
                ascent.step(incumbent, &|| true)
            } else {
                descent.step(incumbent, &|| false)
            }
        }
    })
}

#[test]
fn each_search_alone_equals_the_brute_force() {
    let mut infeasible = 0;
    for case in cases(21, 640, 2, 6).chain(cases(22, 640, 3, 3)).chain(cases(23, 640, 4, 2)) {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert_eq!([descend(&instance, u32::MAX), ascend(&instance)], [optimum; 2], "{case:?}");
        infeasible += usize::from(optimum.is_none());
    }
    assert!(infeasible > 50, "{infeasible}");
}

#[test]
fn each_search_alone_chooses_machines_as_the_brute_force_does() {
    let mut with_identical = 0;
    for case in flexible_cases(26, 640, 2, 4)
        .chain(flexible_cases(27, 640, 3, 2))
        .chain(flexible_cases(28, 320, 5, 1))
    {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert_eq!([descend(&instance, u32::MAX), ascend(&instance)], [optimum; 2], "{case:?}");
        with_identical += usize::from(!Problem::new(&instance).identical.is_empty());
    }
    assert!(with_identical > 300, "{with_identical}");
}

#[test]
fn each_search_alone_keeps_to_setups_crews_waits_and_windows_as_the_brute_force_does() {
    for case in floor_cases(31, 1280, 3, 2)
        .chain(floor_cases(32, 640, 5, 1))
        .chain(floor_cases(33, 640, 2, 4))
        .chain(serviced(floor_cases(34, 640, 2, 2), 3))
    {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert_eq!([descend(&instance, u32::MAX), ascend(&instance)], [optimum; 2], "{case:?}");
    }
}

#[test]
fn edge_finding_on_busy_machines_cuts_off_no_optimum() {
    for case in cases(35, 640, 7, 1).chain(serviced(cases(36, 320, 5, 1), 2)) {
        let (instance, optimum) = (case.instance(), case.optimum());
        assert_eq!([descend(&instance, u32::MAX), ascend(&instance)], [optimum; 2], "{case:?}");
    }
}

#[test]
fn probing_from_below_ends_at_the_optimum() {
    let all = cases(37, 640, 3, 3).chain(flexible_cases(38, 320, 3, 2));
    let all =
        all.chain(floor_cases(39, 640, 3, 2)).chain(pinned(serviced(cases(40, 320, 3, 2), 2)));
    let mut probed = 0;
    for (index, case) in all.enumerate() {
        // Every third in numbers that round.
        let instance =
            if index % 3 == 0 { case.in_steps_of(IRRATIONAL[0]) } else { case.instance() };
        let Ok(alone) = Problem::new(&instance).run_alone() else { continue };
        if instance.objective().is_sum() {
            continue;
        }
        let by_probing = optimum_by(&instance, |problem, _, incumbent| {
            incumbent.raise(problem.cost(&alone.ends).value);
            probe((problem, &alone), incumbent, u64::MAX, &|| false, &mut Rng::with_seed(2));
        });
        assert_eq!(by_probing, descend(&instance, u32::MAX), "{case:?}");
        probed += 1;
    }
    assert!(probed > 400, "{probed}");
}

#[test]
fn it_is_exact_where_times_round() {
    let all = cases(24, 640, 3, 3).chain(flexible_cases(29, 320, 3, 2));
    for (case, step) in all.zip(IRRATIONAL.into_iter().cycle()) {
        let instance = case.in_steps_of(step);
        assert_eq!(descend(&instance, u32::MAX), rounded::optimum(&instance), "{step} {case:?}");
    }
}

#[test]
fn stopping_and_resuming_changes_no_conclusion() {
    for case in cases(25, 320, 5, 4).chain(flexible_cases(30, 160, 4, 4)) {
        let instance = case.instance();
        let unbroken = descend(&instance, u32::MAX);
        for period in [1, 2, 3, 7] {
            assert_eq!(descend(&instance, period), unbroken, "{period} {case:?}");
        }
    }
}

/// Jobs of one operation of length 3 each on one machine, all with this deadline.
fn one_machine(jobs: i32, deadline: i32) -> Instance {
    let mut shop = Instance::builder("one machine");
    let machine = shop.machine("M", Calendar::default());
    (0..jobs).for_each(|job| {
        _ = shop
            .job(Job::new(job.to_string(), [Operation::new(machine, 3)]).with_deadline(deadline))
    });
    shop.build().unwrap()
}

#[test]
fn a_refutation_at_the_root_is_kept() {
    // By a window, by the edges, and by the load.
    for (jobs, deadline) in [(1, 2), (2, 5), (40, 119)] {
        let instance = one_machine(jobs, deadline);
        let problem = Problem::new(&instance);
        let mut engine = Engine::new(&problem, problem.values, &mut Rng::with_seed(1));
        for _ in 0..3 {
            assert!(matches!(engine.search(&|| true), Outcome::Refuted));
            engine.tighten(Time::MAX);
        }
    }
}

#[test]
fn a_cycle_ends_although_no_date_has_a_bound() {
    let mut shop = Instance::builder("no deadline");
    let machine = shop.machine("M", Calendar::default());
    (0..3).for_each(|job| _ = shop.job(Job::new(job.to_string(), [Operation::new(machine, 3)])));
    let instance = shop.build().unwrap();
    let problem = Problem::new(&instance);
    let mut engine = Engine::new(&problem, problem.values, &mut Rng::with_seed(1));
    // First before second before third before first.
    let [first_second, first_third, second_third] =
        [0, 1, 2].map(|pair| engine.variables.pairs.certain[pair][0].var);
    engine.branching.prefer([first_second, -first_third, second_third].into_iter());
    assert!(
        matches!(engine.search(&|| false), Outcome::Found(plan) if plan.cost.value == Time::from(9))
    );
}
