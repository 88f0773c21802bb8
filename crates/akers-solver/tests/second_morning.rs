//! Planning again from facts, with a freeze, locks and a cost of change.

mod solving;
mod support;

use akers_model::{
    Analysis, Calendar, Carried, Cause, Claim, Earlier, Facts, Hole, Instance, InstanceBuilder,
    Interruption, Job, Limit, Lock, Objective, Operation, OperationId, Placement, Schedule,
    SetupTable, Thaw, Time, ViolationKind, check, replay_carrying,
};
use akers_solver::{
    Options, Reason, Solution, SolveError, Status, lower_bound, solve, solve_again,
};
use fastrand::Rng;
use support::floor::{floor_cases, pinned, serviced};

fn id(job: usize, index: usize) -> OperationId {
    OperationId::new(job, index)
}

/// The same shop at `now`, perhaps with its first machine broken down, and with each operation as `change` makes it, or without it.
fn exported(
    before: &Instance,
    (now, breakdown): (Time, Option<Hole>),
    mut change: impl FnMut(OperationId, Operation) -> Option<Operation>,
) -> Option<Instance> {
    let mut shop = Instance::builder("next morning");
    before.setups().iter().for_each(|table| _ = shop.setups(table.clone()));
    for (index, machine) in before.machines().iter().enumerate() {
        let down = Calendar::from_iter(breakdown.filter(|_| index == 0));
        let (name, calendar) = (machine.name(), Calendar::merged([machine.calendar(), &down]));
        match machine.setups() {
            Some(table) => shop.machine_with_setups(name, calendar, table, machine.set_for()),
            None => shop.machine(name, calendar),
        };
    }
    for resource in before.resources() {
        shop.resource(resource.name(), resource.capacity(), resource.calendar().clone());
    }
    before.maintenance().iter().for_each(|task| _ = shop.maintenance(task.clone()));
    let mut ids = std::collections::HashMap::new();
    let mut count = 0;
    for (position, job) in before.jobs().iter().enumerate() {
        let mut operations = Vec::new();
        for (index, operation) in job.operations().iter().enumerate() {
            if let Some(own) = change(id(position, index), operation.clone().with_step(index + 1)) {
                ids.insert(id(position, index), id(count, operations.len()));
                operations.push(own);
            }
        }
        if !operations.is_empty() {
            let own = Job::new(job.name(), operations)
                .with_release(job.release())
                .with_weight(job.weight());
            let own = job
                .due()
                .into_iter()
                .fold(job.family().into_iter().fold(own, Job::with_family), Job::with_due);
            count = shop.job(job.deadline().into_iter().fold(own, Job::with_deadline)) + 1;
        }
    }
    for pair in before.precedences() {
        ids.get(&pair.before())
            .zip(ids.get(&pair.after()))
            .inspect(|&(&a, &b)| _ = shop.precedence(a, b));
    }
    before.then().iter().for_each(|&tie| _ = shop.then(tie));
    shop.objective(before.objective()).now(now);
    shop.build().ok()
}

#[track_caller]
fn again(earlier: &Earlier<'_>, options: &Options) -> Solution {
    let solution =
        solve_again(earlier, options).unwrap_or_else(|error| panic!("{error}: {earlier:?}"));
    solution.schedule().inspect(|schedule| assert_eq!(check(earlier.instance(), schedule), []));
    solution
}

fn plan(earlier: &Earlier<'_>) -> Schedule {
    again(earlier, &Options::default().iterations(300)).schedule().unwrap().clone()
}

fn spans(schedule: &Schedule) -> Vec<(f64, f64)> {
    schedule.placements().map(|(_, own)| (own.start().as_f64(), own.end().as_f64())).collect()
}

fn shop() -> InstanceBuilder {
    Instance::builder("shop")
}

