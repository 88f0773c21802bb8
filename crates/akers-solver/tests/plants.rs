//! Plants as planners have them, under a budget of moves. Each limit on a value is one that the
//! first plan misses.

mod solving;

use akers_availability::{NoFit, Recurrence};
use akers_model::{
    Calendar, Earlier, Hole, Instance, Interruption, Job, Objective, Operation, OperationId,
    Schedule, SetupTable, TieBreak, Time,
};
use akers_solver::{Options, by_earliest_due_date, solve_again};
use fastrand::Rng;
use solving::{assert_valid, solved};

const DAY: u32 = 1440;
const CENTRES: usize = 6;
const MACHINES: usize = 3;

/// Six centres of three unlike machines, on two shifts, with about as much work as they can do.
#[derive(Clone, Copy, Default)]
struct Plant<'a> {
    orders: usize,
    has_setups: bool,
    /// The units of a crew that every second centre needs.
    crew: Option<u32>,
    then: Option<TieBreak>,
    /// The first machine is down from this day for two.
    breakdown: Option<u32>,
    /// Every fourth order has its second operation pinned as there, and the next one a deadline at its end there.
    witness: Option<&'a Schedule>,
}

impl Plant<'_> {
    fn build(self) -> Instance {
        let (mut rng, mut shop) = (Rng::with_seed(7), Instance::builder("plant"));
        let table =
            shop.setups(SetupTable::new("families").with_default(50 * u32::from(self.has_setups)));
        let mut machine = |number: usize| {
            let nights = Recurrence::new(Hole::new(16 * 60, DAY).unwrap(), DAY).unwrap();
            let down = self
                .breakdown
                .filter(|_| number == 0)
                .map(|day| Hole::new(day * DAY, (day + 2) * DAY).unwrap());
            let calendar = down
                .into_iter()
                .fold(Calendar::builder().repeat(nights), |all, hole| all.hole(hole))
                .build();
            if self.has_setups {
                shop.machine_with_setups(format!("M{number}"), calendar, table, None)
            } else {
                shop.machine(format!("M{number}"), calendar)
            }
        };
        let machines: Vec<_> = (0..CENTRES * MACHINES).map(&mut machine).collect();
        let crew = self.crew.map(|units| shop.resource("Crew", units, Calendar::default()));
        let (mut centres, days) = (Vec::from_iter(0..CENTRES), self.orders as u32 / 40 + 1);
        for order in 0..self.orders {
            rng.shuffle(&mut centres);
            let step = |(index, &centre): (usize, &usize)| {
                let (length, own) = (rng.u32(20..180), &machines[centre * MACHINES..][..MACHINES]);
                let mut operation = (Operation::new(own[0], length)
                    .with_interruption(Interruption::Resumable))
                .with_alternative(own[1], length * 9 / 8)
                .with_alternative(own[2], length * 5 / 4);
                if let Some(crew) = crew.filter(|_| centre % 2 == 0) {
                    operation = operation.with_need(crew, 1);
                }
                match self.witness.filter(|_| order % 4 == 0 && index == 1) {
                    Some(witness) => operation
                        .with_start(witness.placement(OperationId::new(order, 1)).unwrap().start()),
                    None => operation,
                }
            };
            let operations: Vec<_> = centres[..4].iter().enumerate().map(step).collect();
            let due = DAY * rng.u32(1..=days);
            let job =
                Job::new(format!("O{order}"), operations).with_family(format!("F{}", rng.u8(..6)));
            let job = job
                .with_due(due)
                .with_release(due.saturating_sub(4 * DAY))
                .with_weight([1.0, 2.0, 4.0][rng.usize(..3)]);
            let end = self
                .witness
                .filter(|_| order % 4 == 1)
                .and_then(|witness| witness.job_ends().nth(order));
            shop.job(end.into_iter().fold(job, Job::with_deadline));
        }
        shop.objective(Objective::TotalTardiness);
        self.then.inspect(|&then| _ = shop.then(then));
        shop.build().unwrap()
    }
}

fn moves(count: u64) -> Options {
    Options::default().iterations(count)
}

fn value(instance: &Instance, count: u64) -> f64 {
    solved(instance, &moves(count)).value().unwrap().as_f64()
}

#[test]
fn a_short_search_leaves_little_of_the_tardiness_of_a_due_date_rule() {
    for (has_setups, crew, most) in
        [(false, None, 0.45), (true, None, 0.35), (false, Some(7), 0.62), (true, Some(7), 0.48)]
    {
        let instance = Plant { orders: 240, has_setups, crew, ..Plant::default() }.build();
        let plain = by_earliest_due_date(&instance).unwrap().unwrap().value(&instance).as_f64();
        let [first, last] = [0, 15_000].map(|count| value(&instance, count) / plain);
        assert!(last < most && most < first, "{has_setups} {crew:?}: {first} {last}");
    }
}

#[test]
fn a_plant_gets_the_same_plan_on_any_number_of_threads() {
    for orders in [60, 120, 240] {
        let instance =
            Plant { orders, has_setups: true, crew: Some(6), ..Plant::default() }.build();
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solved(&instance, &moves(1500)))
        });
        assert_eq!(one, three);
    }
}

#[test]
fn pins_and_deadlines_with_no_slack_are_met_in_a_large_plant() {
    for (has_setups, crew, most) in [(false, None, 4.0), (true, Some(8), 2.0)] {
        let plant = Plant { orders: 240, has_setups, crew, ..Plant::default() };
        let witness = by_earliest_due_date(&plant.build()).unwrap().unwrap();
        let instance = Plant { witness: Some(&witness), ..plant }.build();
        assert_valid(&instance, &witness);
        let (value, known) = (value(&instance, 6000), witness.value(&instance).as_f64());
        assert!(value < most * known, "{value} {known}");
    }
}

