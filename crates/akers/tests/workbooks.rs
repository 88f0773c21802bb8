//! Instances and schedules as workbooks, there and back.

mod support;

use std::fs;

use akers_io::{Document, Source, check_saved, schedule_workbook};
use akers_model::{Instance, check};
use akers_solver::{Options, solve};
use fastrand::Rng;
use serde_json::{Value, json};
use support::akers;

const NAMES: [&str; 14] = [
    "=1+1",
    "002",
    " a ",
    "Total",
    "M1, M2",
    "2 × b",
    "\"q\"",
    "c\u{a0}d",
    "x\ny",
    "铣床",
    "[e]",
    "#N/A",
    "2026-03-24",
    "_x0041_",
];

/// A shop with every feature, awkward names and awkward numbers.
fn random_shop(rng: &mut Rng) -> Value {
    let (mut names, is_dated) = (NAMES, rng.bool());
    rng.shuffle(&mut names);
    let number = |rng: &mut Rng, from: u32| {
        f64::from(rng.u32(from..from + 30)) / [1.0, 3.0, 10.0][rng.usize(..3)]
    };
    let length = |rng: &mut Rng| {
        if is_dated && rng.bool() {
            json!(format!("{}m", rng.u32(1..90)))
        } else {
            json!(number(rng, 1))
        }
    };
    let instant = |rng: &mut Rng, day: u32| match rng.u8(..if is_dated { 5 } else { 1 }) {
        0 => json!(f64::from(day - 23) * 24.0 + number(rng, 0) / 2.0),
        form => json!(format!(
            "2026-03-{day}{}",
            ["", " 00:00", " 8:30", "T10:00:07+01:00"][usize::from(form - 1)]
        )),
    };
    let some = |rng: &mut Rng, mut fields: Value, kept: &[&str]| {
        fields.as_object_mut().unwrap().retain(|field, _| kept.contains(&&**field) || rng.bool());
        fields
    };
    let kind = |rng: &mut Rng| {
        [json!("Resumable"), json!({"SemiResumable": 0.25}), json!("NonPreemptive")][rng.usize(..3)]
            .clone()
    };
    let operation = |rng: &mut Rng| {
        let fields = json!({
            "name": rng.choice(NAMES), "interruption": kind(rng), "release": instant(rng, 23), "family": names[rng.usize(..3)],
            "needs": [[names[0], 2], names[1]], "wait": length(rng),
        });
        let mut fields = some(rng, fields, &[]);
        if rng.bool() {
            fields["alternatives"] =
                json!([[names[0], length(rng)], [names[rng.usize(1..4)], length(rng)]]);
        } else {
            (fields["machine"], fields["duration"]) = (json!(names[rng.usize(..4)]), length(rng));
        }
        fields
    };
    let mut jobs: Vec<_> = (0..3).map(|job| {
        let operations: Vec<_> = (0..rng.usize(1..4)).map(|_| operation(rng)).collect();
        let fields = json!({
            "name": names[job + 2], "release": instant(rng, 23), "due": instant(rng, 24), "deadline": if is_dated { json!("2026-12-24") } else { json!(9999) },
            "weight": number(rng, 0), "family": names[1], "interruption": kind(rng), "operations": operations,
        });
        some(rng, fields, &["name", "operations"])
    }).collect();
    jobs.push(json!({"due": 5, "operations": [{"machine": names[2], "duration": 1, "start": instant(rng, 31)}]}));
    let hole = |rng: &mut Rng| {
        let fields =
            json!({"start": instant(rng, 25), "duration": length(rng), "crossable": rng.bool()});
        some(rng, fields, &["start", "duration"])
    };
    let mut shop = json!({
        "name": names[5], "objective": rng.choice(["Makespan", "TotalTardiness"]), "then": ["TotalSetup"], "interruption": kind(rng),
        "resources": [{"name": names[0], "capacity": 3, "unavailable": [hole(rng)]}, {"name": names[1]}],
        "setups": [{"name": names[6], "default": length(rng), "interruption": kind(rng), "changes": [{"from": names[0], "duration": length(rng)}, {"from": names[1], "to": names[1], "duration": 1}]}],
        "machines": [
            {"name": names[0], "setups": names[6], "set_for": names[2], "unavailable": [hole(rng), {"start": 200, "end": 201, "every": 300, "until": 999}]},
            {"name": names[1], "count": 2, "groups": [names[3], "g"]},
            {"name": names[2], "maintenance": [{"name": names[7], "duration": length(rng), "release": instant(rng, 24), "deadline": instant(rng, 28), "needs": [names[1]], "every": 168, "until": 300}]},
        ],
        "jobs": jobs, "precedences": [{"before": {"job": names[2], "operation": 1}, "after": {"job": names[3], "operation": 1}}],
    });
    if is_dated {
        shop["clock"] = json!({"origin": "2026-03-23", "zone": "Europe/Paris", "unit": "Hours"});
        shop["calendars"] = json!([{"name": "unused"}, {"name": names[8], "crossable": rng.bool(), "closed": ["2026-03-26", {"days": "2026-03-27", "from": "12:00", "to": "24:00"}], "open": [
            {"days": ["Mon", "Wed-Fri"], "from": "8", "to": "17:30", "until": "2027-01-01"}, {"days": "2026-03-28 to 2026-03-29", "from": "22:00", "to": "6:00", "every": "14d"},
        ]}]);
        shop["machines"][1]["calendar"] = json!(names[8]);
    }
    some(rng, shop, &["resources", "setups", "machines", "jobs", "clock", "calendars"])
}