#[test]
fn whatever_has_happened_there_is_a_valid_plan() {
    let cases = floor_cases(301, 1400, 4, 3)
        .chain(serviced(floor_cases(302, 500, 3, 2), 2))
        .chain(pinned(floor_cases(303, 500, 3, 3)));
    let (mut rng, mut seen, options) =
        (Rng::with_seed(30), [0; 5], Options::default().iterations(60));
    for case in cases {
        let before = exported(&case.instance(), (Time::ZERO, None), |_, own| Some(own)).unwrap();
        let Some(old) = solve(&before, &options).unwrap().schedule().cloned() else { continue };
        let placed: Vec<_> = old.placements().map(|(_, own)| own).collect();
        let now = rng
            .choice(&placed)
            .map(|own| if rng.bool() { own.end() } else { own.start().midpoint(own.end()) })
            .unwrap();
        let (has_facts, is_wild) = (rng.u8(..4) > 0, rng.bool());
        let breakdown = Hole::new(now, old.makespan()).ok().filter(|_| rng.u8(..3) == 0);
        let machines: Vec<_> = before.operations().map(|(_, own)| own.machine()).collect();
        let report = |id, own: Operation| {
            let (placed, on) = (old.placement(id).unwrap(), old.alternative(id, &own));
            let facts = match rng.u8(..if is_wild { 16 } else { 8 }) {
                8 if has_facts => Facts::done(),
                9 if has_facts => Facts::under_way()
                    .on(*rng.choice(&machines).unwrap())
                    .with_remaining(on.duration()),
                10 if has_facts => Facts::default().with_progress(0.5),
                11 if has_facts => Facts::default(),
                0..4 if placed.end() <= now => return None,
                _ if !has_facts => return Some(own),
                4 if placed.end() <= now => Facts::done(),
                _ if placed.end() <= now => Facts::finished(placed.end()),
                0 if placed.start() < now => {
                    Facts::started(placed.start()).with_remaining(on.duration())
                }
                _ if placed.start() < now => Facts::started(placed.start()),
                _ => Facts::default(),
            };
            Some(own.with_facts(facts))
        };
        let Some(instance) =
            exported(&before, (if has_facts { now } else { Time::ZERO }, breakdown), report)
        else {
            continue;
        };
        let Ok(mut earlier) = Earlier::of(&instance, (&before, &old)).at(now) else { continue };
        let freeze = if rng.bool() { old.makespan() * rng.f64() } else { Time::ZERO };
        earlier = earlier.freeze(freeze).change_cost(if rng.bool() { now } else { Time::ZERO });
        if let Some((locked, _)) = instance.operations().nth(rng.usize(..8)) {
            earlier = earlier.lock(locked, if rng.bool() { Lock::Start } else { Lock::Machine });
        }
        let solution = again(&earlier, &options);
        let Some(new) = solution.schedule() else {
            // A calendar may end before the work does.
            let ends = |calendar: &Calendar| {
                calendar.listed().iter().any(|hole| !hole.end().is_finite()) || calendar.repeats()
            };
            let calendars = instance
                .machines()
                .iter()
                .map(|own| own.calendar())
                .chain(instance.resources().iter().map(|own| own.calendar()));
            assert!(
                !instance.has_facts() || calendars.into_iter().any(ends),
                "{:?} {case:?}",
                solution.reason()
            );
            continue;
        };
        let changes = earlier.changes(new);
        for (id, operation) in instance.operations_left() {
            let Some((start, Some(was))) = earlier.start(id) else { continue };
            let is_frozen =
                freeze > Time::ZERO && start < now + freeze && !new.carried().is_thawed(id);
            if instance.is_running(id) || is_frozen || new.carried().lock_of(id).is_some() {
                let by_facts = operation.facts().and_then(Facts::machine);
                assert_eq!(
                    new.alternative(id, operation).machine(),
                    by_facts.unwrap_or(was),
                    "{case:?}"
                );
            }
            seen[0] += usize::from(instance.is_running(id));
            seen[1] += usize::from(is_frozen);
        }
        seen[2] += changes.thawed().len();
        seen[3] += new.carried().missed().len();
        seen[4] += new.carried().set_for().len();
        let analysis = Analysis::new(&instance, new).taken_up_at(now);
        for (position, job) in instance.jobs_left().filter(|(_, job)| job.release() <= now) {
            let parts: Time = analysis.delay(position).parts().iter().map(|&(_, part)| part).sum();
            let whole = new.job_ends().nth(position).unwrap() - job.release();
            assert!(
                (parts - whole).as_f64().abs() <= 1e-9 * whole.as_f64(),
                "{parts} {whole} {case:?}"
            );
        }
        assert!(instance.operations_left().all(|(id, _)| analysis.slack(id) >= Time::ZERO));
        assert!(changes.account(&instance).iter().all(|(_, lines)| !lines.is_empty()));
    }
    assert!(seen.iter().all(|&count| count > 40), "{seen:?}");
}

