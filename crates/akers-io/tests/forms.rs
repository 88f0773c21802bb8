//! The many ways of writing one instance, round trips, and input that is broken at random.

use akers_io::{
    Document, Family, Layout, ReadOptions, Routes, Source, check_saved, json_schema, taillard,
};
use akers_model::{Instance, Time};
use fastrand::Rng;

const EVERY_FIELD: &str = r#"Instance(
    version: 1, name: "Café \"№1\"", objective: Makespan, interruption: Resumable,
    clock: (origin: "2026-03-23 00:00", zone: "Europe/Paris", unit: Minutes),
    calendars: [(name: "days", open: [(days: ["Mon", "Wed-Fri"], from: "08:00", to: "17:00")], closed: ["2026-04-06"], crossable: true)],
    machines: [
        (name: "Fräse", calendar: "days", unavailable: [(start: "2026-03-25 10:00", duration: "2h", crossable: false)]),
        (name: "旋盤", unavailable: [(start: 0.5, end: 7, every: "1d", until: 1e5)]),
    ],
    jobs: [
        (name: "A", release: 3, due: "2026-03-27", deadline: "2026-05-01", weight: 0.1, interruption: NonResumable, operations: [
            ("Fräse", "1h 30m"), (name: "turn", machine: "旋盤", duration: 0.1, interruption: SemiResumable(0.3), release: 4, tail: "5m"),
        ]),
        (operations: [("旋盤", 0)]),
    ],
    precedences: [(before: (job: "A", operation: 1), after: (job: "J2", operation: 1))],
)"#;
const STANDARD: &str = "2 3\n0 5 1 6 2 7\n2 8 0 9 1 4\n";
const TAILLARD: &str = "2 3\n5 6 7\n8 9 4\n1 2 3\n3 1 2\n";

fn document(text: &str) -> Document {
    Source::from_text("shop", text).documents().remove(0).unwrap()
}

