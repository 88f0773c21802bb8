//! The single path that stands in for a pass which is stopped, and stopping itself.

use std::cell::Cell;

use akers_model::{Calendar, Hole, Instance, Job, Operation, Time, check};
use akers_network::{Limits, Network, Plane, Pruning};

/// Each job has so many operations, on routes and with holes that differ with `seed`.
fn shop(length: usize, machines: usize, seed: usize) -> Instance {
    let mut shop = Instance::builder("two jobs");
    let machines: Vec<_> = (0..machines)
        .map(|index| {
            let start = ((seed + 5 * index) % 23) as i32;
            shop.machine(index.to_string(), Calendar::from_iter(Hole::new(start, start + 4)))
        })
        .collect();
    for job in 0..2 {
        let operation = |index: usize| {
            let mixed = (seed + 1) * (index * index + 31 * job + 7) % 1009;
            Operation::new(machines[mixed % machines.len()], (mixed / 7 % 5) as i32)
        };
        shop.job(Job::new(job.to_string(), (0..length).map(operation)));
    }
    shop.build().unwrap()
}

#[test]
fn the_greedy_path_is_a_valid_schedule() {
    for seed in 0..500 {
        let instance = shop(1 + seed % 12, 1 + seed % 5, seed);
        let plane = Plane::new(&instance).unwrap();
        let network = Network::greedy(&plane, [Time::NEVER; 2]).unwrap();
        let finish = network.finishes()[0];
        let schedule = network.schedule(finish).unwrap();
        assert_eq!(check(&instance, &schedule), [], "seed {seed}");
        assert!(schedule.job_ends().eq(finish.ends()), "seed {seed}");
    }
}

#[test]
fn a_ray_that_climbs_a_column_counts_its_steps() {
    let (instance, asked) = (shop(1000, 1, 0), Cell::new(0));
    let stop = || {
        asked.set(asked.get() + 1);
        false
    };
    let (plane, limits) = (Plane::new(&instance).unwrap(), Limits::default().stop_when(&stop));
    Network::pruned(&plane, Pruning::default().width(1), limits).unwrap();
    assert!(asked.get() > 20, "{asked:?}");
}