/// The checker judges every whole start, so this holds the shop that remains to the rules as they are stated.
#[test]
fn small_shops_reach_the_least_misses_and_then_the_best_value() {
    let (mut rng, mut missing) = (Rng::with_seed(31), 0);
    for _ in 0..60 {
        let mut shop = shop();
        let mut calendar = || {
            let start = rng.i32(3..12);
            Calendar::from_iter([Hole::new(start, start + rng.i32(1..3))
                .unwrap()
                .with_crossable(rng.bool())])
        };
        let table = shop.setups(SetupTable::new("changes").with_default(1));
        let machines =
            [shop.machine_with_setups("A", calendar(), table, None), shop.machine("B", calendar())];
        let crew = shop.resource("Crew", 1, calendar());
        let work = |rng: &mut Rng| {
            let own =
                Operation::new(machines[rng.usize(..2)], rng.i32(1..4)).with_wait(rng.i32(0..2));
            let own = own.with_interruption(if rng.bool() {
                Interruption::Resumable
            } else {
                Interruption::NonPreemptive
            });
            if rng.bool() { own.with_need(crew, 1) } else { own }
        };
        let running = work(&mut rng).with_facts(Facts::started(1).with_remaining(rng.i32(1..5)));
        shop.job(
            Job::new("1", [running, work(&mut rng)])
                .with_due(rng.i32(4..12))
                .with_deadline(rng.i32(8..20)),
        );
        let next =
            if rng.bool() { work(&mut rng).with_start(rng.i32(4..10)) } else { work(&mut rng) };
        shop.job(
            Job::new("2", [work(&mut rng).with_facts(Facts::finished(rng.i32(2..5))), next])
                .with_due(rng.i32(4..12)),
        );
        shop.job(
            Job::new("3", [work(&mut rng)]).with_due(rng.i32(4..12)).with_deadline(rng.i32(6..20)),
        );
        shop.objective(Objective::TotalTardiness).now(4);
        let instance = shop.build().unwrap();
        let levels = |own: &Schedule| {
            (own.carried().missed().map(|(_, by)| by).sum::<Time>(), own.value(&instance))
        };
        let solution = again(&Earlier::new(&instance, []), &Options::default().iterations(2000));
        let found = solution.schedule().unwrap();

        let free = [id(0, 1), id(1, 1), id(2, 0)];
        let placed = |id: OperationId, start: i32| {
            let operation = instance.operation(id).unwrap();
            let own = instance
                .calendar_of(operation, operation.machine())
                .place(start.into(), operation.work())
                .unwrap();
            (own.start() == start.into()).then(|| (id, own.start(), own.end() + operation.wait()))
        };
        let choices = free.map(|id| Vec::from_iter((4..26).filter_map(|start| placed(id, start))));
        let mut best = (Time::NEVER, Time::NEVER);
        for (a, b, c) in choices[0]
            .iter()
            .flat_map(|a| choices[1].iter().map(move |b| (a, b)))
            .flat_map(|(a, b)| choices[2].iter().map(move |c| (a, b, c)))
        {
            let (mut carried, mut own) = (Carried::default(), (Time::ZERO, Time::ZERO));
            for &(id, start, end) in [a, b, c] {
                let job = &instance.jobs()[id.job()];
                let pin =
                    job.operations()[id.index()].start().map(|pin| (Limit::Pin(id), start - pin));
                for (limit, by) in job
                    .deadline()
                    .map(|date| (Limit::Deadline(id.job()), end - date))
                    .into_iter()
                    .chain(pin)
                    .filter(|own| own.1 > Time::ZERO)
                {
                    carried.miss(limit, by);
                    own.0 += by;
                }
                own.1 += (end - job.due().unwrap()).max(Time::ZERO);
            }
            let claims = [a, b, c]
                .map(|&(id, start, _)| Claim::new(id, start))
                .into_iter()
                .chain([Claim::new(id(0, 0), 1)]);
            if own < best && replay_carrying(&instance, claims, &carried).is_ok() {
                best = own;
            }
        }
        assert_eq!(levels(found), best, "{}\n{instance:#?}", found.display(&instance));
        assert!(
            solution.lower_bound() <= best.1
                && lower_bound(&instance, &Options::default()).unwrap().value() <= best.1
        );
        missing += usize::from(best.0 > Time::ZERO);
    }
    assert!((10..50).contains(&missing), "{missing}");
}

