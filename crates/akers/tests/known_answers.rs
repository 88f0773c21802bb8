//! The examples, the generated cases, and cases that users of other schedulers reported.

use std::fs;

use akers_io::Source;
use akers_model::{Instance, check};
use akers_solver::{Method, Options, Status, pareto_front, solve};

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// The checked optimal schedule as text, or why there is none.
#[track_caller]
fn answer(instance: &Instance) -> String {
    let solution = solve(instance, &Options::default()).unwrap();
    let Some(schedule) = solution.schedule() else {
        return format!("{}: {}", solution.status(), solution.reason().unwrap().display(instance));
    };
    assert_eq!((solution.status(), check(instance, schedule)), (Status::Optimal, vec![]));
    schedule.display(instance).to_string()
}

fn shop(fields: &str) -> Instance {
    Source::from_text("shop", format!("({fields})")).instance().unwrap()
}

#[track_caller]
fn expect(fields: &str, expected: &str) {
    let answer = answer(&shop(fields));
    assert!(answer.contains(expected), "{answer}");
}

/// Jobs from routes such as `A3 B4; B5`.
fn jobs(routes: &str) -> String {
    let job = |route: &str| {
        route
            .split_whitespace()
            .map(|step| format!("({:?}, {}),", &step[..1], &step[1..]))
            .collect::<String>()
    };
    format!(
        "jobs: [{}]",
        routes
            .split(';')
            .map(|route| format!("(operations: [{}]),", job(route)))
            .collect::<String>()
    )
}

#[test]
fn every_example_is_proved_and_has_a_snapshot() {
    for entry in fs::read_dir(format!("{HERE}/../../instances")).unwrap() {
        let instance = akers_io::read(entry.unwrap().path()).unwrap();
        insta::assert_snapshot!(instance.name(), answer(&instance));
    }
}

/// `expected.csv` comes from enumeration or the complete network, in exact fractions.
#[test]
fn the_generated_cases() {
    let expected = fs::read_to_string(format!("{HERE}/tests/cases/expected.csv")).unwrap();
    assert_eq!(expected.lines().count(), 94);
    for (file, value) in expected.lines().skip(1).filter_map(|line| line.split_once(',')) {
        let answer = answer(&akers_io::read(format!("{HERE}/tests/cases/{file}")).unwrap());
        let first_line = answer.lines().next().unwrap();
        assert!(
            first_line.ends_with(&format!(" {value}"))
                || first_line.starts_with(&format!("{value}: ")),
            "{file}: {first_line}"
        );
    }
}

#[test]
fn the_papers_example() {
    let hole = "(start: 7, duration: 2)";
    let rows = [
        ("", "NonPreemptive", 11, "[[9, 11], [13, 8]]"),
        (hole, "NonPreemptive", 12, "[[12, 11], [13, 8]]"),
        (hole, "Resumable", 12, "[[11, 13], [12, 11], [13, 8]]"),
    ];
    for (hole, kind, makespan, front) in rows {
        let machines = format!(
            r#"machines: [(name: "A"), (name: "B"), (name: "C", unavailable: [{hole}]), (name: "D")]"#
        );
        let fields =
            format!("interruption: {kind}, {machines}, {}", jobs("A2 B4 C2 D1; C1 A2 B3 D2"));
        expect(&fields, &format!("Makespan {makespan}\n"));
        assert_eq!(
            format!("{:?}", pareto_front(&shop(&fields), &Options::default()).unwrap().points()),
            front
        );
    }
}

