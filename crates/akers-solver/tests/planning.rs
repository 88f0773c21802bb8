//! Planning again, and explaining a plan.

mod solving;
mod support;

use akers_model::{
    Analysis, Calendar, Cause, Claim, Earlier, Hole, Instance, Interruption, Job, Maintenance,
    Objective, Operation, OperationId, Placement, Schedule, SetupTable, Time, check,
};
use akers_solver::{Options, Status, promise, solve_again};
use fastrand::Rng;
use solving::{solved, values};
use support::floor::{floor_cases, pinned, serviced};
use support::{Case, cases};

fn shops(seed: u64) -> impl Iterator<Item = Case> {
    let with_more = serviced(floor_cases(seed + 1, 320, 3, 2), 2).chain(pinned(floor_cases(
        seed + 2,
        320,
        3,
        2,
    )));
    cases(seed, 640, 2, 4).chain(floor_cases(seed, 1280, 3, 3)).chain(with_more)
}

#[test]
fn planning_again_never_changes_the_past() {
    let (mut rng, mut kept, mut afresh) = (Rng::with_seed(1), 0, 0);
    for case in shops(71) {
        let ((broken, now), before) = (case.with_breakdown(&mut rng), case.instance());
        let (instance, first) =
            (broken.instance(), solved(&before, &Options::default().iterations(0)));
        let Some(old) = first.schedule() else { continue };
        let Ok(earlier) = Earlier::of(&instance, (&before, old)).at(now) else { continue };
        let solution = solve_again(&earlier, &Options::default()).unwrap();
        let cold = solved(earlier.remaining(), &Options::default());
        assert_eq!(
            (solution.status(), values(&instance, &solution)),
            (cold.status(), values(earlier.remaining(), &cold)),
            "{now} {broken:?}"
        );
        let Some(new) = solution.schedule() else { continue };
        assert_eq!(check(&instance, new), []);
        for (id, operation) in instance.operations() {
            let [was, is] = [old, new].map(|plan| {
                (plan.placement(id).unwrap().start(), plan.alternative(id, operation).machine())
            });
            if was.0 < now && earlier.afresh().is_empty() {
                assert_eq!(was, is, "{now} {broken:?}");
                kept += 1;
            }
            assert!(is == was || is.0 >= now || operation.start().is_some(), "{now} {broken:?}");
            let [begun, setup] =
                [old, new].map(|plan| plan.setup(id).map_or(now, Placement::start));
            assert!(is.0 < now || setup >= now.min(begun), "{now} {broken:?}");
        }
        afresh += earlier.afresh().len();
        assert!(
            old.maintenance()
                .iter()
                .zip(new.maintenance())
                .all(|(was, is)| is.start() >= now || was.start() == is.start())
        );
    }
    assert!(kept > 1000 && afresh > 200, "{kept} {afresh}");
}

