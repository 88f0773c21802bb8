//! The checker names each way of breaking a set-up, a resource or a wait.

use akers_model::ViolationKind::{self, *};
use akers_model::{
    Calendar, Claim, Hole, Instance, Job, Operation, OperationId, SetupTable, TieBreak, Time,
    replay,
};

fn shop() -> Instance {
    let mut shop = Instance::builder("shop");
    let closed = |from: i32, to: i32| Calendar::from_iter([Hole::new(from, to).unwrap()]);
    let colours = shop.setups(SetupTable::new("colours").with_default(3));
    let booth = shop.machine_with_setups("Booth", closed(4, 6), colours, Some("J1"));
    let (bench, ann) =
        (shop.machine("Bench", Calendar::default()), shop.resource("Ann", 1, closed(20, 22)));
    shop.job(Job::new(
        "J1",
        [Operation::new(booth, 2).with_wait(5), Operation::new(bench, 2).with_need(ann, 1)],
    ));
    shop.job(
        Job::new("J2", [Operation::new(booth, 2).with_need(ann, 1).with_wait(10)])
            .with_deadline(40),
    );
    shop.then(TieBreak::TotalSetup);
    shop.build().unwrap()
}

fn claims(starts: [i32; 3]) -> [Claim; 3] {
    let ids = [(0, 0), (0, 1), (1, 0)];
    [0, 1, 2].map(|index| Claim::new(OperationId::new(ids[index].0, ids[index].1), starts[index]))
}

#[track_caller]
fn check(claims: [Claim; 3], expected: Option<(ViolationKind, &str)>) {
    let violations = replay(&shop(), claims).err().unwrap_or_default();
    let found: Vec<_> =
        violations.iter().map(|violation| (violation.kind(), violation.to_string())).collect();
    assert_eq!(found, Vec::from_iter(expected.map(|(kind, message)| (kind, message.to_owned()))));
}

#[test]
fn a_setup_is_as_late_as_it_can_be_and_a_last_wait_counts_in_the_end() {
    let schedule = replay(&shop(), claims([0, 10, 8])).unwrap();
    let text = "shop: Makespan 20, then TotalSetup 3\nJ1 ends at 12\n  1. Booth 0..2\n  2. Bench 10..12\nJ2 ends at 20\n  1. Booth 8..10, set up 3..4 + 6..8\n";
    assert_eq!(
        (schedule.display(&shop()).to_string().as_str(), schedule.makespan()),
        (text, Time::from(20))
    );
    assert_eq!(akers_model::check(&shop(), &schedule), []);
}

#[test]
fn wrong_starts() {
    check(claims([0, 9, 7]), None);
    check(
        claims([0, 6, 8]),
        Some((Wait, "J1 operation 2 starts at 6, before the wait after J1 operation 1 ends at 7")),
    );
    check(
        claims([0, 9, 6]),
        Some((
            NoTimeForSetup,
            "J2 operation 1 starts on Booth at 6, too soon for the set-up of 3 from J1 to J2, which can begin at 2",
        )),
    );
    check(
        claims([0, 8, 7]),
        Some((
            OverCapacity,
            "J1 operation 2 needs 1 of Ann at 8, while others hold 1 of 1; J2 operation 1 is the first to end, at 9",
        )),
    );
    check(
        claims([0, 20, 7]),
        Some((ResourceAway, "J1 operation 2 starts at 20, inside the hole 20..22 of Ann")),
    );
    check(
        claims([0, 19, 7]),
        Some((
            ResourceAway,
            "J1 operation 2 starts at 19 and runs into the hole 20..22 of Ann, but it is non-preemptive",
        )),
    );
    check(
        claims([0, 9, 29]),
        Some((
            MissedDeadline,
            "J2 operation 1 ends with its wait at 41, after its job's deadline of 40",
        )),
    );
}

#[test]
fn wrong_setups() {
    let with = |index: usize, start: i32, end: Option<i32>| {
        let mut claims = claims([0, 7, 12]);
        claims[index] = claims[index].clone().with_setup(start, end.map(Time::from), None);
        claims
    };
    check(with(2, 3, Some(8)), None);
    check(
        with(2, 3, Some(6)),
        Some((
            WrongSetup,
            "J2 operation 1 is given a set-up with the wrong end or pieces: from 3 it runs 3..4 + 6..8",
        )),
    );
    for start in [1, 5, 10] {
        let message = format!(
            "J2 operation 1 is given a set-up at {start}, but from there its 3 do not fit into the open time of Booth between 2 and 12"
        );
        check(with(2, start, None), Some((WrongSetup, &message)));
    }
    check(
        with(1, 3, None),
        Some((WrongSetup, "J1 operation 2 is given a set-up at 3, but needs none")),
    );
}
