//! Shops that would take quadratic time or worse, at sizes where that is hopeless.

mod solving;

use akers_model::{Calendar, Hole, Instance, Job, Maintenance, Objective, Operation, Time};
use akers_solver::{Cancel, Method, Options, Status, lower_bound};
use solving::solved;

fn cancelled() -> Options {
    let cancel = Cancel::new();
    cancel.cancel();
    Options::default().cancel(cancel)
}

/// Two jobs of so many operations of 1 on one machine, of which `second` may change the second.
fn one_machine(length: usize, calendar: Calendar, second: impl Fn(Job) -> Job) -> Instance {
    let mut shop = Instance::builder("one machine");
    let machine = shop.machine("M", calendar);
    shop.job(Job::new("A", vec![Operation::new(machine, 1); length]));
    shop.job(second(Job::new("B", vec![Operation::new(machine, 1); length])));
    shop.build().unwrap()
}

fn flow_shop(jobs: usize, machines: usize) -> Instance {
    let mut shop = Instance::builder("flow shop");
    let route: Vec<_> = (0..machines)
        .map(|index| Operation::new(shop.machine(index.to_string(), Calendar::default()), 3))
        .collect();
    (0..jobs).for_each(|job| _ = shop.job(Job::new(job.to_string(), route.clone())));
    shop.build().unwrap()
}

#[test]
fn two_long_jobs_on_one_machine_are_proved() {
    let solution = solved(&one_machine(3000, Calendar::default(), |job| job), &Options::default());
    assert_eq!((solution.status(), solution.value()), (Status::Optimal, Some(6000.into())));
}

#[test]
fn a_plane_full_of_obstacles_is_left_when_cancelled() {
    #[track_caller]
    fn check(instance: &Instance, method: Method, value: i32) {
        assert_eq!(solved(instance, &cancelled().method(method)).value(), Some(value.into()));
    }

    let plain = one_machine(60_000, Calendar::default(), |job| job);
    for method in [Method::Improved, Method::Temporized, Method::Classical] {
        check(&plain, method, 120_000);
    }
    check(&plain.with_objective(Objective::TotalCompletion).unwrap(), Method::Improved, 180_000);
    let closed = Calendar::from_iter([Hole::new(100, 150).unwrap()]);
    check(&one_machine(60_000, closed, |job| job), Method::Improved, 120_050);
    let pressed = one_machine(60_000, Calendar::default(), |job| job.with_deadline(60_010));
    check(&pressed, Method::Improved, 120_000);
}

#[test]
fn so_is_one_with_maintenance() {
    let mut shop = Instance::builder("serviced");
    let machine = shop.machine("M", Calendar::default());
    shop.maintenance(Maintenance::new("Service", machine, 2, 40));
    for name in ["A", "B"] {
        shop.job(Job::new(name, vec![Operation::new(machine, 1); 40_000]));
    }
    assert_eq!(solved(&shop.build().unwrap(), &cancelled()).value(), Some(80_002.into()));
}

#[test]
fn long_jobs_on_many_machines_are_proved() {
    let (instance, first) = (flow_shop(3, 60_000), 180_000);
    for (objective, value) in
        [(Objective::Makespan, first + 6), (Objective::TotalCompletion, 3 * first + 9)]
    {
        let instance = instance.clone().with_objective(objective).unwrap();
        let solution = solved(&instance, &Options::default());
        assert_eq!((solution.status(), solution.value()), (Status::Optimal, Some(value.into())));
        let bound = lower_bound(&instance, &Options::default()).unwrap();
        assert_eq!(bound.value(), Time::from(value));
    }
}

#[test]
fn a_solve_does_not_go_through_every_pair_of_many_jobs() {
    let instance = flow_shop(30_000, 1).with_objective(Objective::TotalCompletion).unwrap();
    let solution = solved(&instance, &Options::default().iterations(0));
    assert_eq!(solution.value(), Some(Time::from(3 * 15_000 * 30_001)));
}
