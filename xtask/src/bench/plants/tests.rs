//! The simple rules give valid schedules, and are worth beating.

use super::demands::Demands;
use super::generate::{Features, line, workshop};
use super::{baseline, crews, foreman};

const MOVES: u32 = 2000;

#[test]
fn the_baseline_is_valid_and_improves_its_first_plan() {
    let plants = Features::ALL.map(|features| workshop(60, features, 1));
    for plant in plants.into_iter().chain([crews::with_crew(workshop(60, Features::PLAIN, 2))]) {
        let progress = (0..MOVES).map(|done| f64::from(done) / f64::from(MOVES));
        let [first, last] = [baseline::first_plan(&plant), baseline::annealed(&plant, progress, 1)]
            .map(|plan| plant.checked(&plan).unwrap());
        assert!(last < first, "{}: {last} after {first}", plant.name);
    }
}

#[test]
fn the_foreman_is_valid_and_beats_insertion_on_a_line() {
    let line = line(200, 1);
    let (plan, window) = foreman::best_plan(&line);
    assert!(window > 0);
    assert!(line.checked(&plan).unwrap() < line.checked(&baseline::first_plan(&line)).unwrap());
}

#[test]
fn the_witness_meets_the_demands_that_are_taken_from_it() {
    let plant = workshop(60, Features::BOTH, 1);
    let witness = baseline::first_plan(&plant);
    let plant = Demands { deadlines: 10, pins: 20 }.impose(plant, &witness, 1);
    plant.checked(&witness).unwrap();

    let instance = plant.instance().unwrap();
    assert_eq!(instance.jobs().iter().filter_map(|job| job.deadline()).count(), 10);
    assert_eq!(instance.operations().filter_map(|(_, operation)| operation.start()).count(), 20);
}
