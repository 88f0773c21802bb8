//! Planning a shop with people again.

use akers_model::{
    Calendar, Earlier, Facts, Hole, Instance, Interruption, Job, Member, Operation, OperationId,
    Schedule, Time,
};
use akers_solver::{Options, solve_again};
use fastrand::Rng;

use crate::shops::Shop;
use crate::solving::solved;

fn again(earlier: &Earlier<'_>, moves: u64) -> Schedule {
    let solution = solve_again(earlier, &Options::default().iterations(moves)).unwrap();
    let schedule = solution.schedule().unwrap().clone();
    assert_eq!(akers_model::check(earlier.instance(), &schedule), []);
    schedule
}

/// Some shops, each with a plan and an instant within it.
fn planned(seed: u64, count: usize) -> impl Iterator<Item = (Shop, Instance, Schedule, Time)> {
    let mut rng = Rng::with_seed(seed);
    (0..count).filter_map(move |case| {
        let shop = Shop::random(&mut rng, 6 + case % 9, case % 4 == 0);
        let instance = shop.instance(1.0).ok()?;
        let plan = solved(&instance, &Options::default().iterations(200)).schedule()?.clone();
        let now = Time::from(rng.u32(1..=plan.makespan().as_f64() as u32));
        Some((shop, instance, plan, now))
    })
}

#[test]
fn a_plan_that_still_holds_keeps_its_value_and_its_past() {
    for (shop, instance, plan, now) in planned(5, 150) {
        let earlier = Earlier::of(&instance, (&instance, &plan));
        assert!(again(&earlier, 0).value(&instance) <= plan.value(&instance), "{shop:?}");
        let earlier = earlier.at(now).unwrap();
        for earlier in [earlier.clone(), earlier.freeze(4).change_cost(1)] {
            let new = again(&earlier, 100);
            for (id, placed) in plan.placements().filter(|(_, placed)| placed.start() < now) {
                assert_eq!(
                    (new.placement(id), new.staff(id)),
                    (Some(placed), plan.staff(id)),
                    "{shop:?} {now}"
                );
            }
        }
    }
}

#[test]
fn facts_always_leave_a_plan() {
    let mut rng = Rng::with_seed(8);
    for (shop, instance, plan, now) in planned(6, 200) {
        let all: Vec<_> = instance.operations().collect();
        let mut builder = shop.changed(1.0, |index, operation| {
            let (placed, on) = (
                plan.placement(all[index].0).unwrap(),
                plan.alternative(all[index].0, all[index].1).machine(),
            );
            match placed.end() <= now {
                true => operation.with_facts(Facts::finished(placed.end()).on(on)),
                false if placed.start() >= now => operation.with_facts(Facts::default()),
                false => operation.with_facts(
                    Facts::started(placed.start()).on(on).with_remaining(rng.u32(1..6)),
                ),
            }
        });
        builder.now(now);
        let today = builder.build().unwrap();
        let earlier = Earlier::of(&today, (&instance, &plan));
        again(&earlier.clone().freeze(5).change_cost(2), 100);
        again(&earlier, 100);
        again(&Earlier::new(&today, []), 100);
    }
}

#[test]
fn work_under_way_keeps_its_people_unless_they_are_away() {
    let shop = |away: Option<usize>, now: i32| {
        let mut shop = Instance::builder("welding");
        let calendar =
            |person| Calendar::from_iter(Hole::new(2, 50).ok().filter(|_| away == Some(person)));
        let people = [0, 1, 2]
            .map(|person| shop.resource(["Ana", "Ben", "Cem"][person], 1, calendar(person)));
        let welders = shop.group("Welders", people);
        for name in ["A", "B"] {
            let weld = Operation::new(shop.machine(name, Calendar::default()), 6)
                .with_group_need(welders, 1);
            let weld = weld.with_interruption(Interruption::Resumable);
            shop.job(Job::new(
                name,
                [if now > 0 { weld.with_facts(Facts::started(0)) } else { weld }],
            ));
        }
        shop.now(now);
        (shop.build().unwrap(), people.map(Member::from))
    };
    let (first, [ana, ben, cem]) = shop(None, 0);
    let ids = [0, 1].map(|job| OperationId::new(job, 0));
    let plan = solved(&first, &Options::default()).schedule().unwrap().clone();
    let by = |member| {
        let mut staff = akers_model::Staff::default();
        staff.uses = vec![vec![member]];
        staff
    };
    let plan = plan.with_staff(ids.into_iter().zip([by(cem), by(ana)]));
    for (away, wanted) in [(None, [cem, ana]), (Some(2), [ben, ana])] {
        let (today, _) = shop(away, 2);
        let new = again(&Earlier::of(&today, (&first, &plan)), 100);
        assert_eq!(
            (ids.map(|id| new.staff(id).unwrap().uses[0][0]), new.makespan()),
            (wanted, 6.into())
        );
    }
}

