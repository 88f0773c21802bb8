//! Skills, levels, setters and relays.

mod mornings;
mod oracle;
mod shops;
#[path = "../solving/mod.rs"]
mod solving;

use akers_model::{
    Calendar, Hole, Instance, InstanceError, Interruption, Job, Level, Operation, Recurrence, Time,
};
use akers_solver::{Options, Status, lower_bound};
use fastrand::Rng;
use oracle::{HORIZON, Oracle};
use shops::Shop;
use solving::solved;

fn open() -> Calendar {
    Calendar::default()
}

/// Open for these hours of each day.
fn daily(from: i32, to: i32) -> Calendar {
    Calendar::builder()
        .repeat(Recurrence::new(Hole::new(to - 24, from).unwrap(), 24).unwrap())
        .build()
}

#[track_caller]
fn shown(shop: akers_model::InstanceBuilder, status: Status) -> String {
    let instance = shop.build().unwrap();
    let solution = solved(&instance, &Options::default());
    assert_eq!(solution.status(), status);
    solution.schedule().unwrap().display(&instance).to_string()
}

#[test]
fn one_who_can_do_both_is_kept_for_what_only_she_can() {
    let mut shop = Instance::builder("skills");
    let [ana, ben] = ["Ana", "Ben"].map(|name| shop.resource(name, 1, open()));
    let (welders, fitters) = (shop.group("Welders", [ana, ben]), shop.group("Fitters", [ana]));
    for (name, length, skill) in [("A", 4, welders), ("B", 2, welders), ("C", 3, fitters)] {
        let machine = shop.machine(name, open());
        shop.job(Job::new(name, [Operation::new(machine, length).with_group_need(skill, 1)]));
    }
    let text = shown(shop, Status::Optimal);
    assert!(text.starts_with("skills: Makespan 5") && text.contains("A 0..4, by Ben"), "{text}");
}

#[test]
fn one_setter_serves_two_lathes() {
    let mut shop = Instance::builder("setter");
    let setter = shop.resource("Setter", 1, open());
    for name in ["A", "B"] {
        let turn = Operation::new(shop.machine(name, open()), 3)
            .with_prepare(2)
            .with_prepare_need(setter, 1);
        shop.job(Job::new(name, [turn]));
    }
    assert!(shown(shop, Status::Optimal).contains("2..7, prepared by Setter until 4"));
}

#[test]
fn only_the_first_of_a_crew_works_through_the_night() {
    let mut shop = Instance::builder("night");
    let crew = shop.resource_with_levels("Packers", 2, open(), [Level::new(1).between(4, 9)]);
    for name in ["A", "B"] {
        let pack = Operation::new(shop.machine(name, open()), 6).with_need(crew, 1);
        shop.job(Job::new(name, [pack.with_interruption(Interruption::Resumable)]));
    }
    assert!(shown(shop, Status::Optimal).contains("0..4 + 9..11, by Packers 2"));
}

#[test]
fn a_relay_does_what_no_shift_holds() {
    let shop = |hours, has_handover| {
        let mut shop = Instance::builder("relay");
        let people = [("Ben", 14), ("Cem", 22), ("Ana", 6)]
            .map(|(name, from)| shop.resource(name, 1, daily(from, from + 8)));
        let (fitters, bay) = (shop.group("Fitters", people), shop.machine("Bay", open()));
        let fit =
            Operation::new(bay, hours).with_group_need(fitters, 1).with_handover(has_handover);
        shop.job(Job::new("Press", [fit.with_release(6)]));
        shop
    };
    assert!(shown(shop(12, true), Status::Optimal).contains("6..18, by Ana then Ben\n"));
    assert!(shown(shop(100, true), Status::Optimal).contains("6..106, by Ana then Ben then Cem"));
    let alone = shop(12, false).build().unwrap();
    let reason = solved(&alone, &Options::default()).reason().unwrap().display(&alone).to_string();
    assert!(reason.contains("Fitters") && reason.contains("handover"), "{reason}");
}

#[test]
fn needs_that_nobody_meets_are_errors() {
    let error = |needs: &[(usize, u32)]| {
        let mut shop = Instance::builder("short");
        let [ana, ben] = [("Ana", 6), ("Ben", 14)]
            .map(|(name, from)| shop.resource(name, 1, daily(from, from + 8)));
        let groups = [
            ("Welders", &[ana, ben][..]),
            ("Fitters", &[ana]),
            ("Riggers", &[ana]),
            ("Divers", &[]),
        ];
        let groups = groups.map(|(name, people)| shop.group(name, people.iter().copied()));
        let work = Operation::new(shop.machine("Bay", open()), 1);
        shop.job(Job::new(
            "Frame",
            [needs
                .iter()
                .fold(work, |work, &(group, units)| work.with_group_need(groups[group], units))],
        ));
        shop.build().unwrap_err().to_string().replace("Frame operation 1 needs ", "")
    };
    assert_eq!(error(&[(3, 1)]), "\"Divers\", and nobody is in that");
    assert_eq!(error(&[(0, 3)]), "3 of \"Welders\", and there are only 2");
    assert_eq!(
        error(&[(0, 2)]),
        "2 of Welders, but enough who can do that are never there together"
    );
    assert!(error(&[(1, 1), (2, 1)]).starts_with("Fitters and Riggers, but there are too few"));
}

