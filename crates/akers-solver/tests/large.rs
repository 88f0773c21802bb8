//! Shops that are large enough for windows, for the order of jobs, for probing and for strips.

mod solving;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use akers_model::{Calendar, Hole, Instance, Interruption, Job, Objective, Operation, Time};
use akers_network::{Limits, Network, Plane, Pruning};
use akers_solver::{Options, Solution, Status, by_earliest_due_date};
use fastrand::Rng;
use solving::solved;

/// What a random shop has.
#[derive(Clone, Copy)]
struct Shop {
    jobs: usize,
    operations: usize,
    machines: usize,
    objective: Objective,
    has_choice: bool,
    /// What all times are multiples of.
    unit: f64,
}

impl Shop {
    fn draw(self, seed: u64) -> Instance {
        let (mut rng, mut shop) = (Rng::with_seed(seed), Instance::builder("large"));
        let time = |units: usize| Time::new(units as f64 * self.unit).unwrap();
        let span = 50 * self.operations * self.jobs.div_ceil(self.machines);
        let mut calendar = || -> Calendar {
            let starts = (0..2 * span).step_by(500).map(|start| start + rng.usize(..300));
            starts.map(|start| Hole::new(time(start), time(start + 60)).unwrap()).collect()
        };
        let machines: Vec<_> =
            (0..self.machines).map(|index| shop.machine(format!("M{index}"), calendar())).collect();
        let kinds = [Interruption::NonPreemptive, Interruption::Resumable];
        for index in 0..self.jobs {
            let operation = |_| {
                let first = rng.usize(..machines.len());
                let operation = Operation::new(machines[first], time(rng.usize(1..100)))
                    .with_interruption(kinds[rng.usize(..2)]);
                let other = machines[(first + 1) % machines.len()];
                if self.has_choice {
                    operation.with_alternative(other, time(rng.usize(1..100)))
                } else {
                    operation
                }
            };
            let job = Job::new(format!("J{index}"), (0..self.operations).map(operation));
            let due = time(rng.usize(..span) / (1 + usize::from(self.has_choice)));
            shop.job(job.with_due(due).with_weight(rng.u8(1..4).into()));
        }
        shop.objective(self.objective);
        shop.build().unwrap()
    }
}

/// The same on one thread and on three.
fn searched(instance: &Instance, options: &Options) -> Solution {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solved(instance, options))
    });
    assert_eq!(one, three);
    one
}

const ORDERS: Shop = Shop {
    jobs: 220,
    operations: 4,
    machines: 8,
    objective: Objective::TotalTardiness,
    has_choice: false,
    unit: 1.0,
};

/// The value after a short search, as a share of that of planning by earliest due date.
fn share_left(shop: Shop) -> f64 {
    let instance = shop.draw(1);
    let plain = by_earliest_due_date(&instance).unwrap().unwrap().value(&instance);
    let value = searched(&instance, &Options::default().iterations(3000)).value().unwrap();
    assert!(Some(value) < solved(&instance, &Options::default().iterations(0)).value());
    value.as_f64() / plain.as_f64()
}

#[test]
fn a_short_search_lowers_a_sum_over_many_orders_by_much() {
    for (shop, most) in [
        (ORDERS, 0.45),
        (Shop { objective: Objective::TardyJobs, unit: 0.1, ..ORDERS }, 0.3),
        (Shop { objective: Objective::TotalCompletion, unit: 0.123456789, ..ORDERS }, 0.672),
        (Shop { has_choice: true, ..ORDERS }, 0.728),
    ] {
        assert!(share_left(shop) < most, "{} {}", shop.objective, share_left(shop));
    }
}

#[test]
fn a_short_search_shortens_a_large_square_shop() {
    let square =
        Shop { jobs: 46, operations: 46, machines: 46, objective: Objective::Makespan, ..ORDERS };
    for (shop, most) in [(square, 0.815), (Shop { has_choice: true, unit: 0.1, ..square }, 0.87)] {
        assert!(share_left(shop) < most, "{}", share_left(shop));
    }
}