/// All that an instance says, with each operation's own interruption and family worked out.
fn contents(instance: &Instance) -> String {
    let holes = |calendar: &akers_model::Calendar| {
        format!("{:?}", calendar.holes_after(0.into()).take(40).collect::<Vec<_>>())
    };
    let machines = instance.machines().iter().map(|one| {
        format!("{:?} {}", (one.name(), one.setups(), one.set_for()), holes(one.calendar()))
    });
    let resources = instance
        .resources()
        .iter()
        .map(|one| format!("{:?} {}", (one.name(), one.capacity()), holes(one.calendar())));
    let tables = instance.setups().iter().map(|table| {
        format!(
            "{:?}",
            (
                table.name(),
                table.interruption(),
                NAMES.map(|from| NAMES.map(|to| table.duration(from, to)))
            )
        )
    });
    let rest = (
        instance.name(),
        instance.objective(),
        instance.then(),
        instance.clock(),
        instance.jobs(),
        instance.precedences(),
        instance.maintenance(),
    );
    machines
        .chain(resources)
        .chain(tables)
        .chain([format!("{rest:#?}")])
        .collect::<Vec<_>>()
        .join("\n")
}

#[track_caller]
fn there_and_back(document: &Document) -> bool {
    let (instance, bytes) = (document.instance().unwrap(), document.to_workbook().unwrap());
    let read = Source::from_reader("other.xlsx", &*bytes)
        .unwrap()
        .instance()
        .unwrap_or_else(|error| panic!("{error}\n{}", document.to_ron()));
    let [before, after] = [&instance, &read].map(contents);
    let difference = before.lines().zip(after.lines()).find(|(before, after)| before != after);
    assert!(before == after, "{difference:?}\n{}", document.to_ron());

    let solution = solve(&instance, &Options::default().iterations(0)).unwrap();
    let Some(schedule) = solution.schedule() else { return false };
    assert_eq!(check(&instance, schedule), []);
    let saved = Source::from_reader("plan.xlsx", &*schedule_workbook(&instance, schedule).unwrap())
        .unwrap();
    let verdict = check_saved(&instance, &saved).unwrap();
    assert_eq!(
        (verdict.violations(), verdict.warnings()),
        (&[][..], &[][..]),
        "{}",
        document.to_ron()
    );
    assert_eq!(verdict.schedule().unwrap().value(&instance), schedule.value(&instance));
    true
}

#[test]
fn an_instance_and_its_schedule_come_back_from_their_workbooks() {
    let mut rng = Rng::with_seed(17);
    let shops = (0..120).map(|_| {
        Source::from_text("shop.json", random_shop(&mut rng).to_string())
            .documents()
            .remove(0)
            .unwrap()
    });
    assert!(shops.filter(there_and_back).count() > 60);
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../instances")).unwrap() {
        assert!(there_and_back(
            Source::open(entry.unwrap().path()).unwrap().load_one().unwrap().document()
        ));
    }
}

#[test]
fn a_start_that_is_edited_in_a_workbook_counts() {
    let instance =
        Source::from_text("shop.ron", r#"(jobs: [(operations: [("Saw", 2), ("Mill", 3)])])"#)
            .instance()
            .unwrap();
    let verdict = |start: i32| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["job", "operation", "start", "end", "remark"]).unwrap();
        sheet
            .write_column(1, 0, ["J1", "J1"])
            .unwrap()
            .write_row_matrix(1, 1, [[2, start, 5], [1, 0, 2]])
            .unwrap();
        check_saved(
            &instance,
            &Source::from_reader("plan.xlsx", &*book.save_to_buffer().unwrap()).unwrap(),
        )
        .unwrap()
    };
    assert_eq!(
        (verdict(4).schedule().unwrap().makespan(), verdict(4).warnings().len()),
        (7.into(), 1)
    );
    assert_eq!(
        verdict(1).violations(),
        ["J1 operation 2 starts at 1, before J1 operation 1 ends at 2"]
    );
}

#[test]
fn a_folder_passes_over_what_akers_wrote_and_what_its_flags_name() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("week.csv"), "job,cell,time\nA,Saw,2\n").unwrap();
    fs::write(
        here.join("shop.ron"),
        r#"(machines: [(name: "Saw", unavailable: [(start: 0, end: 5)])])"#,
    )
    .unwrap();
    let flags = "--column machine=cell --shop shop.ron";
    for _ in 0..2 {
        let (status, table, said) =
            akers(here, &format!("solve . {flags} --out . --report --format csv"));
        assert!(
            status == 0 && table.lines().count() == 2 && table.contains("Makespan,7,"),
            "{table}{said}"
        );
        assert!(
            said.contains("machine = \"cell\" (B)")
                && said.contains("1 job, 1 operation, 1 machine, 2 of work"),
            "{said}"
        );
    }
    assert_eq!(
        akers(here, &format!("check week.csv week.schedule.xlsx {flags}")).1,
        "valid: Makespan 7\n"
    );
    assert!(
        akers(here, &format!("solve week.csv {flags} --from week.schedule.xlsx"))
            .1
            .contains("0 of 1 operations moved")
    );
    assert!(
        akers(here, &format!("convert week.csv {flags} -o shop.ron")).2.contains("is an input")
    );
    assert!(akers(here, "solve week.schedule.xlsx").2.contains("this is a schedule"));
}