/// The tiny shops that are valid, with their instances.
fn tiny(seed: u64, count: usize, has_handover: bool) -> impl Iterator<Item = (Shop, Instance)> {
    let mut rng = Rng::with_seed(seed);
    (0..count).filter_map(move |case| {
        let shop = Shop::random(&mut rng, 2 + case % 3, has_handover);
        match shop.instance(1.0) {
            Ok(instance) => Some((shop, instance)),
            Err(
                InstanceError::Staffing { .. }
                | InstanceError::Need { .. }
                | InstanceError::SetupNeed { .. },
            ) => None,
            Err(
                InstanceError::Maintenance { field: "needs", .. }
                | InstanceError::RepeatedAlternative { .. },
            ) => None,
            Err(other) => panic!("{other}"),
        }
    })
}

fn count(usual: usize) -> usize {
    std::env::var("CASES").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn small_shops_are_proved_at_the_optimum_of_every_start() {
    let mut proved = 0;
    for (shop, instance) in tiny(1, count(1200), false) {
        // After a short search the prover has more to find by itself.
        let quick = Some(solved(&instance, &Options::default().iterations(100)))
            .filter(|own| own.status() == Status::Optimal);
        let solution = quick.unwrap_or_else(|| solved(&instance, &Options::default()));
        let value = solution.value().map(|value| value.as_f64() as u32);
        assert_eq!(
            Oracle::best_below(&shop, value.map_or(HORIZON / 2, |value| value + 1)),
            value,
            "{shop:?}"
        );
        assert_eq!(
            solution.status(),
            value.map_or(Status::Infeasible, |_| Status::Optimal),
            "{shop:?}"
        );
        let bound = lower_bound(&instance, &Options::default()).unwrap().value();
        assert!(bound <= solution.value().unwrap_or(Time::NEVER), "{shop:?}");
        proved += usize::from(value.is_some());
    }
    assert!(proved > 600, "{proved}");
}

#[test]
fn relays_keep_the_bound_true_and_mostly_reach_the_optimum() {
    let (mut reached, mut all) = (0, 0);
    for (shop, instance) in tiny(2, count(300), true) {
        let solution = solved(&instance, &Options::default().iterations(2000));
        let value = solution.value().map(|value| value.as_f64() as u32);
        let best = Oracle::best_below(&shop, value.map_or(HORIZON / 2, |value| value + 1));
        assert!(best.is_some() || value.is_none(), "{shop:?}");
        assert!(best.is_none_or(|best| solution.lower_bound() <= best.into()), "{shop:?}");
        (reached, all) = (reached + usize::from(best == value), all + 1);
    }
    assert!(reached * 100 >= all * 95, "{reached} of {all}");
}

#[test]
fn the_unit_does_not_matter() {
    for (shop, instance) in tiny(3, 150, false) {
        // Work that must end just beyond a hole starts a tick later, and a tick depends on the unit.
        if shop.steps.iter().any(|step| step.is_resumable && !step.prepare_needs.is_empty()) {
            continue;
        }
        let value =
            |instance: &Instance| solved(instance, &Options::default()).value().map(Time::as_f64);
        for per_unit in [3.0, 10.0, 1.0 / 60.0] {
            let own =
                value(&shop.instance(per_unit).unwrap()).map(|value| (value * per_unit).round());
            assert_eq!(own, value(&instance), "{per_unit} {shop:?}");
        }
    }
}

#[test]
fn the_search_improves_larger_mixes_in_any_unit() {
    let (mut rng, mut sums) = (Rng::with_seed(4), [0.0; 2]);
    for case in 0..count(40) {
        let mut shop = Shop::random(&mut rng, 20 + case % 5 * 40, case % 3 == 0);
        shop.steps
            .iter_mut()
            .for_each(|step| step.listings.dedup_by_key(|listing| listing.machine));
        let all = shop.steps.iter_mut().flat_map(|step| {
            step.listings
                .iter_mut()
                .flat_map(|own| &mut own.needs)
                .chain(&mut step.needs)
                .chain(&mut step.prepare_needs)
        });
        // A second unit may be there for a moment only, which can leave no plan.
        all.chain(&mut shop.setup.1).for_each(|need| need.1 = 1);
        shop.steps
            .iter_mut()
            .filter(|step| !step.needs.is_empty())
            .flat_map(|step| &mut step.listings)
            .for_each(|own| own.needs.clear());
        shop.steps.retain(|step| step.job.is_some());
        let Ok(instance) = shop.instance([1.0, 3.0, std::f64::consts::SQRT_2][case % 4 % 3]) else {
            continue;
        };
        let [first, last] = [0, 300].map(|moves| {
            solved(&instance, &Options::default().iterations(moves)).value().unwrap().as_f64()
        });
        sums = [sums[0] + 1.0, sums[1] + last / first];
    }
    assert!(sums[0] > 30.0 && sums[1] < 0.99 * sums[0], "{sums:?}");
}