/// Each machine's time up to `end` is cut at random, and jobs go from piece to piece with little idling.
fn packed(machines: usize, pieces: usize, end: u32) -> Instance {
    let (mut rng, mut shop, mut all) = (Rng::with_seed(1), Instance::builder("packed"), Vec::new());
    for index in 0..machines {
        let machine = shop.machine(format!("M{index}"), Calendar::default());
        let mut cuts: Vec<_> = (1..pieces).map(|_| rng.u32(1..end)).chain([0, end]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        all.extend(cuts.windows(2).map(|cut| (cut[0], cut[1], machine)));
    }
    all.sort_by_key(|&(start, ..)| start);
    let mut jobs: Vec<(u32, Vec<Operation>)> = Vec::new();
    for (start, end, machine) in all {
        let goes_on = |(free, steps): &&mut (u32, Vec<Operation>)| {
            *free <= start && steps.last().is_some_and(|last| last.machine() != machine)
        };
        let operation = Operation::new(machine, end - start);
        match jobs.iter_mut().filter(goes_on).min_by_key(|(free, _)| *free) {
            Some((free, steps)) => (*free, ()) = (end, steps.push(operation)),
            None => jobs.push((end, vec![operation])),
        }
    }
    for (index, (_, operations)) in jobs.into_iter().enumerate() {
        shop.job(Job::new(format!("J{index}"), operations));
    }
    shop.build().unwrap()
}

#[test]
fn a_large_shop_with_no_slack_is_solved_at_its_bound() {
    let instance = packed(50, 50, 100_000);
    let first = solved(&instance, &Options::default().iterations(0));
    assert!(first.value() > Some(Time::from(120_000)));
    let solution = solved(&instance, &Options::default().iterations(100_000));
    assert_eq!((solution.status(), solution.value()), (Status::Optimal, Some(Time::from(100_000))));
}

#[test]
fn a_wide_beam_in_strips_ends_as_the_complete_network_does() {
    let long =
        Shop { jobs: 2, operations: 1300, machines: 2, objective: Objective::Makespan, ..ORDERS };
    for (seed, unit) in [(1, 1.0), (2, 0.1), (3, 0.123456789)] {
        let instance = Shop { unit, ..long }.draw(seed);
        let plane = Plane::new(&instance).unwrap();
        let front = |network: &Network<'_>| {
            let mut ends: Vec<_> = network.finishes().iter().map(|finish| finish.ends()).collect();
            ends.sort_unstable();
            ends.dedup_by(|later, earlier| later[1] >= earlier[1]);
            ends
        };
        let complete = Network::complete(&plane).unwrap();
        let pruned = Network::pruned(&plane, Pruning::default(), Limits::default()).unwrap();
        assert!(pruned.finishes().len() > 220, "{}", pruned.finishes().len());
        assert_eq!(front(&pruned), front(&complete));
        for &finish in pruned.finishes().iter().step_by(40) {
            let schedule = pruned.schedule(finish).unwrap();
            solving::assert_valid(&instance, &schedule);
            assert_eq!(Some(schedule.value(&instance)), finish.ends().into_iter().max());
        }
        let optimum = complete.graph()[complete.final_point()].date();
        assert_eq!(searched(&instance, &Options::default()).value(), Some(optimum));
    }
}

#[test]
fn a_conflict_in_a_large_shop_is_proved_before_the_windows_take_the_time() {
    let mut shop = Instance::builder("conflict");
    let machines: Vec<_> =
        (0..42).map(|index| shop.machine(format!("M{index}"), Calendar::default())).collect();
    // These three take 20 on their two machines, though each two fit and so does each machine.
    for (index, lengths) in [[6, 5], [5, 6], [4, 4]].into_iter().enumerate() {
        let route = [0, 1].map(|step| Operation::new(machines[step], lengths[step]));
        shop.job(Job::new(format!("Tight{index}"), route).with_deadline(19));
    }
    for index in 0..100 {
        let step = |step: usize| {
            Operation::new(machines[2 + (index + 7 * step) % 40], 1 + (index * step % 9) as u32)
        };
        shop.job(Job::new(format!("J{index}"), (0..9).map(step)));
    }
    shop.objective(Objective::TotalCompletion);
    let (moves, instance) = (Arc::new(AtomicU64::new(0)), shop.build().unwrap());
    let heard = Arc::clone(&moves);
    let options = Options::default()
        .iterations(20_000)
        .on_progress(move |progress| heard.store(progress.iterations(), Relaxed));
    assert_eq!(solved(&instance, &options).status(), Status::Infeasible);
    assert_eq!(moves.load(Relaxed), 0);
}