/// A saw whose order has these steps and durations.
fn sawing(steps: &[(Option<u32>, i32)]) -> Instance {
    let mut shop = shop();
    let saw = shop.machine("Saw", Calendar::default());
    let operation = |&(step, duration): &(Option<u32>, i32)| {
        step.into_iter().fold(Operation::new(saw, duration), Operation::with_step)
    };
    shop.job(Job::new("Order", steps.iter().map(operation)));
    shop.build().unwrap()
}

#[test]
fn rows_are_matched_by_step_or_by_what_they_are_and_never_by_position() {
    let starts = |before: &[(Option<u32>, i32)], after: &[(Option<u32>, i32)]| {
        let (before, after) = (sawing(before), sawing(after));
        let old = solving::solved(&before, &Options::default());
        let earlier = Earlier::of(&after, (&before, old.schedule().unwrap()));
        let starts =
            after.operations().map(|(id, _)| earlier.start(id).map(|(start, _)| start.as_f64()));
        (Vec::from_iter(starts), earlier.doubts().len())
    };
    let [a, b, c] = [10, 20, 30].map(Some);
    assert_eq!(
        starts(&[(a, 4), (b, 4), (c, 4)], &[(b, 4), (c, 9)]),
        (vec![Some(4.0), Some(8.0)], 0)
    );
    assert_eq!(starts(&[(a, 4), (b, 4)], &[(b, 4), (c, 4)]), (vec![Some(4.0), None], 0));
    let bare =
        |durations: &[i32]| Vec::from_iter(durations.iter().map(|&duration| (None, duration)));
    assert_eq!(starts(&bare(&[4, 6, 2]), &bare(&[6, 2])), (vec![Some(4.0), Some(10.0)], 0));
    assert_eq!(
        starts(&bare(&[4, 6, 2]), &bare(&[4, 7, 2])),
        (vec![Some(0.0), Some(4.0), Some(10.0)], 0)
    );
    assert_eq!(
        starts(&bare(&[4, 6, 2]), &bare(&[4, 1, 6, 2])),
        (vec![Some(0.0), None, Some(4.0), Some(10.0)], 0)
    );
    assert_eq!(starts(&bare(&[5, 5, 5]), &bare(&[5, 5])), (vec![None, None], 1));
}

#[test]
fn set_ups_and_waits_outlive_their_work_for_several_mornings() {
    let with = |names: &[&str], now: i32| {
        let mut shop = shop();
        let table = shop.setups(SetupTable::new("changes").with_default(60));
        let (mill, bench) = (
            shop.machine_with_setups("Mill", Calendar::default(), table, None),
            shop.machine("Bench", Calendar::default()),
        );
        let first =
            names.contains(&"A").then(|| Operation::new(mill, 10).with_step(1).with_wait(200));
        let last = Operation::new(bench, 1).with_step(2);
        shop.job(Job::new(
            "A",
            first.into_iter().chain([if now > 0 {
                last.with_facts(Facts::default())
            } else {
                last
            }]),
        ));
        shop.job(Job::new("B", [Operation::new(mill, 10)]));
        shop.now(now);
        shop.build().unwrap()
    };
    let mut before = with(&["A"], 0);
    let mut old = solving::solved(&before, &Options::default()).schedule().unwrap().clone();
    for (now, start) in [(10, 70.0), (20, 80.0), (30, 90.0)] {
        let instance = with(&[], now);
        old = plan(&Earlier::of(&instance, (&before, &old)));
        assert_eq!(spans(&old), [(210.0, 211.0), (start, start + 10.0)]);
        let bare =
            Schedule::new([vec![Placement::new(100, 101)], vec![Placement::new(now, now + 10)]]);
        let kinds: Vec<_> = check(&instance, &bare.with_carried(old.carried().clone()))
            .iter()
            .map(|own| own.kind())
            .collect();
        assert_eq!(kinds, [ViolationKind::Wait, ViolationKind::NoTimeForSetup]);
        before = instance;
    }
}

