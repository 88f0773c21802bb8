//! Schedules from other solvers, and text that stays text.

use akers_io::{Record, Source, check_saved, schedule_csv};
use akers_model::Instance;

fn shop() -> Instance {
    let text = r#"(interruption: Resumable, machines: [(name: "@M", unavailable: [(start: 4, end: 5)])],
        jobs: [(name: "=A1,\"x\"\u{9b}", operations: [("@M", 5)]), (operations: [("@M", 0.5)])])"#;
    Source::from_text("shop", text).instance().unwrap()
}

fn violations(text: &str) -> Vec<String> {
    let verdict = check_saved(&shop(), &Source::from_text("saved", text)).unwrap();
    assert_eq!(verdict.schedule().is_some(), verdict.violations().is_empty());
    verdict.violations().to_vec()
}

const MINIMAL: &str =
    r#"[{"job": 1, "operation": 1, "start": 0}, {"job": "J2", "operation": 1, "start": 6}]"#;

#[test]
fn starts_are_enough() {
    for text in [
        MINIMAL,
        &format!(r#"{{"solver": "other", "operations": {MINIMAL}}}"#),
        "Plan\n\nStart; Job ;Operation\r\n0;1;1\r\n6.0;J2;1\r\n;;\r\n",
    ] {
        assert_eq!(violations(text), [""; 0]);
    }
}

#[test]
fn what_is_written_is_inert_and_reads_back() {
    let instance = shop();
    let verdict = check_saved(&instance, &Source::from_text("saved", MINIMAL)).unwrap();
    let record =
        Record::of("-x.ron", &instance, "optimal").schedule(verdict.schedule()).seconds(Some(0.5));
    let (json, csv) =
        (record.to_saved_json(), schedule_csv(&instance, verdict.schedule().unwrap()));
    assert_eq!((violations(&json), violations(&csv)), (vec![], vec![]));
    insta::assert_snapshot!([&*json, &csv, Record::CSV_HEADER, &record.to_csv_row()].concat());
}

#[test]
fn every_false_statement_is_listed() {
    let wrong_places = r#"[{"job": "J2", "operation": 1, "start": 4, "machine": "N"}, {"job": "J3", "operation": 1, "start": 0}, {"job": "J2", "operation": 0, "start": 0}]"#;
    let wrong_totals = format!(
        r#"{{"value": 6, "makespan": 7, "jobs": [{{"name": "J2", "end": 1}}], "operations": {MINIMAL}}}"#
    );
    insta::assert_snapshot!(
        [violations(wrong_places), violations(&wrong_totals)].concat().join("\n")
    );
}