fn routes(instance: &Instance) -> String {
    let step =
        |operation| format!("{}:{}", instance.machine_of(operation).name(), operation.duration());
    instance
        .jobs()
        .iter()
        .map(|job| job.operations().iter().map(step).collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn ron_and_json_lose_nothing() {
    let mut documents = vec![document(EVERY_FIELD), document(STANDARD)];
    for seed in 0..60 {
        let family = Family::new(1 + seed % 4, 1 + seed % 7, 1 + seed % 5)
            .routes([Routes::Random, Routes::Cyclic, Routes::Shuffled][seed % 3]);
        documents.push(
            family
                .generate(seed as u64)
                .unwrap()
                .with_mixed_interruptions(1)
                .with_random_holes(2)
                .unwrap(),
        );
    }
    for original in &documents {
        original.instance().unwrap();
        assert_eq!(&document(&original.to_ron()), original);
        assert_eq!(&document(&original.to_json()), original);
    }
    insta::assert_snapshot!(documents[0].to_ron() + &documents[0].to_json());
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let text =
        "// é\n(interruption: Resumable, jobs: [(name: \"Fräse €\", operations: [(\"M\", 2)])])\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{text}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("Resumable", "RESUMABLE").into_bytes(),
        text.replace("Resumable", "Some(resumable)").into_bytes(),
    ];
    for bytes in forms {
        assert_eq!(
            Source::from_reader("shop.RON", &bytes[..]).unwrap().documents(),
            [Ok(document(text))]
        );
    }
    let half_and_half = [text.as_bytes(), b"// \xe9\n"].concat();
    assert!(
        Source::from_reader("shop.ron", &half_and_half[..])
            .unwrap_err()
            .cause()
            .starts_with("line 3 is not UTF-8")
    );
}

#[test]
fn text_layouts_are_told_apart_by_content() {
    #[track_caller]
    fn check(text: &str, expected: &[&str]) {
        let instances = Source::from_text("set.ron", text)
            .instances()
            .into_iter()
            .map(|instance| instance.map(|one| format!("{} {}", one.name(), routes(&one))));
        assert_eq!(
            instances.map(|one| one.unwrap_or_else(|_| "error".into())).collect::<Vec<_>>(),
            expected
        );
    }

    let (from_0, from_1) = ("M0:5 M1:6 M2:7; M2:8 M0:9 M1:4", "M1:5 M2:6 M3:7; M3:8 M1:9 M2:4");
    let named = |name: &str, routes: &str| format!("{name} {routes}");
    check(STANDARD, &[&named("set", from_0)]);
    check(
        "# instance x\n# 10 10\n\n2\t3\n0 5\t1 6 2 7 -1 -1 # first\n\n2 8 0 9 1 4 -1 -1",
        &[&named("set", from_0)],
    );
    check("2 3\n0 5 1 6\n2 7\n2 8 0 9\n1 4", &[&named("set", from_0)]);
    check("2 3\n1 5 2 6 3 7\n3 8 1 9 2 4", &[&named("set", from_1)]);
    check("2 2\n0 0 0 2.5 1 1\n1 3", &["set M0:0 M0:2.5 M1:1; M1:3"]);
    check(TAILLARD, &[&named("set", from_1)]);
    let keywords = "Nb of jobs, Nb of Machines, Time seed\n2 3 1 1 0 0\nTimes\n5 6 7\n8 9 4\nMachines\n1 2 3\n3 1 2\n";
    check(keywords, &[&named("set", from_1)]);
    check("2 3\nMachines\n1 2 3\n3 1 2\nTimes\n5 6 7\n8 9 4", &[&named("set", from_1)]);
    check(&format!("a\nlong\nstory\nfirst\n{STANDARD}"), &[&named("set", from_0)]);
    check(&keywords.repeat(2), &[&named("set-1", from_1), &named("set-2", from_1)]);
    check(&[STANDARD, TAILLARD].concat(), &[&named("set-1", from_0), &named("set-2", from_1)]);
    let member =
        |name: &str, body: &str| format!(" +++\n instance {name}\n +++\n A 2x3 shop\n{body}");
    let bundle = [
        "Some shops, 1988,\n 225-251.\n",
        &member("a", STANDARD),
        &member("b", "2 3\n0 5\n"),
        &member("c", STANDARD),
        "++ EOF",
    ]
    .concat();
    check(&bundle, &[&named("a", from_0), "error", &named("c", from_0)]);

    let gaps = [member("a", "lost\n"), member("b", STANDARD), member("c", "")].concat();
    check(&gaps, &["error", &named("b", from_0), "error"]);

    let either = |layout| {
        Source::from_text("x", "2 2\n1 2\n2 1\n1 2\n2 1")
            .with_options(ReadOptions::default().layout(Some(layout)))
    };
    assert_eq!(routes(&either(Layout::Standard).instance().unwrap()), "M1:2 M2:1; M1:2 M2:1");
    assert_eq!(routes(&either(Layout::Taillard).instance().unwrap()), "M1:1 M2:2; M2:2 M1:1");
}

#[test]
fn text_layouts_round_trip() {
    for seed in 1..80 {
        let (jobs, machines) = (1 + seed % 6, 3 + seed % 5);
        let instance = taillard(jobs, machines, seed as u32 * 7919, seed as u32 * 104_729)
            .unwrap()
            .instance()
            .unwrap();
        let rows = |cell: &dyn Fn(&akers_model::Operation) -> String| -> String {
            instance
                .jobs()
                .iter()
                .map(|job| job.operations().iter().map(cell).collect::<String>() + "\n")
                .collect()
        };
        let standard =
            rows(&|operation| format!("{} {} ", operation.machine().index(), operation.duration()));
        let tables = rows(&|operation| format!("{} ", operation.duration()))
            + "Machines\n"
            + &rows(&|operation| format!("{} ", operation.machine().index()));
        for body in [standard, tables] {
            assert_eq!(
                routes(&document(&format!("{jobs} {machines}\n{body}")).instance().unwrap()),
                routes(&instance)
            );
        }
    }
}

#[test]
fn seeds_give_the_same_instances_for_ever() {
    // The first job of ta01, as Taillard published it.
    let ta01 = routes(&taillard(15, 15, 840_612_802, 398_197_754).unwrap().instance().unwrap());
    assert!(ta01.starts_with("M6:94 M12:66 M4:10 M7:53 M3:26 M2:15 M10:65 M11:82 M8:10 M14:27 M9:93 M13:92 M5:96 M0:70 M1:83; M4:74"));
    insta::assert_snapshot!(
        Family::new(2, 3, 2)
            .generate(1)
            .unwrap()
            .with_mixed_interruptions(1)
            .with_random_holes(1)
            .unwrap()
            .to_ron()
    );
}

fn with_clock(fields: &str) -> Instance {
    document(&format!(
        "(clock: (origin: \"2026-03-23\", zone: \"europe/paris\", unit: hours), {fields})"
    ))
    .instance()
    .unwrap()
}

#[test]
fn dates_and_lengths_as_people_type_them() {
    let hours = |hours: f64| Time::from(3600) * hours;
    let job = |fields: &str, length: &str| {
        with_clock(&format!("jobs: [({fields} operations: [(\"M\", {length:?})])]")).jobs()[0]
            .clone()
    };
    let dates = [
        "2026-03-24 08:00",
        "2026-03-24T08:00:00",
        "2026-3-24 8:00",
        " 2026/03/24  8 AM ",
        "2026-03-24t07:00z",
        "2026-03-24 09:00 +0200",
        "2026-03-24T08:00:00.000+01:00[Europe/Paris]",
        "32",
        "24.03.2026 08:00",
        "24. 3. 2026, 8:00",
        "24/03/2026 8 a.m.",
        "03/24/2026 8:00",
        "24 Mar 2026 08:00",
        "24-MAR-2026 08:00",
        "Mar 24, 2026 8:00 AM",
        "Tuesday, March 24th, 2026 at 8am",
        "Tue, 24 Mar 2026 07:00:00 GMT",
        "2026-03-24T0800",
        "20260324T080000",
        "2026-03-24 09:00 GMT+2",
    ];
    for date in dates {
        assert_eq!(job(&format!("release: {date:?},"), "1h").release(), hours(32.0), "{date}");
    }
    for length in [
        "1h 30m",
        "1h30m",
        "90 min",
        "1.5 Hours",
        "1 hour, 30 minutes",
        "5400s",
        "PT1H30M",
        "0.0625d",
        "1.5",
    ] {
        assert_eq!(job("", length).operations()[0].duration(), hours(1.5), "{length}");
    }
    // 29 March has 23 hours.
    let bare =
        job("release: \"2026-03-29\", due: \"2026-03-29\", deadline: \"2026-03-29 24:00\",", "1h");
    assert_eq!(
        (bare.release(), bare.due(), bare.deadline()),
        (hours(144.0), Some(hours(167.0)), Some(hours(167.0)))
    );
    assert_eq!(job("release: \"2026-03-23T0015\",", "1h").release(), hours(0.25));
    assert_eq!(job("release: \"01.04.2026\",", "1h").release(), hours(9.0 * 24.0 - 1.0));
    let never = job("due: \"9999-12-31\", deadline: \"31.12.9999 23:59:59\",", "1h");
    assert_eq!((never.due(), never.deadline()), (None, None));
    let early = job("release: \"2026-03-01\", due: \"2026-03-21\",", "1h");
    assert_eq!((early.release(), early.due()), (Time::ZERO, Some(hours(-24.0))));
}

#[test]
fn days_as_people_type_them() {
    let holes = |days: &str| {
        let shifts = format!(
            "calendars: [(name: \"c\", open: [(days: {days}, from: \"8:00\", to: \"5pm\")])]"
        );
        let instance = with_clock(&format!(
            "{shifts}, machines: [(name: \"M\", calendar: \"c\")], jobs: [(operations: [(\"M\", 1)])]"
        ));
        instance.machines()[0].calendar().holes_after(Time::ZERO).take(12).collect::<Vec<_>>()
    };
    for days in [
        r#""MONDAY - friday""#,
        r#""mon,tues, Wed thurs;Fri""#,
        r#""Mo–We, Thu to Fri""#,
        r#""weekdays""#,
        r#"["Mon", "Tue-Fri"]"#,
    ] {
        assert_eq!(holes(days), holes(r#""Mon-Fri""#), "{days}");
    }
    assert_eq!(holes(r#""Sat-Mon""#), holes(r#""Mon, weekend""#));
    assert_ne!(holes(r#""Sat-Mon""#), holes(r#""Mon-Sat""#));
}

#[test]
fn no_damage_makes_a_reader_panic() {
    let saved = r#"{"version":1,"value":7,"jobs":[{"name":"A","end":1}],"operations":[{"job":"A","operation":1,"start":480,"end_at":"2026-03-23T09:30:00+01:00","pieces":[[480,570]]}]}"#;
    let samples = [
        EVERY_FIELD,
        &document(EVERY_FIELD).to_json(),
        STANDARD,
        TAILLARD,
        saved,
        "job,operation,start\nA,1,480\nJ2,1,2026-03-24\n",
    ];
    let bits = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ":",
        "\"",
        "\\",
        "/*",
        "//",
        "#",
        "\n",
        "-",
        "0",
        "9999",
        "1e300",
        "é",
        "旋",
        " ",
        ".",
        "T",
        "Some(",
        "\u{0}",
        "18446744073709551615",
    ];
    let (instance, mut rng, mut survived) =
        (document(EVERY_FIELD).instance().unwrap(), Rng::with_seed(1), 0);
    for case in 0..30_000 {
        let mut bytes = samples[case % samples.len()].as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..=bytes.len());
            let most = if rng.u8(..20) == 0 { 2000 } else { 4 };
            bytes.splice(
                at..bytes.len().min(at + rng.usize(..most)),
                rng.choice(bits).unwrap().bytes(),
            );
        }
        let Ok(source) = Source::from_reader(["a.ron", "a.json", "a"][case % 7 % 3], &bytes[..])
        else {
            continue;
        };
        for result in source.instances() {
            survived += usize::from(result.is_ok());
            assert!(result.is_ok() || result.unwrap_err().position().is_some());
        }
        _ = check_saved(&instance, &source);
    }
    assert!((300..15_000).contains(&survived), "{survived}");
}

#[test]
fn schema() {
    insta::assert_snapshot!(json_schema());
}

#[test]
fn a_zone_after_gmt_is_east_of_greenwich() {
    for zone in ["GMT+1", "gmt+01:00", "UTC +1", "+0100"] {
        let text = format!(
            r#"(clock: (origin: "2026-03-23", zone: "{zone}"), jobs: [(operations: [("M", "1h")])])"#
        );
        assert_eq!(
            document(&text).instance().unwrap().clock().unwrap().origin().offset().seconds(),
            3600
        );
    }
}

#[test]
fn a_count_may_be_written_with_a_point() {
    let text = r#"{"version": 1.0, "jobs": [{"operations": [["M", 1]]}, {"operations": [["M", 1]]}],
        "precedences": [{"before": {"job": "J2", "operation": 1.0}, "after": {"job": "J1", "operation": 1}}]}"#;
    assert_eq!(document(text).instance().unwrap().precedences()[0].before().index(), 0);
}