#[test]
fn work_under_way_goes_first_and_pauses_at_any_hole() {
    let mut shop = shop();
    let mill = shop.machine(
        "Mill",
        Calendar::from_iter([
            Hole::new(2, 4).unwrap(),
            Hole::new(12, 13).unwrap().with_crossable(false),
        ]),
    );
    let (other, welder) = (
        shop.machine("Other", Calendar::default()),
        shop.resource("Welder", 1, Calendar::from_iter([Hole::new(8, 11).unwrap()])),
    );
    // Of its 9, it has had 2 before the hole of the mill and 4 after it.
    shop.job(Job::new(
        "First",
        [Operation::new(other, 9).with_need(welder, 1).with_facts(Facts::started(0).on(mill))],
    ));
    shop.job(Job::new(
        "Second",
        [Operation::new(mill, 5).with_facts(Facts::started(7).with_progress(0.6))],
    ));
    shop.job(Job::new("Quick", [Operation::new(mill, 1)]));
    shop.now(10);
    let instance = shop.build().unwrap();
    let schedule = plan(&Earlier::new(&instance, []));
    let text = "shop: Makespan 18\nFirst ends at 15\n  1. Mill 11..12 + 13..15, under way\nSecond ends at 17\n  1. Mill 15..17, under way\nQuick ends at 18\n  1. Mill 17..18\n";
    assert_eq!(schedule.display(&instance).to_string(), text);
    assert!(instance.doubts().any(|(_, doubt)| doubt.contains("may not be interrupted")));
    assert!(instance.doubts().any(|(_, doubt)| doubt.contains("more is under way than Mill")));
    let claims = [(0, 0), (1, 7), (2, 10)].map(|(job, start)| Claim::new(id(job, 0), start));
    assert_eq!(
        replay_carrying(&instance, claims, &Carried::default()).unwrap_err()[0].kind(),
        ViolationKind::BeforeNow
    );
}

#[test]
fn a_step_that_has_started_settles_those_before_it() {
    let mut shop = shop();
    let [saw, drill, bench] =
        ["Saw", "Drill", "Bench"].map(|name| shop.machine(name, Calendar::default()));
    let overtaken = Operation::new(drill, 9).with_facts(Facts::default().with_remaining(6));
    let started = Operation::new(bench, 3).with_facts(Facts::started(4));
    shop.job(Job::new(
        "Order",
        [Operation::new(saw, 5), overtaken, started, Operation::new(saw, 1)],
    ));
    shop.job(Job::new("Done", [Operation::new(saw, 5).with_facts(Facts::finished(1))]).with_due(0));
    shop.objective(Objective::TotalCompletion).now(5);
    let instance = shop.build().unwrap();
    let schedule = plan(&Earlier::new(&instance, []));
    assert_eq!(spans(&schedule)[1..4], [(5.0, 11.0), (5.0, 11.0), (11.0, 12.0)]);
    assert_eq!(
        (schedule.value(&instance), instance.doubts().count(), instance.jobs_left().count()),
        (12.into(), 1, 1)
    );
    let delay = Analysis::new(&instance, &schedule).delay(0);
    assert_eq!(delay.parts(), [(Cause::Work, 7.into()), (Cause::BeforeNow, 5.into())]);
}

#[test]
fn a_choice_of_work_under_way_needs_a_fact_or_a_plan() {
    let mut shop = shop();
    let [old, new] = ["Old", "New"].map(|name| shop.machine(name, Calendar::default()));
    shop.job(Job::new(
        "Order",
        [Operation::new(new, 1).with_alternative(old, 9).with_facts(Facts::started(0))],
    ));
    shop.now(2);
    let instance = shop.build().unwrap();
    assert!(matches!(solve(&instance, &Options::default()), Err(SolveError::NoMachine { .. })));
    assert_eq!(
        spans(&plan(&Earlier::new(&instance, [Claim::new(id(0, 0), 0).with_machine(old)]))),
        [(2.0, 9.0)]
    );
}

/// Three orders of 10 that were planned one after another, and a rush order of 2.
fn rush(deadline: Option<i32>, closed: Option<Hole>) -> (Instance, Vec<Claim>) {
    let mut shop = shop();
    let [mill, spare] = [("Mill", closed), ("Spare", None)]
        .map(|(name, hole)| shop.machine(name, Calendar::from_iter(hole)));
    for name in ["A", "B", "C"] {
        shop.job(
            Job::new(name, [Operation::new(mill, 10).with_alternative(spare, 100)]).with_due(60),
        );
    }
    shop.job(
        deadline
            .into_iter()
            .fold(Job::new("Rush", [Operation::new(mill, 2)]).with_due(2), Job::with_deadline),
    );
    shop.objective(Objective::TotalTardiness);
    (
        shop.build().unwrap(),
        (0..3).map(|job| Claim::new(id(job, 0), 10 * job as i32).with_machine(mill)).collect(),
    )
}