#[test]
fn a_tie_break_saves_set_ups_and_costs_the_objective_nothing() {
    let plant = Plant { orders: 120, has_setups: true, crew: Some(6), ..Plant::default() };
    let tied = Plant { then: Some(TieBreak::TotalSetup), ..plant }.build();
    // The objective gets three fifths of the moves, and so the same search in both.
    let [alone, both] = [(&plant.build(), 24_000), (&tied, 40_000)]
        .map(|(instance, count)| solved(instance, &moves(count)));
    let setups = |solution: &akers_solver::Solution| {
        solution.schedule().unwrap().tie_breaks(&tied)[0].as_f64()
    };
    assert!(both.value() <= alone.value());
    assert!(setups(&both) < 0.96 * setups(&alone), "{} {}", setups(&both), setups(&alone));
}

#[test]
fn planning_again_after_a_breakdown_does_much_better_than_mending_the_plan() {
    let plant = Plant { orders: 240, crew: Some(8), ..Plant::default() };
    let (before, broken) = (plant.build(), Plant { breakdown: Some(2), ..plant }.build());
    let old = solved(&before, &moves(30_000));
    let earlier = Earlier::of(&broken, (&before, old.schedule().unwrap())).at(2 * DAY).unwrap();
    let [mended, again] = [0, 6000].map(|count| {
        let solution = solve_again(&earlier, &moves(count)).unwrap();
        assert_valid(&broken, solution.schedule().unwrap());
        solution.value().unwrap().as_f64()
    });
    assert!(again < 0.9 * mended, "{mended} {again}");
}

#[test]
fn families_on_two_unlike_machines_run_in_campaigns() {
    let mut shop = Instance::builder("families");
    let table = shop.setups(SetupTable::new("T").with_default(30));
    let [a, b] =
        ["A", "B"].map(|name| shop.machine_with_setups(name, Calendar::default(), table, None));
    for i in 0..200_u32 {
        let operation = Operation::new(a, 1 + 5 * i % 19).with_alternative(b, 1 + (3 * i + 5) % 19);
        shop.job(Job::new(format!("J{i}"), [operation]).with_family(format!("F{}", i % 5)));
    }
    // Each job on its quicker machine, by family, gives 790.
    assert!(value(&shop.build().unwrap(), 40_000) <= 790.0);
}

#[test]
fn a_jig_that_holds_nothing_up_costs_nothing() {
    let shop = |has_jig: bool| {
        let (mut rng, mut shop) = (Rng::with_seed(3), Instance::builder("jig"));
        let mut machines: Vec<_> =
            (0..15).map(|number| shop.machine(format!("M{number}"), Calendar::default())).collect();
        let jig = shop.resource("Jig", 1, Calendar::default());
        for job in 0..30 {
            rng.shuffle(&mut machines);
            let step = |(index, &machine): (usize, _)| {
                let operation = Operation::new(machine, rng.u32(1..100));
                if has_jig && job == 0 && index % 14 == 0 {
                    operation.with_need(jig, 1)
                } else {
                    operation
                }
            };
            shop.job(Job::new(
                format!("J{job}"),
                machines.iter().enumerate().map(step).collect::<Vec<_>>(),
            ));
        }
        shop.build().unwrap()
    };
    let [without, with] = [false, true].map(|has_jig| value(&shop(has_jig), 10_000));
    assert!(with <= 1.01 * without, "{with} {without}");
}

#[test]
fn a_move_beyond_the_limits_of_a_calendar_is_only_rejected() {
    // After the long job, the holes of the second machine can no longer be told apart.
    let blinks = Recurrence::new(
        Hole::new(0, Time::new(0.0001).unwrap()).unwrap(),
        Time::new(0.001).unwrap(),
    );
    let mut shop = Instance::builder("far out");
    let first = shop.machine("First", Calendar::default());
    let second = shop.machine("Second", Calendar::builder().repeat(blinks.unwrap()).build());
    let brief = || Operation::new(second, Time::new(0.0005).unwrap());
    shop.job(Job::new("Long", [Operation::new(first, Time::new(1e13).unwrap())]));
    shop.job(Job::new("A", [Operation::new(first, 1), brief()]));
    shop.job(Job::new("B", [Operation::new(first, 2), brief()]));
    let instance = shop.build().unwrap();
    let late =
        instance.machines()[1].calendar().earliest_end(Time::new(1e13).unwrap(), brief().work());
    assert_eq!(late, Err(NoFit::BeyondLimit));
    assert_eq!(value(&instance, 2000), 1e13 + 3.0);
}

#[test]
fn a_first_plan_is_quick_where_two_busy_crews_leave_only_short_gaps() {
    let (mut rng, mut shop) = (Rng::with_seed(5), Instance::builder("two crews"));
    let machines: Vec<_> =
        (0..6).map(|number| shop.machine(format!("M{number}"), Calendar::default())).collect();
    let crews = ["A", "B"].map(|name| shop.resource(name, 1, Calendar::default()));
    let mut work = [0; 2];
    for job in 0..30_000 {
        let (length, needed) = (rng.u32(1..100), [&[0][..], &[1], &[0, 1]][rng.usize(..3)]);
        needed.iter().for_each(|&crew| work[crew] += length);
        let operation = Operation::new(machines[rng.usize(..6)], length);
        shop.job(Job::new(
            format!("J{job}"),
            [needed.iter().fold(operation, |all, &crew| all.with_need(crews[crew], 1))],
        ));
    }
    assert!(value(&shop.build().unwrap(), 0) < 1.1 * f64::from(work[0].max(work[1])));
}
