//! Groups, levels, `prepare` and handover in instance files, and `uses` in schedules.

use akers_io::{
    Document, Record, Source, check_saved, read_earlier, schedule_csv, schedule_workbook,
};
use akers_model::{Calendar, Hole, Instance, Job, Level, Operation, OperationId, Schedule};
use serde_json::{Value, json};

fn source(fields: &str) -> Source {
    Source::from_text("shop.ron", format!("({fields})"))
}

fn shop(fields: &str) -> Instance {
    source(fields).instance().unwrap()
}

fn violations(instance: &Instance, plan: &str) -> Vec<String> {
    check_saved(instance, &Source::from_text("plan", plan)).unwrap().violations().into()
}

#[track_caller]
fn schedule(instance: &Instance, plan: &Source) -> Schedule {
    let verdict = check_saved(instance, plan).unwrap();
    assert_eq!((verdict.violations(), verdict.warnings()), (&[][..], &[][..]));
    verdict.schedule().unwrap().clone()
}

fn in_workbook(bytes: &[u8]) -> Source {
    Source::from_reader("book.xlsx", bytes).unwrap()
}

const ALL: &str = r#"
    handover: true,
    resources: [
        (name: "Ana", groups: ["Welders", "Setters"]), (name: "Ben", groups: ["Welders"]), (name: "Jig", capacity: 2),
        (name: "Packers", capacity: 0, levels: [(capacity: 2, start: 1), (capacity: 1, start: 4, end: 9)]),
    ],
    setups: [(name: "dies", default: 1, needs: ["Setters"])],
    machines: [
        (name: "Lathe", count: 2), (name: "Bay", setups: "dies", set_for: "old"),
        (name: "Saw", maintenance: [(name: "Oil", duration: 1, deadline: 50, needs: ["Welders"])]),
    ],
    jobs: [
        (name: "A", handover: false, operations: [
            (prepare: 2, prepare_needs: ["Setters"], needs: ["Welders", "Jig"], alternatives: [
                (machine: "Lathe", duration: 3, prepare: 1, needs: ["Packers"]), ("Saw", 4), (machine: "Bay", duration: 5, prepare: 0),
            ]),
            (handover: true, alternatives: [(machine: "Bay", duration: 2, needs: ["Ana"]), (machine: "Bay", duration: 3, needs: ["Ben"])]),
        ]),
        (name: "B", operations: [(alternatives: [(machine: "Saw", duration: 1, needs: [("Jig", 2)])]), (machine: "Saw", duration: 1, prepare: 0.5)]),
    ]"#;

#[test]
fn the_nearest_prepare_and_handover_win() {
    let instance = shop(ALL);
    let all: Vec<_> = instance.operations().map(|(_, operation)| operation).collect();
    assert_eq!(Vec::from_iter(all.iter().map(|one| one.has_handover())), [false, true, true, true]);
    let parts = |index| {
        (
            all[0].prepare_of(index).as_f64(),
            all[0].rest_of(index).as_f64(),
            all[0].alternative_needs(index).len(),
        )
    };
    assert_eq!(
        [0, 1, 2, 3].map(parts),
        [(1.0, 3.0, 1), (1.0, 3.0, 1), (2.0, 4.0, 0), (0.0, 5.0, 0)]
    );
    assert_eq!(all[3].duration().as_f64(), 1.5);
}

/// With its groups in an order that its resources do not tell, and one that is empty.
fn built_in_code() -> Instance {
    let mut shop = Instance::builder("code");
    let bay = shop.machine("Bay", Calendar::default());
    let [ana, ben] = ["Ana", "Ben"].map(|name| shop.resource(name, 1, Calendar::default()));
    let (welders, _, all) =
        (shop.group("Welders", [ben]), shop.group("Nobody", []), shop.group("All", [ana, ben]));
    shop.job(Job::new(
        "A",
        [Operation::new(bay, 1).with_group_need(all, 1).with_group_need(welders, 1)],
    ));
    shop.build().unwrap()
}

fn shops() -> [Instance; 3] {
    let example =
        akers_io::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../instances/people.ron"));
    [shop(ALL), built_in_code(), example.unwrap()]
}

#[test]
fn an_instance_reads_back_equal() {
    for instance in shops() {
        let document = Document::try_from(&instance).unwrap();
        for text in [document.to_ron(), document.to_json()] {
            assert_eq!(Source::from_text("shop", text).instance().unwrap(), instance);
        }
    }
}

#[test]
fn a_workbook_reads_back_equal() {
    let written = source(ALL).load_one().unwrap().document().clone();
    for document in shops().iter().map(|one| Document::try_from(one).unwrap()).chain([written]) {
        let read = in_workbook(&document.to_workbook().unwrap()).instance().unwrap();
        let own = document.instance().unwrap();
        assert!(read == own, "{}", Document::try_from(&read).unwrap().to_ron());
    }
}