#[test]
fn frozen_work_goes_first_and_thaws_only_for_a_reason() {
    let frozen = |(instance, claims): &(Instance, Vec<Claim>)| {
        let earlier = Earlier::new(instance, claims.clone()).freeze(15);
        let schedule = plan(&earlier);
        (spans(&schedule)[3].0, earlier.changes(&schedule).thawed().to_vec())
    };
    assert_eq!(frozen(&rush(None, None)), (20.0, vec![]));
    assert_eq!(frozen(&rush(Some(22), None)), (20.0, vec![]));
    assert_eq!(frozen(&rush(Some(12), None)), (10.0, vec![(id(1, 0), Thaw::Limit)]));
    assert_eq!(
        frozen(&rush(None, Hole::new(0, 15).ok())),
        (15.0, vec![(id(0, 0), Thaw::Closed), (id(1, 0), Thaw::Closed)])
    );
    let (instance, claims) = rush(Some(1), None);
    let solution = again(&Earlier::new(&instance, claims).freeze(15), &Options::default());
    assert!(
        matches!(solution.reason(), Some(Reason::Deadline { job: 3, earliest, .. }) if earliest == 2.into())
    );
}

#[test]
fn a_change_is_made_only_where_it_gains_more_than_it_costs() {
    let mut shop = shop();
    let mill = shop.machine("Mill", Calendar::default());
    shop.job(Job::new("Long", [Operation::new(mill, 10)]).with_due(20));
    shop.job(Job::new("Short", [Operation::new(mill, 1)]).with_due(4));
    shop.objective(Objective::TotalTardiness);
    let instance = shop.build().unwrap();
    for (cost, value, changed, status) in [(6, 0, 1, Status::Optimal), (8, 7, 0, Status::Feasible)]
    {
        let earlier = Earlier::new(&instance, [Claim::new(id(0, 0), 0), Claim::new(id(1, 0), 10)])
            .change_cost(cost);
        let solution = again(&earlier, &Options::default().iterations(200));
        let changes = earlier.changes(solution.schedule().unwrap());
        assert_eq!(
            (solution.value(), solution.lower_bound(), solution.status()),
            (Some(value.into()), Time::ZERO, status)
        );
        assert_eq!((changes.changed(), changes.on_time().len()), (changed, changed));
    }
}

#[test]
fn a_lock_holds_against_the_search_and_is_missed_only_for_facts() {
    let (instance, mut claims) = rush(None, None);
    let spare = instance.jobs()[0].operations()[0].alternatives().nth(1).unwrap().machine();
    claims[0] = Claim::new(id(0, 0), 7).with_machine(spare);
    let earlier = Earlier::new(&instance, claims.clone());
    assert_eq!(spans(&plan(&earlier.clone().lock(id(0, 0), Lock::Machine)))[0], (0.0, 100.0));
    let locked = plan(&earlier.lock(id(0, 0), Lock::Start));
    assert_eq!(
        (spans(&locked)[0], locked.carried().lock_of(id(0, 0))),
        ((7.0, 107.0), Some(Lock::Start))
    );

    let later =
        exported(&instance, (9.into(), None), |_, own| Some(own.with_facts(Facts::default())))
            .unwrap();
    let missed = plan(&Earlier::of(&later, (&instance, &locked)));
    assert_eq!(Vec::from_iter(missed.carried().missed()), [(Limit::Lock(id(0, 0)), 2.into())]);
}

#[test]
fn work_that_loses_its_start_moves_only_what_it_touches() {
    let with = |hole: Option<Hole>| {
        let mut shop = shop();
        let [a, b, c] = [("A", hole), ("B", None), ("C", None)]
            .map(|(name, hole)| shop.machine(name, Calendar::from_iter(hole)));
        let crew = shop.resource("Crew", 2, Calendar::default());
        for (name, machine) in [("1", a), ("2", b), ("3", c), ("4", c)] {
            shop.job(Job::new(name, [Operation::new(machine, 5).with_need(crew, 1)]).with_due(100));
        }
        shop.objective(Objective::TotalTardiness);
        shop.build().unwrap()
    };
    let claims = (0..).zip([10, 20, 30, 40]).map(|(job, start)| Claim::new(id(job, 0), start));
    let broken = with(Hole::new(8, 13).ok());
    let earlier = Earlier::new(&broken, claims).at(6).unwrap();
    assert_eq!(earlier.changes(&plan(&earlier)).moved(), [(id(0, 0), 10.into())]);
}
