//! The checker accepts a valid schedule and names each way of breaking it.

use akers_model::ViolationKind::{self, *};
use akers_model::{
    Alpha, Calendar, Claim, Hole, Instance, Interruption, Job, Operation, OperationId, Time, replay,
};

fn shop() -> Instance {
    let mut shop = Instance::builder("shop");
    let holes = [
        Hole::new(4, 6).unwrap(),
        Hole::new(20, 21).unwrap().with_crossable(false),
        Hole::new(90, Time::NEVER).unwrap(),
    ];
    let (a, b) =
        (shop.machine("A", Calendar::from_iter(holes)), shop.machine("B", Calendar::default()));
    let half = Interruption::SemiResumable(Alpha::new(0.5).unwrap());
    shop.job(
        Job::new("J1", [Operation::new(a, 4).with_interruption(half), Operation::new(b, 2)])
            .with_release(1),
    );
    shop.job(
        Job::new("J2", [Operation::new(b, 3), Operation::new(a, 0), Operation::new(a, 2)])
            .with_deadline(30),
    );
    shop.precedence(OperationId::new(1, 0), OperationId::new(0, 1));
    shop.build().unwrap()
}

fn claims(starts: [i32; 5]) -> Vec<Claim> {
    let ids =
        [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2)].map(|(job, index)| OperationId::new(job, index));
    ids.into_iter().zip(starts).map(|(id, start)| Claim::new(id, start)).collect()
}

#[track_caller]
fn check(claims: Vec<Claim>, expected: &[ViolationKind]) {
    let violations = replay(&shop(), claims).err().unwrap_or_default();
    assert_eq!(
        violations.iter().map(|violation| violation.kind()).collect::<Vec<_>>(),
        expected,
        "{violations:#?}"
    );
}

const VALID: [i32; 5] = [2, 9, 0, 5, 9];

#[test]
fn starts_alone_give_the_whole_schedule() {
    let schedule = replay(&shop(), claims(VALID)).unwrap();
    let text = "shop: Makespan 11\nJ1 ends at 11\n  1. A 2..4 + 6..9\n  2. B 9..11\nJ2 ends at 11\n  1. B 0..3\n  2. A 5..5\n  3. A 9..11\n";
    assert_eq!(schedule.display(&shop()).to_string(), text);
    assert_eq!(akers_model::check(&shop(), &schedule), []);
}

#[test]
fn wrong_starts() {
    check(claims([0, 9, 0, 5, 9]), &[BeforeRelease]);
    check(claims([2, 9, -1, 5, 9]), &[BeforeRelease]);
    check(claims([2, 8, 0, 5, 9]), &[JobOrder]);
    check(claims([2, 9, 11, 14, 14]), &[Precedence]);
    check(claims([2, 9, 0, 5, 7]), &[Overlap]);
    check(claims([4, 9, 0, 5, 9]), &[StartsInHole]);
    check(claims([18, 25, 0, 5, 9]), &[CrossesHole]);
    check(claims([6, 10, 0, 3, 3]), &[CrossesHole]);
    check(claims([88, 99, 0, 5, 9]), &[NeverEnds]);
    check(claims([2, 9, 0, 5, 29]), &[MissedDeadline]);
    check(
        claims([0, 1, 0, 5, 29]),
        &[BeforeRelease, JobOrder, Precedence, Overlap, MissedDeadline],
    );
}

#[test]
fn wrong_claims() {
    let first = || Claim::new(OperationId::new(0, 0), 2);
    let with = |extra: &[Claim]| [extra, &claims(VALID)[1..]].concat();
    check(with(&[]), &[Missing]);
    check(with(&[first(), first()]), &[Repeated]);
    check(with(&[first(), Claim::new(OperationId::new(7, 0), 0)]), &[Unknown]);
    check(with(&[first().with_end(8)]), &[WrongEnd]);
    check(with(&[first().with_pieces([(2.into(), 9.into())])]), &[WrongPieces]);
}

#[test]
fn an_operation_is_held_to_the_machine_that_is_chosen() {
    let mut shop = Instance::builder("choice");
    let calendars =
        [Calendar::from_iter([Hole::new(4, 6).unwrap()]), Calendar::default(), Calendar::default()];
    let [a, b, c] =
        [0, 1, 2].map(|index| shop.machine(["A", "B", "C"][index], calendars[index].clone()));
    shop.job(Job::new("J1", [Operation::new(a, 5).with_alternative(b, 3)]));
    shop.job(Job::new("J2", [Operation::new(b, 2)]));
    let shop = shop.build().unwrap();
    let kinds = |machines: [Option<_>; 2], start: i32| {
        let claim = |job: usize| {
            machines[job]
                .into_iter()
                .fold(Claim::new(OperationId::new(job, 0), [0, start][job]), Claim::with_machine)
        };
        let replayed = replay(&shop, [claim(0), claim(1)]);
        replayed.iter().for_each(|schedule| assert_eq!(akers_model::check(&shop, schedule), []));
        replayed
            .err()
            .unwrap_or_default()
            .iter()
            .map(|violation| violation.kind())
            .collect::<Vec<_>>()
    };
    assert_eq!(kinds([Some(b), None], 3), []);
    assert_eq!(kinds([Some(b), Some(b)], 2), [Overlap]);
    assert_eq!(kinds([Some(a), None], 0), [CrossesHole]);
    assert_eq!(kinds([None, None], 9), [NoMachine]);
    assert_eq!(kinds([Some(c), Some(a)], 9), [WrongMachine, WrongMachine]);
}
