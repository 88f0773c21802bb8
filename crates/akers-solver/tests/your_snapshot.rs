//! A pattern for your own tests: build a shop, solve it, check the schedule and snapshot it.
//!
//! The schedule of one or two jobs stays the same in every version. With more jobs a search may pick
//! another, so snapshot the status and the value there.

use akers_model::{Calendar, Hole, Instance, Interruption, Job, Operation, check};
use akers_solver::{Options, solve};

#[test]
fn the_cut_pauses_over_lunch() -> Result<(), Box<dyn std::error::Error>> {
    let mut shop = Instance::builder("lunch");
    let saw = shop.machine("Saw", Calendar::from_iter([Hole::new(4, 5)?]));
    let drill = shop.machine("Drill", Calendar::default());
    let cut = Operation::new(saw, 5).with_interruption(Interruption::Resumable);
    shop.job(Job::new("Table", [cut, Operation::new(drill, 2)]));
    shop.job(Job::new("Shelf", [Operation::new(drill, 3), Operation::new(saw, 1)]));
    let instance = shop.build()?;

    let solution = solve(&instance, &Options::default())?;
    let schedule = solution.schedule().ok_or("no schedule")?;
    assert_eq!(check(&instance, schedule), []);
    insta::assert_snapshot!(schedule.display(&instance), @r"
    lunch: Makespan 8
    Table ends at 8
      1. Saw 0..4 + 5..6
      2. Drill 6..8
    Shelf ends at 7
      1. Drill 0..3
      2. Saw 6..7
    ");
    Ok(())
}