/// The end and the people of a weld that Ana began at zero, planned again at `now`. `holes` are hers and Ben's.
fn weld_goes_on(
    holes: [&[(i32, i32)]; 2],
    (duration, now, has_handover): (i32, i32, bool),
    planned_end: i32,
) -> (Time, Vec<usize>) {
    let mut shop = Instance::builder("welding");
    let people = [0, 1].map(|person| {
        let own = holes[person].iter().map(|&(start, end)| Hole::new(start, end).unwrap());
        shop.resource(["Ana", "Ben"][person], 1, own.collect())
    });
    let welders = shop.group("Welders", people);
    let weld = Operation::new(shop.machine("Bay", Calendar::default()), duration)
        .with_group_need(welders, 1)
        .with_handover(has_handover)
        .with_interruption(Interruption::Resumable);
    shop.job(Job::new("J", [weld.with_facts(Facts::started(0))]));
    shop.now(now);
    let (today, id) = (shop.build().unwrap(), OperationId::new(0, 0));
    let mut staff = akers_model::Staff::default();
    staff.uses = vec![vec![people[0].into()]];
    let claim = akers_model::Claim::new(id, 0).with_end(planned_end).with_staff(staff);
    let new = again(&Earlier::new(&today, [claim]), 50);
    let used = new.staff(id).unwrap().uses.concat();
    (new.makespan(), used.iter().map(|member| member.resource().index()).collect())
}

#[test]
fn a_short_break_does_not_pass_work_to_someone_who_ends_it_later() {
    assert_eq!(weld_goes_on([&[(4, 5)], &[(6, 100)]], (8, 4, false), 8), (9.into(), vec![0]));
}

#[test]
fn work_that_goes_as_planned_waits_for_its_own_people() {
    assert_eq!(weld_goes_on([&[(4, 20)], &[]], (8, 4, false), 24), (24.into(), vec![0]));
}

#[test]
fn what_is_left_counts_the_time_of_those_who_were_there() {
    assert_eq!(weld_goes_on([&[(8, 24)], &[(0, 8)]], (14, 24, false), 30), (30.into(), vec![0]));
}

#[test]
fn a_relay_relieves_someone_who_is_about_to_leave() {
    assert_eq!(weld_goes_on([&[(5, 500)], &[(0, 6)]], (8, 3, true), 8), (9.into(), vec![0, 1]));
}

#[test]
fn work_under_way_is_not_ended_by_a_quicker_person_who_never_had_it() {
    let mut shop = Instance::builder("welding");
    let [ana, ben] = ["Ana", "Ben"].map(|name| shop.resource(name, 1, Calendar::default()));
    let bay = shop.machine("Bay", Calendar::default());
    let weld = Operation::new(bay, 2).with_alternative_need(ana, 1);
    let weld = weld.with_alternative(bay, 6).with_alternative_need(ben, 1);
    shop.job(Job::new("J", [weld.with_facts(Facts::started(0))]));
    shop.now(3);
    let today = shop.build().unwrap();
    let mut staff = akers_model::Staff::default();
    staff.uses = vec![vec![ben.into()]];
    let claim = akers_model::Claim::new(OperationId::new(0, 0), 0).with_staff(staff);
    assert_eq!(again(&Earlier::new(&today, [claim]), 50).makespan(), 6.into());
}