#[test]
fn a_plan_that_is_still_valid_stays_unless_there_is_a_better() {
    let (mut rng, mut counts) = (Rng::with_seed(2), [0; 2]);
    for case in shops(72).step_by(2) {
        let instance = case.instance();
        let (first, best) = (
            solved(&instance, &Options::default().iterations(0)),
            solved(&instance, &Options::default()),
        );
        let Some(old) = first.schedule() else { continue };
        let earlier = Earlier::of(&instance, (&instance, old));
        let again = solve_again(&earlier, &Options::default().seed(9)).unwrap();
        assert_eq!(
            (again.status(), values(&instance, &again)),
            (Status::Optimal, values(&instance, &best)),
            "{case:?}"
        );
        let was_best = values(&instance, &first) == values(&instance, &best);
        assert_eq!(again.schedule() == Some(old), was_best, "{case:?}");
        counts[usize::from(was_best)] += 1;
        let now = old.placements().nth(rng.usize(..2)).unwrap().1.end();
        let later = earlier.at(now).unwrap();
        assert!(later.afresh().is_empty() && later.schedule().is_some(), "{now} {case:?}");
        assert!(
            values(&instance, &solve_again(&later, &Options::default()).unwrap())
                <= values(&instance, &first)
        );
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn what_need_not_move_keeps_its_start() {
    let mut shop = Instance::builder("slack");
    let saw = shop.machine("Saw", Calendar::from_iter([Hole::new(0, 2).unwrap()]));
    let drill = shop.machine("Drill", Calendar::default());
    for (name, machine, duration) in [("A", saw, 10), ("B", drill, 1), ("C", drill, 1)] {
        shop.job(Job::new(name, [Operation::new(machine, duration)]));
    }
    let instance = shop.build().unwrap();
    let claims = [0, 7, 4]
        .into_iter()
        .enumerate()
        .map(|(job, start)| Claim::new(OperationId::new(job, 0), start));
    let earlier = Earlier::new(&instance, claims);
    let solution = solve_again(&earlier, &Options::default()).unwrap();
    let schedule = solution.schedule().unwrap();
    assert_eq!(check(&instance, schedule), []);
    assert_eq!(earlier.changes(schedule).moved(), [(OperationId::new(0, 0), Time::ZERO)]);
}

#[test]
fn a_rush_order_goes_into_a_gap_and_is_explained_from_now_on() {
    let mut shop = Instance::builder("gap");
    let saw = shop.machine("Saw", Calendar::default());
    for (name, duration, due) in
        [("A", 2, 99), ("B", 2, 99), ("C", 2, 99), ("D", 2, 99), ("Rush", 3, 12)]
    {
        shop.job(Job::new(name, [Operation::new(saw, duration)]).with_due(due));
    }
    shop.objective(akers_model::Objective::TotalTardiness);
    let instance = shop.build().unwrap();
    let claims = [0, 2, 4, 20]
        .into_iter()
        .enumerate()
        .map(|(job, start)| Claim::new(OperationId::new(job, 0), start));
    let told = Earlier::new(&instance, claims);
    for (now, end, alone) in [(1, 9, 4), (11, 14, 14)] {
        let earlier = told.clone().at(now).unwrap();
        let solution = solve_again(&earlier, &Options::default()).unwrap();
        let schedule = solution.schedule().unwrap();
        assert_eq!(
            (check(&instance, schedule), earlier.changes(schedule).moved()),
            (vec![], &[][..])
        );
        let delay = Analysis::new(&instance, schedule).taken_up_at(now).delay(4);
        assert_eq!(
            (schedule.job_ends().last(), delay.end_alone()),
            (Some(end.into()), alone.into())
        );
        assert!(delay.parts().contains(&(Cause::BeforeNow, now.into())), "{delay:?}");
    }
}

#[test]
fn the_parts_of_a_job_add_up_and_no_job_beats_itself_alone() {
    let mut causes = std::collections::HashSet::new();
    for case in shops(73) {
        let instance = case.instance();
        let solution = solved(&instance, &Options::default().iterations(0));
        let Some(schedule) = solution.schedule() else { continue };
        let (analysis, ticks) = (Analysis::new(&instance, schedule), instance.ticks());
        for ((position, job), end) in instance.jobs().iter().enumerate().zip(schedule.job_ends()) {
            let delay = analysis.delay(position);
            let total: Time = delay.parts().iter().map(|&(_, time)| ticks.of(time)).sum();
            let whole = ticks.of(end) - ticks.of(job.release());
            // A refined grid has more digits than a time shows.
            let error = (total - whole).as_f64().abs();
            assert!(
                error
                    <= if ticks.of(1.into()) < 1_000_000.into() && ticks.grid().is_some() {
                        0.0
                    } else {
                        1e-13 * whole.as_f64()
                    },
                "{delay:?} {case:?}"
            );
            assert!(delay.end_alone() <= end, "{case:?}");
            causes.extend(delay.parts().iter().map(|(cause, _)| std::mem::discriminant(cause)));
        }
        assert!(analysis.usage().all(|usage| usage.share() <= 1.0 + 1e-12), "{case:?}");
        assert!(instance.operations().all(|(id, _)| analysis.slack(id) >= Time::ZERO));
    }
    assert_eq!(causes.len(), 12);
}

#[test]
fn a_late_order_is_explained() {
    let mut shop = Instance::builder("late");
    let table = shop.setups(SetupTable::new("T").with_default(1));
    let saw = shop.machine_with_setups(
        "Saw",
        Calendar::from_iter([Hole::new(2, 3).unwrap()]),
        table,
        None,
    );
    let drill = shop.machine("Drill", Calendar::default());
    shop.job(Job::new(
        "Table",
        [Operation::new(saw, 3).with_interruption(Interruption::Resumable)],
    ));
    shop.job(
        Job::new("Shelf", [Operation::new(saw, 2).with_wait(4), Operation::new(drill, 1)])
            .with_due(6),
    );
    shop.job(Job::new("Peg", [Operation::new(drill, 2)]).with_due(20));
    let instance = shop.build().unwrap();
    let table = Placement::new(0, 4).with_pauses([(2.into(), 3.into())]);
    let schedule = Schedule::new([
        vec![table],
        vec![Placement::new(5, 7), Placement::new(11, 12)],
        vec![Placement::new(0, 2)],
    ]);
    assert_eq!(
        (check(&instance, &schedule), schedule.worst_first(&instance)),
        (vec![], vec![1, 2, 0])
    );
    let analysis = Analysis::new(&instance, &schedule);
    let (delay, queue) = (analysis.delay(1), Cause::Queue { machine: saw, job: 0 });
    let parts =
        [(Cause::Wait, 4), (Cause::Work, 3), (queue, 3), (Cause::Closed, 1), (Cause::Setup, 1)];
    assert_eq!(delay.parts(), parts.map(|(cause, time)| (cause, time.into())));
    assert_eq!(
        delay.display_alone(&instance).to_string(),
        "Even alone it would be 1 late, and end at 7."
    );
    assert_eq!(
        [0, 1, 2].map(|job| analysis.slack(OperationId::new(job, 0))),
        [0, 0, 9].map(Time::from)
    );
    let usage = analysis.usage().next().unwrap();
    assert_eq!([usage.open, usage.work, usage.setups], [11, 5, 1].map(Time::from));
}

/// Three identical lathes for two operations, and a saw that is closed until `opens`.
fn spare_lathe(opens: u32) -> (Instance, [akers_model::MachineId; 3]) {
    let mut shop = Instance::builder("spare");
    let lathes = ["L1", "L2", "L3"].map(|name| shop.machine(name, Calendar::default()));
    let saw = shop.machine("Saw", Calendar::from_iter(Hole::new(0, opens)));
    for name in ["A", "B"] {
        let turning = lathes[1..]
            .iter()
            .fold(Operation::new(lathes[0], 4), |own, &on| own.with_alternative(on, 4));
        shop.job(Job::new(name, [turning]));
    }
    shop.job(Job::new("C", [Operation::new(saw, 9)]));
    (shop.build().unwrap(), lathes)
}

#[test]
fn work_can_go_to_a_spare_machine_and_stays_there() {
    let ((today, lathes), (tomorrow, _)) = (spare_lathe(1), spare_lathe(2));
    let (id, operation) = today.operations().next().unwrap();
    let plan = solved(&today, &Options::default()).schedule().unwrap().clone();
    let moved = akers_solver::move_operation(&today, &plan, id, lathes[2], Time::ZERO).unwrap();
    assert_eq!(check(&today, &moved), []);
    let again =
        solve_again(&Earlier::of(&tomorrow, (&today, &moved)), &Options::default()).unwrap();
    let again = again.schedule().unwrap();
    assert_eq!(check(&tomorrow, again), []);
    assert_eq!([&moved, again].map(|own| own.alternative(id, operation).machine()), [lathes[2]; 2]);
}

#[test]
fn a_promise_finds_a_gap_far_down_a_long_queue() {
    let mut shop = Instance::builder("a long queue");
    let saw = shop.machine("Saw", Calendar::default());
    let starts = Vec::from_iter((0..600).map(|place| 2 * place + if place < 450 { 0 } else { 2 }));
    for (number, &start) in starts.iter().enumerate() {
        let job = Job::new(number.to_string(), [Operation::new(saw, 2)]);
        shop.job(job.with_release(start).with_due(start + 2));
    }
    let quote = shop.job(Job::new("Quote", [Operation::new(saw, 2)]));
    let instance = shop.build().unwrap();
    let claims = (0..).zip(starts).map(|(job, start)| Claim::new(OperationId::new(job, 0), start));
    let answer =
        promise(&Earlier::new(&instance, claims), quote, &Options::default().iterations(0));
    let safe = answer.unwrap().safe.unwrap();
    assert!(check(&instance, &safe.schedule).is_empty());
    assert_eq!(safe.end, Time::from(902));
}

#[test]
fn a_move_that_harms_the_plan_is_still_made() {
    let mut shop = Instance::builder("a service in the way");
    let saw = shop.machine("Saw", Calendar::default());
    shop.objective(Objective::TotalTardiness);
    shop.maintenance(Maintenance::new("Service", saw, 4, 100).with_release(5));
    shop.job(Job::new("Table", [Operation::new(saw, 5)]).with_due(5));
    let shelf = shop.job(Job::new("Shelf", [Operation::new(saw, 10)]).with_due(200));
    let instance = shop.build().unwrap();
    let plan = Schedule::new([vec![Placement::new(0, 5)], vec![Placement::new(9, 19)]])
        .with_maintenance([Placement::new(5, 9)]);
    let id = OperationId::new(shelf, 0);
    let moved = akers_solver::move_operation(&instance, &plan, id, saw, Time::ZERO).unwrap();
    assert!(check(&instance, &moved).is_empty());
    assert_eq!(moved.placement(id), Some(&Placement::new(0, 10)));
}
