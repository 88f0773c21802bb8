//! What a faulty file is told.

use std::fmt::Write;

use akers_io::{ReadErrorKind, Source};

/// Snapshots the message for each line of `cases`, in which `⏎` is a line break.
fn messages(file: &str, cases: &str, wrap: impl Fn(&str) -> String) -> String {
    cases.trim().lines().fold(String::new(), |mut all, case| {
        let text = wrap(case.trim()).replace('⏎', "\n");
        let error = Source::from_text(file, text).instance().expect_err(case);
        writeln!(all, "{error}\n{}\n", error.excerpt().unwrap_or_default()).unwrap();
        all
    })
}

#[test]
fn ron() {
    let cases = r##"
        jobs: []
        jobs: [(name: "A", operations: [])]
        jobs: [(name: "A", operations: [("M", 1)]), (name: "A", operations: [("M", 1)])]
        job: []
        name: "x"
        jobs: [(operations: [(machine: "M", duraton: 1)])]
        jobs: [(operations: [(machine: "M")])]
        jobs: [(operations: [("M", 1)], due: 1, due: 2)]
        machines: [(name: "Mill"), (name: "Saw")], jobs: [(operations: [("Saw", 1), ("Mil", 2)])]
        machines: [(name: "Mill")], jobs: [(operations: [("mill ", 2)])]
        machines: [(name: "M"), (name: "M")], jobs: []
        jobs: [(operations: [("Saw 1", 1), ("saw1", 2)])]
        /* a /* nested */ ( */ jobs: [(name: "é\"]", operations: [("M", -1)])]
        jobs: [(operations: [("M", NaN)])]
        jobs: [(operations: [("M", 1e999)])]
        jobs: [(operations: [("M", 1e15)])]
        jobs: [(operations: [("M", 2,5)])]
        jobs: [(operations: [(machine: "M", duration: 2,5)])]
        jobs: [(operations: [("M", "2,5")])]
        jobs: [(operations: [("M", 2h)])]
        jobs: [(release: 8:30, operations: [("M", 2)])]
        jobs: [(operations: [("M", "2h")])]
        jobs: [(operations: [(M, 2)])]
        jobs: [(operations: [(1,5),(2,3)])]
        jobs: [(name: "J2", operations: [("M", 1)]), (operations: [("M", 1)])]
        jobs: [(operations: [("M", 2) ("M", 3)])]
        jobs: [(operations: [("M", 2)], weight: Some(-1))]
        jobs: [(operations: [("M", 2)]
        interruption: SemiResumable(1.5), jobs: []
        interruption: Resumeable, jobs: []
        objective: TardyJobs, jobs: [(operations: [("M", 1)])]
        objective: TotalCompletion, jobs: [(operations: [(machine: "M", duration: 1, tail: 2)])]
        version: 2, setups: [], jobs: []
        machines: [(name: "M", unavailable: [(start: 5, end: 4)])], jobs: []
        machines: [(name: "M", unavailable: [(start: 5)])], jobs: []
        machines: [(name: "M", unavailable: [(5, 7)])], jobs: []
        machines: [(name: "M", unavailable: [(start: 5, end: 6, until: 9)])], jobs: []
        machines: [(name: "M", unavailable: [(start: 0, duration: 0, every: 1e-9)])], jobs: []
        jobs: [(operations: [("M", 1)])], precedences: [(before: (job: "J1", operation: 0), after: (job: "J1", operation: 1))]
        jobs: [(operations: [("M", 1)]), (operations: [("M", 1)])],⏎precedences: [(before: (job: "J1", operation: 1), after: (job: "J2", operation: 1)),⏎(before: (job: "J2", operation: 1), after: (job: "J1", operation: 1))]
        jobs: [(name: "\u{1b}[2J", operations: [])]
        jobs: [(operations: [(machine: "M", duration: 1, lag: 1)])]
        jobs: [(operations: [(machine: "M", duration: 1, overlap: 1)])]
        jobs: [(operator: "Ann", operations: [("M", 1)])]
        jobs: [(height: 2, operations: [("M", 1)])]
        jobs: [(due_date: 2, operations: [("M", 1)])]
        objective: TotalEarliness, jobs: []
        objective: MinLateness, jobs: []
        objective: Cmax, jobs: []
        machines: [(name: "Lathe 1"), (name: "Saw")], jobs: [(operations: [("Lathe 3", 1)])]
        machines: [(name: "Lathe A"), (name: "Saw")], jobs: [(operations: [("Lathe B", 1)])]
        machines: [(name: "M", available: [])], jobs: []
        machines: [(name: "M", unavailable: [(start: 1, end: 2, uncrossable: true)])], jobs: []
        interruption: Irresumable, jobs: []
        interruption: SemiResumable, jobs: []
        name: r#"12" pipe"#, jobs: [(operations: [("M", -1)])]
    "##;
    insta::assert_snapshot!(messages("shop.ron", cases, |case| format!("Instance(\n{case})")));
}

#[test]
fn choices() {
    let cases = r#"
        jobs: [(operations: [(alternatives: [])])]
        jobs: [(operations: [(alternatives: [("A", 1), ("B", 2), ("A", 3)])])]
        jobs: [(operations: [(alternatives: [("A", 1), ("B", -2)])])]
        jobs: [(operations: [(alternatives: [("A", 1), (machine: "B")])])]
        jobs: [(operations: [(alternatives: ["A", "B"], duration: 1)])]
        jobs: [(operations: [(alternatives: [("A", 1)], duration: 1)])]
        jobs: [(operations: [(name: "cut")])]
        machines: [(name: "A", groups: ["G"])], jobs: [(operations: [(alternatives: [("A", 1), ("G", 2)])])]
        machines: [(name: "A", groups: ["Mills"])], jobs: [(operations: [("Mils", 1)])]
        machines: [(name: "A", groups: [" "])], jobs: []
        machines: [(name: "A", groups: ["B"]), (name: "B")], jobs: []
        machines: [(name: "A", count: 2, groups: ["A 2"])], jobs: []
        machines: [(name: "A", count: 2), (name: "A 2")], jobs: []
        machines: [(name: "A"), (name: "A", count: 2)], jobs: []
        machines: [(name: "A", count: 2)], jobs: [(operations: [("A 3", 1)])]
        machines: [(name: "A", count: 0)], jobs: []
        machines: [(name: "A", count: 2.5)], jobs: []
        machines: [(name: "A", count: 10001)], jobs: []
        machines: [(name: "A", count: 1e30)], jobs: []
    "#;
    insta::assert_snapshot!(messages("shop.ron", cases, |case| format!("Instance(\n{case})")));
}

#[test]
fn maintenance() {
    let cases = r#"
        (name: "S", duration: 1)
        (name: " ", duration: 1, deadline: 5)
        (name: "S", duration: -1, deadline: 5)
        (name: "S", duration: 1, deadline: 5), (name: "S", duration: 1, deadline: 9)
        (name: "S 2", duration: 1, deadline: 5), (name: "S", duration: 1, deadline: 9, every: 9, until: 20)
        (name: "S", duration: 1, deadline: 5, every: 7)
        (name: "S", duration: 1, release: 6, deadline: 5, every: 7, until: 20)
        (name: "S", duration: 1, deadline: 5, until: 7)
        (name: "S", duration: 1, deadline: 5, every: 0, until: 7)
        (name: "S", duration: 1, deadline: 5, every: 7, until: 1e12)
        (name: "S", duration: 1, deadline: 5, needs: ["Anne"])
        (name: "S", duration: 1, deadline: 5, needs: [("Ann", 2)])
    "#;
    let wrap = |case: &str| {
        format!(
            "(resources: [(name: \"Ann\")], jobs: [(operations: [(\"M\", 1)])], machines: [(name: \"M\", maintenance: [\n{case}])])"
        )
    };
    insta::assert_snapshot!(messages("shop.ron", cases, wrap));
}

#[test]
fn shop_floor() {
    let cases = r#"
        machines: [(name: "A", setups: "colors")], setups: [(name: "colours")], jobs: []
        machines: [(name: "A", set_for: "red")], jobs: []
        setups: [(name: "T"), (name: "T")], jobs: []
        setups: [(name: "T", default: -1)], jobs: []
        setups: [(name: "T", changes: [(duration: 1)])], jobs: []
        setups: [(name: "T", changes: [(to: "a", duration: 1), (from: "a", duration: 1), (to: "a", duration: 2)])], jobs: []
        resources: [(name: "R", capacity: 0)], jobs: []
        resources: [(name: "R"), (name: "R")], jobs: []
        resources: [(name: "R", calendar: "days")], jobs: []
        resources: [(name: "Painter")], jobs: [(operations: [(machine: "M", duration: 1, needs: ["Painters"])])]
        resources: [(name: "R", capacity: 2)], jobs: [(operations: [(machine: "M", duration: 1, needs: [("R", 3)])])]
        resources: [(name: "R")], jobs: [(operations: [(machine: "M", duration: 1, needs: [("R", 0)])])]
        resources: [(name: "R", capacity: 2)], jobs: [(operations: [(machine: "M", duration: 1, needs: ["R", "R"])])]
        jobs: [(operations: [(machine: "M", duration: 1, needs: "R")])]
        jobs: [(operations: [(machine: "M", duration: 1, needs: [2])])]
        jobs: [(operations: [(machine: "M", duration: 1, wait: -1)])]
        objective: TotalSetup, jobs: []
        then: [Makespan, TardyJobs], jobs: [(operations: [("M", 1)])]
        then: [Setup], jobs: []
    "#;
    insta::assert_snapshot!(messages("shop.ron", cases, |case| format!("Instance(\n{case})")));
}

#[test]
fn dates() {
    let cases = r#"
        jobs: [(due: "03/04/2026", operations: [("M", 1)])]
        jobs: [(due: "2026-02-30", operations: [("M", 1)])]
        jobs: [(due: "2026-03-29 02:30", operations: [("M", 1)])]
        jobs: [(due: "2026-10-25 02:30", operations: [("M", 1)])]
        jobs: [(due: "2026-10-25 25:00", operations: [("M", 1)])]
        jobs: [(due: "03.04.26", operations: [("M", 1)])]
        jobs: [(due: "03.23.2026", operations: [("M", 1)])]
        jobs: [(due: "Tue 23 Mar 2026", operations: [("M", 1)])]
        jobs: [(due: "23 Mar 08:00", operations: [("M", 1)])]
        jobs: [(due: "2026-03-23T015", operations: [("M", 1)])]
        jobs: [(due: "2026-03-23T08:00+015", operations: [("M", 1)])]
        jobs: [(due: "8:00", operations: [("M", 1)])]
        jobs: [(operations: [("M", "1:30")])]
        jobs: [(operations: [("M", "1,5h")])]
        jobs: [(operations: [("M", "2 months")])]
        jobs: [(operations: [("M", "-2h")])]
        calendars: [(name: "days", open: [(days: "Mon-Fry", from: "8", to: "17")])], jobs: []
        calendars: [(name: "days")], machines: [(name: "M", calendar: "day")], jobs: []
    "#;
    let mut all = messages("shop.ron", cases, |case| {
        format!("(clock: (origin: \"2026-03-23\", zone: \"Europe/Paris\", unit: Hours),\n{case})")
    });
    let clocks = r#"
        clock: (origin: "2026-03-23", zone: "Europe/Pariss"), jobs: []
        clock: (origin: "2026-03-23", zone: "Tokyo"), jobs: []
        clock: (origin: "2026-03-23", zone: "Asia/Delhi"), jobs: []
        clock: (origin: "2026-03-23", zone: "Europe/Kiel"), jobs: []
        clock: (origin: "2026-03-23", zone: "PST"), jobs: []
        clock: (origin: "2026-03-23", zone: "IST"), jobs: []
        clock: (origin: "2026-03-23"), jobs: [(operations: [("M", 5)])]
        jobs: [(due: "2026-03-23", operations: [("M", 5)])]
    "#;
    all += &messages("shop.ron", clocks, |case| format!("({case})"));
    insta::assert_snapshot!(all);
}

#[test]
fn json() {
    let cases = r#"
        {"jobs": [{"operations": [["M", 1], ["M", -1]]}]}
        {"jobs": [{"operations": [["M", 1]], "dew": 1}]}
        {"jobs": [{"operations": [["M", 1,5]]}]}
        {"jobs": [{"operations": [["M", 1]]},]}
        {"jobs": [{"operations": [["M", 1]]}] // no
        {"interruption": {"SemiResumable": 2}, "jobs": []}
        {"machines": [{"name": "M", "unavailable": [[5, 7]]}], "jobs": []}
        {"interruption": "SemiResumable", "jobs": []}
        {"jobs": {"operations": []}}
        {"jobs": [{"name": 17, "operations": []}]}
        {"objective": 1, "jobs": []}
        {"machines": [{"name": "M", "unavailable": [{"start": 1, "end": 2, "crossable": "no"}]}], "jobs": []}
        {"jobs": [], "precedences": [{"before": {"job": "J1", "operation": 1.5}}]}
        {"status": "draft", "jobs": [{"operations": [["M", 1]]}]}
        {"version": 7, "jobs": []}
        {"version": 1, "file": "a.ron", "status": "optimal"}
    "#;
    insta::assert_snapshot!(messages("shop.json", cases, str::to_owned));
}

#[test]
fn text_layouts() {
    let cases = "
        Dear reader
        2 2⏎0 3 1 2
        2 2⏎0 3 1 2⏎1 2 0 4⏎0 1 1 1
        2 2⏎0 3 1 2⏎1 2 0
        2 2⏎0 3 1 2⏎1 x 0 4
        2 2⏎0 3 1 2,5⏎1 2 0 4
        2 2⏎0 3 1 2⏎1 -2 0 4
        2 2⏎0 3 1 2⏎2 2 0 4
        2 2 1.5⏎1 1 1 2⏎1 1 2 4 7
        2 2 1.5⏎2 1 1 2 2 1 3⏎1 1 2 4
        2 2 1.5⏎1 1 1 2⏎1 0 2 4
        2 2 1.5⏎1 1 1 2⏎1 1 3 4
        2 2 1.5⏎1 1 1 2⏎2 2 2 4 2 5
        2 2 1.5⏎1 1 1 2⏎1 1 2 -4
        3 2 1.5⏎1 1 1 2⏎1 1 2 4
        1 2 1.5⏎1 1 1 2⏎1 1 2 4
        3 4⏎3 2 0 4 1 6 2 0 4 1 6 2 0 4 1 6⏎5 2 0 4 1 6 2 0 4 1 6 2 0 4 1 6 2 0 4 1 6 2 0 4 1 6⏎3 2 0 4 1 6 2 0 4 1 6 2 0 4
        2⏎2⏎1 1⏎4 6⏎5
        2⏎2⏎1 1⏎4 6⏎0 0
        2⏎2⏎1 2⏎4 6⏎5 3
        2 3⏎5 6 7⏎8 9 4⏎1 2 3⏎3 2
        2 2⏎1 2⏎2 1⏎1 2⏎2 1
        2 2⏎J1 0 5 1 6⏎J2 1 3 0 4
        99999999999 3⏎0 1
        2 2⏎1 2 0 4 1 6⏎1 2 0 5 1 3
        2 3⏎0 5 1 6 2 7⏎2 8 0 9 1 4⏎1 3 0 6 2 7⏎2 8 0 9 1 4
        2 3 0 5 1 6⏎0 5 1 6 2 7⏎2 8 0 9 1 4
        0 5 1 6 2 7⏎2 8 0 9 1 4
        job machine duration⏎1 1 5⏎1 2 6⏎2 2 4
        job step machine duration⏎1 1 0 5⏎1 2 1 6
        3 3 1 2 30 20⏎Times⏎5 6 7⏎8 9 4⏎1 2 3
        2 2⏎Processing times⏎5 6⏎8 9⏎Machine order⏎1 2⏎2 1
        2 3⏎Processing times⏎0 5 1 6 2 7⏎2 8 0 9 1 4
        2 2 7⏎0 3 1 2⏎1 2 0 4
        3 2⏎5 6 7⏎8 9 4
        2 2 0 0 0 0⏎Times⏎5 6⏎7 8⏎Machines⏎1 2⏎1 2⏎15
        2 2 1 1 15 14⏎processing times :⏎5 6⏎7 8⏎machines :⏎1 2⏎2 1
    ";
    insta::assert_snapshot!(messages("shop.txt", cases, str::to_owned));
}

#[test]
fn limits_are_refused_by_name() {
    for (file, opening) in [("deep.ron", "(jobs: [(operations: ["), ("deep.json", "{\"jobs\": ")] {
        let error = Source::from_text(file, opening.to_owned() + &"[".repeat(100_000))
            .instance()
            .unwrap_err();
        assert_eq!(error.kind(), ReadErrorKind::Limit, "{error}");
    }
    let path = format!("{}/huge.ron", env!("CARGO_TARGET_TMPDIR"));
    std::fs::File::create(&path).unwrap().set_len(Source::MAX_BYTES + 1).unwrap();
    assert_eq!(
        Source::open(&path).unwrap_err().cause(),
        "the file is larger than the limit of 256 MiB"
    );
    std::fs::remove_file(path).unwrap();
}

#[test]
fn dated_calendars() {
    let cases = r#"
        closed: ["2026-08-07 to 2026-08-03"]
        closed: ["2026-08-03 to Friday"]
        closed: [(days: "2026-12-24", from: "12:00")]
        closed: [20261224]
        open: [(days: "2026-03-16 to 2026-03-25", from: "6:00", to: "14:00", every: "7d")]
        open: [(days: "Mon-Fri", from: "6:00", to: "14:00", every: "14d")]
        open: [(days: "2026-03-16", from: "6:00", to: "14:00", every: "36h")]
        open: [(days: "2026-03-16", from: "6:00", to: "14:00", every: "36526d")]
        open: [(days: "Mon", from: "6:00", to: "14:00", since: "2026-09-01", until: "2026-06-01")]
    "#;
    let wrap = |hours: &str| {
        format!(
            r#"(clock: (origin: "2026-03-02"), jobs: [(operations: [("M", "1h")])],⏎calendars: [(name: "C", {hours})])"#
        )
    };
    insta::assert_snapshot!(messages("shop.ron", cases, wrap));
}