#[test]
fn a_level_that_no_file_can_state_is_named() {
    let mut shop = Instance::builder("code");
    let bay = shop.machine("Bay", Calendar::default());
    let level = Level::new(1).during(Calendar::from_iter([Hole::new(1, 2).unwrap()]));
    shop.resource_with_levels("Crew", 2, Calendar::default(), [level]);
    shop.job(Job::new("A", [Operation::new(bay, 1)]));
    let error = Document::try_from(&shop.build().unwrap()).unwrap_err().to_string();
    assert!(error.starts_with("no file can state level 1 of \"Crew\""), "{error}");
}

#[test]
fn each_fault_has_its_place() {
    // What is replaced and by what, where `^` marks the place of the fault, and its cause.
    let cases = [
        (
            r#"["Welders", "Jig"]"#,
            r#"["Jig", ^"Weldrs"]"#,
            "A operation 1 needs \"Weldrs\", and nobody is in that",
        ),
        (r#"["Welders", "Jig"]"#, r#"["Welders", ^("Jig", 3)]"#, "3 of \"Jig\""),
        (
            r#"["Welders", "Jig"]"#,
            r#"["Jig", ^("Welders", 3)]"#,
            "A operation 1 needs 3 of \"Welders\"",
        ),
        (
            r#"prepare_needs: ["Setters"]"#,
            r#"prepare_needs: ["Jig", ^("Setters", 2)]"#,
            "2 of \"Setters\"",
        ),
        (r#"needs: ["Ben"]"#, r#"needs: [^("Ben", 2)]"#, "2 of \"Ben\""),
        (r#"needs: ["Ben"]"#, r#"needs: [^"Benn"]"#, "\"Ben\""),
        (
            r#""Bay", duration: 3, needs: ["Ben"]"#,
            r#"^"Bay", duration: 3, needs: ["Ana"]"#,
            "twice",
        ),
        ("prepare: 0)", "prepare: ^-1)", "must not be negative"),
        (
            r#"1, needs: ["Setters"]"#,
            r#"1, needs: ^[("Setters", 2)]"#,
            "the set-ups \"dies\" need 2",
        ),
        (
            r#"50, needs: ["Welders"]"#,
            r#"50, needs: [^"Oilers"]"#,
            "the maintenance \"Oil\" needs \"Oilers\"",
        ),
        (r#"groups: ["Welders"]"#, r#"groups: ["Welders", ^"Jig"]"#, "named like a resource"),
        (r#"groups: ["Welders"]"#, r#"groups: ["Welders", ^"Packers 2"]"#, "named like a resource"),
        ("end: 9", "end: ^3", "ends before it starts"),
        ("end: 9", r#"calendar: ^"nights""#, "unknown calendar"),
        ("capacity: 2),", "capacity: ^0),", "at least 1"),
    ];
    for (old, new, cause) in cases {
        let marked = ALL.replacen(old, new, 1);
        let before = &marked[..marked.find('^').unwrap()];
        let place =
            format!(":{}:{}:", before.lines().count(), before.lines().last().unwrap().len() + 1);
        let error = source(&marked.replace('^', "")).instance().unwrap_err().to_string();
        assert!(error.contains(&place) && error.contains(cause), "{new} at {place} {error}");
    }
}

#[test]
fn doubtful_fields_get_a_warning() {
    let loaded = source(
        r#"clock: (origin: "2026-03-23", unit: Hours),
        calendars: [(name: "nights", open: [(days: "daily", from: "22", to: "6")])],
        resources: [
            (name: "Ana", groups: ["Welders"]), (name: "Ben", groups: ["welders"]),
            (name: "Crew", levels: [(capacity: 2, calendar: "nights", end: "2026-03-25")]),
        ],
        jobs: [(operations: [(machine: "Bay", duration: 1, prepare_needs: ["Ana"])])]"#,
    );
    let said =
        Vec::from_iter(loaded.load_one().unwrap().warnings().iter().map(ToString::to_string));
    let expected = ["are two groups", "the level ends as 2026-03-25 begins", "no time to prepare"];
    assert!(
        said.len() == 3 && said.iter().zip(expected).all(|(said, own)| said.contains(own)),
        "{said:#?}"
    );
}

const PLAN: &str = "job,operation,name,machine,start,setup_start,uses,prepare_uses,setup_uses
A,1,,Lathe 2,0,,\"Ben, Jig, Packers 1\",Ana,
A,2,,Bay,4,1.5,Ben,,Ana
B,1,,Saw,4,,2 × Jig,,
B,2,,Saw,5,,,,
,,Oil,Saw,8,,Ana,,
";

#[test]
fn a_plan_that_is_typed_is_written_with_its_people() {
    let instance = shop(ALL);
    let plan = schedule(&instance, &Source::from_text("plan", PLAN));
    let line: Value = serde_json::from_str(&json_of(&instance, &plan)).unwrap();
    let rows = &line["operations"];
    assert_eq!(
        (&rows[0]["uses"], &rows[0]["prepare_uses"]),
        (&json!(["Ben", "Jig", "Packers 1"]), &json!(["Ana"]))
    );
    assert_eq!(
        [&rows[1]["end"], &rows[1]["setup"]["start"], &rows[1]["setup"]["uses"]],
        [&json!(7), &json!(1.5), &json!(["Ana"])]
    );
    assert_eq!((rows[3].get("uses"), &line["maintenance"][0]["uses"]), (None, &json!(["Ana"])));
    there_and_back(&instance, &plan);
}

fn json_of(instance: &Instance, plan: &Schedule) -> String {
    Record::of("shop.ron", instance, "feasible").schedule(Some(plan)).to_saved_json()
}

#[track_caller]
fn there_and_back(instance: &Instance, plan: &Schedule) {
    let texts = [json_of(instance, plan), schedule_csv(instance, plan)]
        .map(|text| Source::from_text("plan", text));
    for saved in texts.into_iter().chain([in_workbook(&schedule_workbook(instance, plan).unwrap())])
    {
        assert_eq!(&schedule(instance, &saved), plan);
    }
}

#[test]
fn any_name_reads_back() {
    let names = [
        "A",
        "B",
        "A, B",
        "A then B",
        "then",
        "=1+1",
        "'=1+1",
        "002",
        "2",
        " a ",
        "2 × A",
        "x",
        "2 x",
        "\"q\"",
        "c\u{a0}d",
        "x\ny",
        "x\\ny",
        "\u{202e}z",
        "[\"A\"]",
        "a;b",
        "铣工",
        "back\\",
        "#N/A",
        "_x0041_",
    ];
    let resources = names.map(|name| json!({ "name": name, "groups": ["All"] }));
    for (first, second) in
        names.iter().flat_map(|first| ["A", "2", "x"].map(|second| (first, second)))
    {
        for (uses, units) in
            [(json!([first]), 1), (json!([[first, second]]), 1), (json!([second, first]), 2)]
        {
            let operation = json!({ "machine": "M", "duration": 1, "needs": [["All", units]], "handover": true });
            let file = json!({ "resources": resources, "jobs": [{ "operations": [operation] }] });
            let instance = Source::from_text("shop.json", file.to_string()).instance().unwrap();
            let plan = json!([{ "job": 1, "operation": 1, "start": 0, "uses": uses }]).to_string();
            if *first != second {
                there_and_back(&instance, &schedule(&instance, &Source::from_text("plan", plan)));
            }
        }
    }
}

#[test]
fn an_unknown_name_is_one_violation_and_no_matter_in_an_earlier_plan() {
    let (instance, plan) = (shop(ALL), PLAN.replace("1.5,Ben", "1.5,Benn"));
    let found = violations(&instance, &plan);
    assert!(
        matches!(&found[..], [one] if one.starts_with("A operation 2 uses an unknown resource \"Benn\"") && one.contains("\"Ben\"")),
        "{found:?}"
    );
    assert!(read_earlier(&instance, &Source::from_text("plan", plan), None).unwrap().1.is_empty());
}

#[test]
fn uses_count_only_in_a_shop_with_people() {
    let plan = r#"[{"job": 1, "operation": 1, "start": 0, "uses": {"power": 3}}]"#;
    let plain = shop(r#"jobs: [(info: {"uses": "oil"}, operations: [("M", 1)])]"#);
    let read = schedule(&plain, &Source::from_text("plan", plan));
    assert!(schedule_csv(&plain, &read).contains(",pieces,uses\n"));
    let error = check_saved(&shop(ALL), &Source::from_text("plan", plan)).unwrap_err().to_string();
    assert!(error.contains("uses must be a list of names"), "{error}");
}

#[test]
fn a_workbook_whose_starts_count_keeps_those_of_set_ups_with_needs() {
    let instance = shop(
        r#"resources: [(name: "Sam")],
        setups: [(name: "dies", default: 1, needs: ["Sam"]), (name: "tools", default: 1)],
        machines: [(name: "Press", setups: "dies", set_for: "old"), (name: "Mill", setups: "tools", set_for: "old")],
        jobs: [(operations: [("Press", 2)]), (operations: [("Mill", 2)])]"#,
    );
    let mut book = rust_xlsxwriter::Workbook::new();
    let rows = [
        ["job", "operation", "machine", "start", "end", "setup_start"],
        ["J1", "1", "Press", "6", "5", "1"],
        ["J2", "1", "Mill", "1", "9", "6"],
    ];
    book.add_worksheet().write_row_matrix(0, 0, rows).unwrap();
    let verdict = check_saved(&instance, &in_workbook(&book.save_to_buffer().unwrap())).unwrap();
    let start =
        |job| verdict.schedule().unwrap().setup(OperationId::new(job, 0)).unwrap().start().as_f64();
    assert_eq!([0, 1].map(start), [1.0, 0.0]);
}
