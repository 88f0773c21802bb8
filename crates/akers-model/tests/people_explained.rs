//! Why work with people is late, how much slack it has, and where handover would help.

use akers_model::{
    Analysis, Calendar, Cause, Claim, Hole, Instance, Interruption, Job, Member, Operation,
    OperationId, ResourceId, Schedule, SetupTable, Staff, Time, replay,
};

fn away(holes: &[(i32, i32)]) -> Calendar {
    holes.iter().map(|&(from, to)| Hole::new(from, to).unwrap()).collect()
}

/// The first operation of `job` starts then, with these for its set-up, its `prepare` and the rest.
fn claim(job: usize, start: i32, people: [&[ResourceId]; 3]) -> Claim {
    let mut staff = Staff::default();
    [staff.setup_uses, staff.prepare_uses, staff.uses] =
        people.map(|all| all.iter().map(|&one| vec![Member::from(one)]).collect());
    Claim::new(OperationId::new(job, 0), start).with_staff(staff)
}

fn parts(instance: &Instance, schedule: &Schedule, job: usize) -> Vec<(Cause, f64)> {
    let delay = Analysis::new(instance, schedule).delay(job);
    delay.parts().iter().map(|&(cause, time)| (cause, time.as_f64())).collect()
}

fn slacks(instance: &Instance, schedule: &Schedule) -> Vec<f64> {
    let analysis = Analysis::new(instance, schedule);
    instance.operations().map(|(id, _)| analysis.slack(id).as_f64()).collect()
}

#[test]
fn a_skill_is_short_while_its_people_are_busy_or_away() {
    let mut shop = Instance::builder("welding");
    let bays = ["Bay 1", "Bay 2"].map(|name| shop.machine(name, Calendar::default()));
    let ana = shop.resource("Ana", 1, away(&[(0, 2), (8, 12)]));
    let ben = shop.resource("Ben", 1, away(&[(0, 30)]));
    let welders = shop.group("Welders", [ana, ben]);
    for (bay, name) in bays.into_iter().zip(["A", "B"]) {
        let weld = Operation::new(bay, 4).with_interruption(Interruption::Resumable);
        shop.job(Job::new(name, [weld.with_group_need(welders, 1)]));
    }
    let instance = shop.build().unwrap();
    let claims = [claim(0, 2, [&[], &[], &[ana]]), claim(1, 6, [&[], &[], &[ana]])];
    let schedule = replay(&instance, claims).unwrap();
    assert_eq!(parts(&instance, &schedule, 1), [(Cause::Group(welders), 10.0), (Cause::Work, 4.0)]);
    let analysis = Analysis::new(&instance, &schedule);
    assert_eq!(analysis.delay(1).in_words(&instance)[0].1, "waiting for Welders");
    assert_eq!(analysis.delay(1).end_alone(), 6.into());
    assert_eq!(slacks(&instance, &schedule), [0.0, 0.0]);
    let usage = analysis.usage_of(instance.members_of(welders.into()));
    assert_eq!([usage.open, usage.work], [8, 8].map(Time::from));
    assert!(analysis.hints().is_empty());
}

#[test]
fn an_operator_must_be_free_when_the_setter_is_done() {
    let mut shop = Instance::builder("turning");
    let [lathe, mill] = ["Lathe", "Mill"].map(|name| shop.machine(name, Calendar::default()));
    let [sam, ola] = ["Sam", "Ola"].map(|name| shop.resource(name, 1, Calendar::default()));
    let (setters, operators) = (shop.group("Setters", [sam]), shop.group("Operators", [ola]));
    let turn = Operation::new(lathe, 3).with_prepare(4).with_prepare_need(setters, 1);
    shop.job(Job::new("Shaft", [turn.with_group_need(operators, 1)]).with_due(11));
    let short = Operation::new(mill, 3).with_group_need(operators, 1).with_release(3);
    shop.job(Job::new("Plate", [short]).with_due(20));
    let instance = shop.build().unwrap();
    let claims = [claim(0, 2, [&[], &[sam], &[ola]]), claim(1, 3, [&[], &[], &[ola]])];
    let schedule = replay(&instance, claims).unwrap();
    assert_eq!(
        parts(&instance, &schedule, 0),
        [(Cause::Work, 7.0), (Cause::Group(operators), 2.0)]
    );
    // The plate starts after the shaft, and still holds it up.
    assert_eq!(slacks(&instance, &schedule), [2.0, 2.0]);
}

