//! The exact two-job solver as a step of another heuristic.
//!
//! Each pair of jobs is solved alone, which tells who should go first. The jobs that win most of their
//! pairs are then placed first, each operation as early as its machine allows.

use akers_model::{Calendar, Hole, Instance, Job, Objective, Operation, Schedule, Time, check};
use akers_solver::{Options, solve};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let mut shop = Instance::builder("five orders");
    let saw = shop.machine("Saw", Calendar::from_iter([Hole::new(8, 10)?]));
    let drill = shop.machine("Drill", Calendar::default());
    for (name, sawing, drilling) in
        [("Table", 7, 5), ("Shelf", 2, 3), ("Bed", 9, 4), ("Stool", 1, 2), ("Desk", 4, 6)]
    {
        shop.job(Job::new(name, [Operation::new(saw, sawing), Operation::new(drill, drilling)]));
    }
    shop.objective(Objective::TotalCompletion);
    let shop = shop.build()?;

    let (count, options) = (shop.jobs().len(), Options::default().geometric_only());
    let mut wins = vec![0; count];
    for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
        // In the subset, and so in its schedule, the two jobs are at the positions 0 and 1.
        let solution = solve(&shop.subset(&[a, b])?, &options)?;
        let ends: Vec<_> =
            solution.schedule().ok_or("a pair has no schedule")?.job_ends().collect();
        wins[if ends[0] < ends[1] { a } else { b }] += 1;
    }
    let mut order = Vec::from_iter(0..count);
    let as_listed = in_order(&shop, &order)?;
    order.sort_by_key(|&job| -wins[job]);
    let by_pairs = in_order(&shop, &order)?;

    print!("{}", by_pairs.display(&shop));
    println!("In the order of the list it would be {}.", as_listed.value(&shop));
    assert_eq!(check(&shop, &by_pairs), []);
    assert!(by_pairs.value(&shop) < as_listed.value(&shop));
    Ok(())
}

fn in_order(shop: &Instance, order: &[usize]) -> Result<Schedule> {
    let (mut free, mut jobs) =
        (vec![Time::ZERO; shop.machines().len()], vec![Vec::new(); order.len()]);
    for &job in order {
        let mut ready = Time::ZERO;
        for operation in shop.jobs()[job].operations() {
            let free = &mut free[operation.machine().index()];
            let placed =
                shop.machine_of(operation).calendar().place(ready.max(*free), operation.work())?;
            (ready, *free) = (placed.end(), placed.end());
            jobs[job].push(placed);
        }
    }
    Ok(Schedule::new(jobs))
}
