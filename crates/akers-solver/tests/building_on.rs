//! The solver as a part of another program.

mod solving;

use std::sync::{Arc, Mutex};

use akers_model::{
    Calendar, Earlier, Instance, InstanceError, Job, Maintenance, Objective, Operation,
    OperationId, Schedule, Time,
};
use akers_network::{Network, Plane};
use akers_solver::{Method, Options, Reason, Status, minimise, solve_again};
use fastrand::Rng;
use solving::{assert_valid, solved};

fn three_jobs() -> Instance {
    let mut shop = Instance::builder("three");
    let [m1, m2] = ["M1", "M2"].map(|name| shop.machine(name, Calendar::default()));
    for (name, machine, duration) in [("A", m1, 1), ("B", m1, 2), ("C", m2, 4)] {
        shop.job(Job::new(name, [Operation::new(machine, duration)]));
    }
    shop.maintenance(Maintenance::new("Oil", m2, 1, 1));
    shop.precedence(OperationId::new(0, 0), OperationId::new(1, 0));
    shop.precedence(OperationId::new(1, 0), OperationId::new(2, 0));
    shop.build().unwrap()
}

#[test]
fn a_subset_keeps_names_maintenance_and_the_precedences_within_it() {
    let shop = three_jobs();
    let pair = shop.subset(&[2, 1]).unwrap();
    let shown = solved(&pair, &Options::default()).schedule().unwrap().display(&pair).to_string();
    assert_eq!(
        shown,
        "three: Makespan 6\nC ends at 6\n  1. M2 2..6\nB ends at 2\n  1. M1 0..2\nmaintenance Oil of M2 0..1\n"
    );
    assert_eq!(shop.subset(&[0, 2]).unwrap().precedences(), []);
    assert_eq!(shop.subset(&[0, 1, 2]).unwrap(), shop);
    assert_ne!(shop.subset(&[1, 0, 2]).unwrap(), shop);
    assert_eq!(shop.subset(&[]), Err(InstanceError::NoJobs));
    assert!(matches!(shop.subset(&[0, 3]), Err(InstanceError::UnknownJob { job: 3, .. })));
    assert!(matches!(shop.subset(&[1, 1]), Err(InstanceError::RepeatedJob { .. })));
}

#[test]
fn the_schedule_of_a_pair_is_not_shown_as_one_of_the_whole_shop() {
    let shop = three_jobs();
    let plane = Plane::of_pair(&shop, 1, 2).unwrap();
    let network = Network::complete(&plane).unwrap();
    let schedule = network.schedule(network.finishes()[0]).unwrap();
    let expected =
        "the schedule is not one of three: the number of jobs is 2 in it, and 3 in the shop\n";
    assert_eq!(schedule.display(&shop).to_string(), expected);
}

#[test]
fn an_infinite_criterion_forbids_its_ends() {
    let mut shop = Instance::builder("one machine");
    let machine = shop.machine("M", Calendar::default());
    shop.job(Job::new("J1", [Operation::new(machine, 3)]));
    shop.job(Job::new("J2", [Operation::new(machine, 2)]));
    let shop = shop.build().unwrap();
    for &method in Method::ALL {
        let by = |limits: [i32; 2]| {
            let criterion = |c1: Time, c2: Time| {
                if c1 > limits[0].into() || c2 > limits[1].into() { Time::NEVER } else { c1 + c2 }
            };
            let solution = minimise(&shop, criterion, &Options::default().method(method)).unwrap();
            solution.schedule().inspect(|schedule| assert_valid(&shop, schedule));
            (solution.status(), solution.value(), solution.reason())
        };
        assert_eq!(by([4, 9]), (Status::Optimal, Some(8.into()), None));
        assert_eq!(
            [by([2, 9]), by([4, 4])],
            [(Status::Infeasible, None, Some(Reason::Forbidden)); 2]
        );
        assert_eq!(method.to_string().to_uppercase().parse(), Ok(method));
    }
    assert!("best".parse::<Method>().unwrap_err().to_string().contains("improved, "));
}

#[test]
fn each_better_schedule_is_shown_and_the_last_is_the_one_returned() {
    let (mut rng, mut shop) = (Rng::with_seed(2), Instance::builder("thirds"));
    let machines = ["A", "B", "C", "D"].map(|name| shop.machine(name, Calendar::default()));
    for job in 0..25 {
        let mut step = |index: usize| {
            let length = Time::new(f64::from(rng.u32(1..99)) / 3.0).unwrap();
            Operation::new(machines[(job + index) % 4], length)
                .with_alternative(machines[(job + index + 1) % 4], 30)
        };
        shop.job(Job::new(format!("J{job}"), [0, 1, 2].map(&mut step)).with_due(60));
    }
    shop.objective(Objective::TotalTardiness).then(Objective::Makespan);
    let shop = shop.build().unwrap();
    let shown = Arc::new(Mutex::new(Vec::<Schedule>::new()));
    let keep = Arc::clone(&shown);
    let options = Options::default()
        .iterations(3000)
        .on_schedule(move |one| keep.lock().unwrap().push(one.clone()));
    let hold_to = |returned: &Schedule| {
        let all = std::mem::take(&mut *shown.lock().unwrap());
        all.iter().for_each(|schedule| assert_valid(&shop, schedule));
        assert!(all.len() > 1 && all.is_sorted_by_key(|schedule| -schedule.value(&shop)));
        assert_eq!(all.last(), Some(returned));
    };
    hold_to(solved(&shop, &options).schedule().unwrap());

    let first = solved(&shop, &Options::default().iterations(0));
    let earlier = Earlier::of(&shop, (&shop, first.schedule().unwrap())).at(20).unwrap();
    hold_to(solve_again(&earlier, &options).unwrap().schedule().unwrap());
}