#[test]
fn a_set_up_waits_and_pauses_for_its_setter() {
    let mut shop = Instance::builder("dies");
    let sam = shop.resource("Sam", 1, away(&[(0, 3), (4, 6), (8, 50)]));
    let setters = shop.group("Setters", [sam]);
    let dies = SetupTable::new("dies").with_default(2).with_interruption(Interruption::Resumable);
    let dies = shop.setups(dies.with_need(setters, 1));
    let press = shop.machine_with_setups("Press", Calendar::default(), dies, None);
    for name in ["A", "B"] {
        shop.job(Job::new(name, [Operation::new(press, 1)]).with_due(20));
    }
    let instance = shop.build().unwrap();
    let second = claim(1, 7, [&[sam], &[], &[]]).with_setup(3, None, None);
    let schedule = replay(&instance, [claim(0, 0, [&[]; 3]), second]).unwrap();
    let queue = Cause::Queue { machine: press, job: 0 };
    assert_eq!(
        parts(&instance, &schedule, 1),
        [(Cause::Group(setters), 4.0), (Cause::Setup, 2.0), (Cause::Work, 1.0), (queue, 1.0)]
    );
    // Sam must have set the press up before he leaves at 8.
    assert_eq!(slacks(&instance, &schedule), [5.0, 12.0]);
    assert_eq!(Analysis::new(&instance, &schedule).usage_of([sam.into()]).setups, 2.into());
}

#[test]
fn work_that_pauses_for_one_while_another_is_free_gets_a_hint() {
    let shop = |has_handover, due| {
        let mut shop = Instance::builder("shifts");
        let bay = shop.machine("Bay", Calendar::default());
        let ana = shop.resource("Ana", 1, away(&[(8, 24)]));
        let ben = shop.resource("Ben", 1, away(&[(0, 8), (16, 32)]));
        let welders = shop.group("Welders", [ana, ben]);
        let weld = Operation::new(bay, 10).with_interruption(Interruption::Resumable);
        let weld = weld.with_group_need(welders, 1).with_handover(has_handover);
        shop.job(Job::new("Frame", [weld]).with_due(due));
        shop.objective(akers_model::Objective::TotalTardiness);
        (shop.build().unwrap(), [ana, ben])
    };
    let hints = |has_handover, due| {
        let (instance, [ana, _]) = shop(has_handover, due);
        let schedule = replay(&instance, [claim(0, 0, [&[], &[], &[ana]])]).unwrap();
        Analysis::new(&instance, &schedule).hints()
    };
    assert_eq!(
        hints(false, 12),
        [
            "Frame operation 1 pauses for Ana while Ben is there and free; set `handover: true` to let them share it, which could save it 16"
        ]
    );
    assert!(hints(false, 30).is_empty() && hints(true, 12).is_empty());

    let (instance, [ana, _]) = shop(false, 12);
    let schedule = replay(&instance, [claim(0, 0, [&[], &[], &[ana]])]).unwrap();
    assert!(Analysis::new(&instance, &schedule).taken_up_at(20).hints().is_empty());

    let (instance, both) = shop(true, 12);
    let mut staff = Staff::default();
    staff.uses = vec![both.map(Member::from).into()];
    let claim = Claim::new(OperationId::new(0, 0), 0).with_staff(staff);
    let schedule = replay(&instance, [claim]).unwrap();
    let turns =
        schedule.holds(&instance).into_iter().map(|hold| hold.at_work(&instance, &schedule));
    let turns: Vec<_> = turns.map(|turn| [turn.start(), turn.end()].map(Time::as_f64)).collect();
    assert_eq!(turns, [[0.0, 8.0], [8.0, 10.0]]);
    assert_eq!(Analysis::new(&instance, &schedule).delay(0).end_alone(), 10.into());
}