#[test]
fn one_operation_among_holes() {
    #[track_caller]
    fn check(kind: &str, ready: u32, p: u32, holes: &str, expected: &str) {
        let machines = format!(r#"machines: [(name: "M", unavailable: [{holes}])]"#);
        expect(
            &format!(
                r#"interruption: {kind}, {machines}, jobs: [(release: {ready}, operations: [("M", {p})])]"#
            ),
            expected,
        );
    }

    check("Resumable", 0, 5, "(start: 4, end: 5)", "M 0..4 + 5..6\n");
    check("NonPreemptive", 0, 5, "(start: 4, end: 5)", "M 5..10\n");
    check("Resumable", 0, 3, "(start: 1, end: 3), (start: 4, end: 5)", "M 0..1 + 3..4 + 5..6\n");
    check("Resumable", 0, 10, "(start: 5, end: 7), (start: 12, end: 14)", "M 0..5 + 7..12\n");
    let mixed = "(start: 2, end: 3), (start: 6, end: 8), (start: 3, end: 4, crossable: false)";
    check("Resumable", 1, 2, mixed, "M 4..6\n");
    check("Resumable", 1, 5, mixed, "M 4..6 + 8..11\n");
    check("NonPreemptive", 6, 4, "(start: 8, duration: 0)", "M 8..12\n");
    check(
        "Resumable",
        0,
        12,
        "(start: 0, end: 8), (start: 17, duration: 15, every: 24)",
        "M 8..17 + 32..35\n",
    );
    let never = "infeasible: J1 operation 1 never fits on M: it takes 8 (NonPreemptive), and from 0 on the machine's longest opening is 7";
    check("NonPreemptive", 0, 8, "(start: 7, duration: 17, every: 24)", never);
    check(
        "NonPreemptive",
        0,
        8,
        "(start: 7, duration: 17, every: 24, until: 24000)",
        "M 24000..24008\n",
    );
    check("Resumable", 0, 1, "(start: 0, duration: 24, every: 24)", "the machine is never open");
}

#[test]
fn whole_shops() {
    expect(&jobs("A3 B4 C2 D6 E2; B5 C4 A3 D2 E6"), "Makespan 22\n");
    expect(&jobs("B10 C0 A0; C2 B0 A3; C3 B0 A2"), "Makespan 10\n");
    let three = jobs("A3 B2 C2; A2 C1 B4; B4 C3");
    let maintenance =
        r#"machines: [(name: "A", unavailable: [(start: 4, end: 8)]), (name: "B"), (name: "C")]"#;
    expect(&three, "Makespan 11\n");
    expect(&format!("{maintenance}, {three}"), "Makespan 15\n");
    expect(&format!("interruption: Resumable, {maintenance}, {three}"), "Makespan 13\n");
}

#[test]
fn shops_without_a_schedule_say_why() {
    let due_by = |deadlines: &[u32]| {
        format!(
            "jobs: [{}]",
            deadlines
                .iter()
                .map(|by| format!(r#"(deadline: {by}, operations: [("M", 3)]),"#))
                .collect::<String>()
        )
    };
    expect(
        &due_by(&[9, 2]),
        "infeasible: J2 cannot meet its deadline of 2: it cannot end before 3",
    );
    expect(
        &due_by(&[4, 5]),
        "infeasible: J2 cannot meet its deadline of 5: it cannot end before 6 if J1 meets its own",
    );
    expect(
        &due_by(&[8, 8, 8]),
        "M has more work than it can do by the deadlines or before it closes; no schedule meets all of these: J1 by",
    );
    // Each job fits before the machine closes for good, but not all of them.
    for (routes, closes, expected) in [
        ("M3; M3", 5, "infeasible: M has more"),
        ("M3; M3; M3", 8, "infeasible: M has more"),
        ("M3; M3; M3", 9, "Makespan 9\n"),
    ] {
        expect(
            &format!(
                r#"machines: [(name: "M", unavailable: [(start: {closes}, duration: 1, every: 1)])], {}"#,
                jobs(routes)
            ),
            expected,
        );
    }
}

#[test]
fn shifts_in_any_unit() {
    for unit in ["Seconds", "Minutes", "Hours", "Days"] {
        let on_shifts = |open: &str, job: &str| {
            let calendars = format!(
                r#"calendars: [(name: "c", open: [{open}])], machines: [(name: "M", calendar: "c")]"#
            );
            format!(r#"clock: (origin: "2026-03-23", unit: {unit}), {calendars}, jobs: [({job})]"#)
        };
        let hour = r#"(days: "Mon-Sun", from: "08:00", to: "09:00")"#;
        expect(
            &on_shifts(hour, r#"release: "2026-03-23 08:24", operations: [("M", "24m")]"#),
            "M 2026-03-23 08:24..08:48\n",
        );
        // Twenty minutes are no decimal number of hours, and three of them still fill one.
        expect(
            &on_shifts(hour, r#"operations: [("M", "20m"), ("M", "20m"), ("M", "20m")]"#),
            "ends at 2026-03-23 09:00\n",
        );
        expect(
            &on_shifts(hour, r#"operations: [("M", "61m")]"#),
            "takes 1h 1m (NonPreemptive), and from 2026-03-23 00:00 on the machine's longest opening is 1h",
        );
        expect(&on_shifts("", r#"operations: [("M", "30d")]"#), "ends at 2026-04-22 00:00\n");
        expect(
            &on_shifts(hour, r#"interruption: Resumable, operations: [("M", "3653h")]"#),
            "ends at 2036-03-22 09:00\n",
        );
    }
}

#[test]
fn fractions_mean_what_they_stand_for() {
    let three = |length: &str| jobs(&format!("M{length} M{length} M{length}"));
    let hole = |fields: &str| format!(r#"machines: [(name: "M", unavailable: [({fields})])]"#);
    expect(
        &format!("{}, {}", hole("start: 2, end: 9"), three("0.666666666666667")),
        "Makespan 2\n",
    );
    expect(
        &three("0.333333333333333"),
        "M 0.333333333333333..0.666666666666667\n  3. M 0.666666666666667..1\n",
    );
    expect(&three("0.33333333333333"), "Makespan 0.99999999999999\n");
    expect(
        &jobs("M0.000277777777777778; M0.999722222222222; M0.142857142857143 M0.857142857142857"),
        "Makespan 2\n",
    );
    // A hole's end is a sum, and so is each repeat.
    let thirds = hole("start: 0.333333333333333, duration: 0.333333333333333, every: 1");
    expect(&format!("{thirds}, {}", three("0.666666666666667")), "Makespan 3.33333333333333\n");
    let closed = hole(
        "start: 0.333333333333333, duration: 0.333333333333333, every: 0.333333333333333, until: 100",
    );
    expect(&format!("{closed}, {}", jobs("M1")), "M 100..101\n");
    let hours = r#"clock: (origin: "2026-03-23", unit: Hours)"#;
    expect(&format!("{hours}, {}", three("0.0166666666666667")), "ends at 2026-03-23 00:03\n");
    let sevenths = jobs(&"M0.142857142857143 ".repeat(7));
    let one_hour = r#"calendars: [(name: "c", open: [(days: "daily", from: "8", to: "9")])], machines: [(name: "M", calendar: "c")]"#;
    expect(&format!("{hours}, {one_hour}, {sevenths}"), "ends at 2026-03-23 09:00\n");
    let weighed = r#"(weight: 0.333333333333333, operations: [("M", 1)]),"#;
    expect(
        &format!("objective: TotalCompletion, jobs: [{}]", weighed.repeat(3)),
        "TotalCompletion 2\n",
    );
}

#[test]
fn rounding_proves_nothing_false() {
    let thirds = r#"objective: TotalCompletion, jobs: [(deadline: 12, operations: [("A", 1.3333333333333333), ("B", 2.6666666666666665)]), (weight: 10, operations: [("A", 8)])]"#;
    expect(thirds, "TotalCompletion 92\n");
    for method in [Method::Temporized, Method::Classical] {
        let instance = shop(thirds);
        let solution = solve(&instance, &Options::default().method(method)).unwrap();
        assert_eq!(
            (solution.value(), check(&instance, solution.schedule().unwrap())),
            (Some(92.into()), vec![])
        );
    }
    expect(
        r#"interruption: SemiResumable(0.6666666666666666), machines: [(name: "A"), (name: "B", unavailable: [(start: 9.5, end: 10.5)])], jobs: [(deadline: 19.5, operations: [("A", 0.5), ("B", 12)])]"#,
        "Makespan 19.5\n",
    );
    expect(
        r#"objective: TotalCompletion, jobs: [(deadline: 9.99999999999999, operations: [("M", 8)]), (operations: [("M", 1)]), (operations: [("M", 1)])]"#,
        "TotalCompletion 20\n",
    );
    expect(
        r#"machines: [(name: "M", unavailable: [(start: 0, duration: 1, every: 1, until: 2e13)])], jobs: [(operations: [("M", 1)])]"#,
        "M 20000000000000..20000000000001\n",
    );
}

#[test]
fn fine_ticks_leave_room_for_repeating_holes() {
    let shifts = |zone: &str, job: &str| {
        format!(
            r#"clock: (origin: "2026-03-27T08:00", zone: "{zone}", unit: Minutes), calendars: [(name: "d", open: [(days: "Mon-Fri", from: "8:00", to: "17:00")])], machines: [(name: "A", calendar: "d")], interruption: SemiResumable(0.6666666666666666), jobs: [(operations: [("A", 39), {job}])]"#
        )
    };
    expect(&shifts("UTC", ""), "Makespan 39\n");
    expect(
        &shifts("Europe/Paris", r#"(machine: "A", duration: 600, interruption: NonPreemptive)"#),
        "never fits",
    );
    expect(
        r#"machines: [(name: "A", unavailable: [(start: 5, duration: 1, every: 3)])], jobs: [(operations: [(machine: "A", duration: 1, interruption: SemiResumable(0.3333333333333333))]), (operations: [("A", 5)])]"#,
        "Makespan 7\n",
    );
}

#[test]
fn a_fraction_prints_as_it_was_written() {
    let barrier =
        r#"machines: [(name: "A", unavailable: [(start: 0.454545454545455, duration: 0)])]"#;
    expect(&format!("{barrier}, {}", jobs("A1")), "A 0.454545454545455..1.45454545454545\n");
}

#[test]
fn repeats_that_touch_close_a_machine_however_their_ends_round() {
    let closing =
        r#"(start: 10000012.2347222, duration: 1.00222222222222, every: 1.00222222222222)"#;
    let fields = format!(
        r#"machines: [(name: "A", unavailable: [{closing}])], jobs: [(release: 10000012, operations: [("A", 1.4142135623731)])]"#
    );
    let calendar = shop(&fields).machines()[0].calendar().clone();
    assert!(!calendar.repeats());
    expect(&fields, "never fits");
}

#[test]
fn needs_that_users_of_other_schedulers_reported() {
    let lathe = |length| format!(r#"(operations: [("Lathe", {length})])"#);
    expect(
        &format!(
            r#"machines: [(name: "Lathe", count: 2)], jobs: [{}]"#,
            [4, 3, 3, 2].map(lathe).join(", ")
        ),
        "Makespan 6\n",
    );
    let dried = r#"(operations: [(machine: "Paint", duration: 1, wait: 10), ("Pack", 1)])"#;
    expect(&format!("jobs: [{dried}, {dried}]"), "Makespan 13\n");
    let manned = |machine, length| {
        format!(r#"(operations: [(machine: "{machine}", duration: {length}, needs: ["Ann"])])"#)
    };
    let jobs = [manned("Saw", 5), manned("Mill", 3)].join(", ");
    expect(&format!(r#"resources: [(name: "Ann")], jobs: [{jobs}]"#), "Makespan 8\n");

    let shifts = r#"clock: (origin: "2026-03-23", zone: "Europe/Paris", unit: Hours), interruption: Resumable,
        calendars: [(name: "days", open: [(days: "Mon-Fri", from: "8", to: "17")]), (name: "nights", open: [(days: "Mon-Fri", from: "22", to: "6")])]"#;
    expect(
        &format!(
            r#"{shifts}, resources: [(name: "Ann", calendar: "nights")], machines: [(name: "Saw", calendar: "days")], jobs: [{}]"#,
            manned("Saw", 1)
        ),
        "the machine and Ann are never there together",
    );
    // A set-up pauses over the night like any work.
    expect(
        &format!(
            r#"{shifts}, setups: [(name: "T", default: 2)], machines: [(name: "Saw", calendar: "days", setups: "T")], jobs: [(deadline: 16, operations: [("Saw", 8)]), (operations: [("Saw", 1)])]"#
        ),
        "2026-03-24 09:00..10:00, set up 2026-03-23 16:00..17:00 + 2026-03-24 08:00..09:00",
    );
}

#[test]
fn a_way_round_by_a_third_family_may_be_quicker() {
    let rules = r#"(from: "a", to: "b", duration: 1), (from: "b", to: "c", duration: 1)"#;
    let jobs = ["a", "c", "b"]
        .map(|name| format!(r#"(name: "{name}", operations: [("M", 1)])"#))
        .join(", ");
    expect(
        &format!(
            r#"setups: [(name: "T", default: 50, changes: [{rules}])], machines: [(name: "M", setups: "T")], jobs: [{jobs}]"#
        ),
        "Makespan 5\n",
    );
}

#[test]
fn the_earlier_methods_refuse_setups_and_resources_by_name() {
    for (fields, feature) in [
        (
            r#"setups: [(name: "T")], machines: [(name: "M", setups: "T")], jobs: [(operations: [("M", 1)])]"#,
            "set-ups",
        ),
        (
            r#"resources: [(name: "R")], jobs: [(operations: [(machine: "M", duration: 1, needs: ["R"])])]"#,
            "resources",
        ),
    ] {
        expect(fields, "Makespan 1\n");
        let refusal =
            solve(&shop(fields), &Options::default().method(Method::Temporized)).unwrap_err();
        assert_eq!(refusal.to_string(), format!("the temporized method cannot model {feature}"));
    }
}

#[test]
fn maintenance_leaves_its_machine_set_for_its_name() {
    // Cleaning takes less time than the change that it saves.
    expect(
        r#"setups: [(name: "T", changes: [(from: "J1", duration: 9), (from: "J2", duration: 9)])],
        machines: [(name: "M", setups: "T", maintenance: [(name: "Clean", duration: 2, deadline: 99)])],
        jobs: [(operations: [("M", 1)]), (operations: [("M", 1)])]"#,
        "Makespan 4\n",
    );
}

#[test]
fn one_fitter_does_two_services_a_day() {
    let lathes = |count| {
        format!(
            r#"resources: [(name: "Fitter", unavailable: [(start: 9, end: 24, every: 24)])], jobs: [(operations: [("Lathe 1", 1)])],
            machines: [(name: "Lathe", count: {count}, maintenance: [(name: "Service", duration: 4, deadline: 120, needs: ["Fitter"])])]"#
        )
    };
    expect(&lathes(10), "Makespan 1\n");
    expect(&lathes(11), "maintenance Service of Lathe 8 between 0 and 120; and 3 more");
}

#[test]
fn two_machines_cannot_have_the_one_fitter_at_once() {
    expect(
        r#"resources: [(name: "Fitter")], jobs: [(operations: [("Lathe", 1)])],
        machines: [(name: "Lathe", count: 2, maintenance: [(name: "Service", duration: 2, deadline: 3, needs: ["Fitter"])])]"#,
        "infeasible: no schedule meets all of these: maintenance Service of Lathe 1 between 0 and 3; maintenance Service of Lathe 2",
    );
}

#[test]
fn a_pinned_start() {
    let shop = |first: &str| {
        format!(
            r#"jobs: [(operations: [(machine: "Saw", duration: 4, start: 2), ("Mill", 1)]), (operations: [{first}, ("Mill", 9)])]"#
        )
    };
    expect(&shop(r#"("Saw", 3)"#), "Makespan 18\n");
    expect(
        &shop(r#"(machine: "Saw", duration: 3, start: 5)"#),
        "no schedule meets all of these: J1 operation 1 at its pin of 2; J2 operation 1 at its pin of 5",
    );
    expect(
        &shop(r#"("Drill", 3), (machine: "Drill", duration: 1, start: 1)"#),
        "J2 operation 2 cannot start at its pin of 1: its release and the work before it keep it until 3",
    );
    for (hole, why) in [
        (1, "Saw is unavailable then, until 5"),
        (3, "Saw is unavailable from 3 until 5, and the work may not pause"),
    ] {
        let machines = format!(
            r#"machines: [(name: "Saw", unavailable: [(start: {hole}, end: 5)]), (name: "Mill")]"#
        );
        expect(&format!("{machines}, {}", shop(r#"("Saw", 3)"#)), why);
    }
    let refusal =
        solve(&self::shop(&shop(r#"("Saw", 3)"#)), &Options::default().method(Method::Classical));
    assert_eq!(
        refusal.unwrap_err().to_string(),
        "the classical method cannot model pins, or starts that are kept"
    );
}

#[test]
fn dated_calendars() {
    let ends = |origin: &str, hours: &str, duration: &str, end: &str| {
        let fields = format!(
            r#"clock: (origin: "{origin}", zone: "Europe/Madrid"), interruption: Resumable, calendars: [(name: "C", {hours})],
            machines: [(name: "M", calendar: "C")], jobs: [(operations: [("M", "{duration}")])]"#
        );
        expect(&fields, &format!("J1 ends at {end}\n"));
    };
    let week = r#"(days: "Mon-Fri", from: "9:00", to: "17:00")"#;
    let saturday = format!(r#"open: [{week}, (days: "2026-03-07", from: "9:00", to: "17:00")]"#);
    ends("2026-03-06", &saturday, "12h", "2026-03-07 13:00");
    ends(
        "2026-03-06",
        &format!(r#"{saturday}, closed: ["2026-03-06 to 2026-03-10"]"#),
        "12h",
        "2026-03-11 13:00",
    );
    let for_good = r#"clock: (origin: "2026-03-23"), calendars: [(name: "C", closed: ["2026-03-23 until 9999-12-31"])],
        machines: [(name: "M", calendar: "C")], jobs: [(operations: [("M", "1h")])]"#;
    expect(for_good, "the machine is never open");
    let half_day = r#"closed: [(days: "2026-12-24", from: "12:00", to: "24:00"), "Dec 25, 2026"]"#;
    ends("2026-12-24", &format!("open: [{week}], {half_day}"), "4h", "2026-12-28 10:00");
    let alternate = r#"open: [(days: "2026-03-16 to 2026-03-20", from: "6:00", to: "14:00", every: "14d"),
        (days: "2026-03-23 to 2026-03-27", from: "14:00", to: "22:00", every: "14d")]"#;
    ends("2026-03-16", alternate, "89h", "2026-03-31 07:00");
    let summer = r#"open: [(days: "Mon-Fri", from: "9:00", to: "17:00", until: "2026-06-30"),
        (days: "Mon-Fri", from: "7:00", to: "14:00", since: "2026-07-01")]"#;
    ends("2026-06-30", summer, "10h", "2026-07-01 09:00");
}
