//! `--from` and `--now`.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::akers;

fn week(holes: &str, more: &str) -> String {
    format!(
        r#"(objective: TotalTardiness, clock: (origin: "2026-03-23", unit: Hours),
        machines: [(name: "Saw"), (name: "Mill", unavailable: [{holes}])],
        jobs: [{more} (name: "1", due: 7, operations: [("Saw", 2), ("Mill", 4)]), (name: "2", due: 9, operations: [("Saw", 3), ("Mill", 3)])])"#
    )
}

/// A folder with `week.ron`, and its plan in `plan`.
fn planned() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("week.ron"), week("", "")).unwrap();
    assert_eq!(akers(folder.path(), "solve week.ron --out plan").0, 0);
    folder
}

#[test]
fn a_breakdown_and_a_rush_order() {
    let folder = planned();
    let (here, rush) = (folder.path(), r#"(name: "Rush", due: 7, operations: [("Saw", 1)]),"#);
    fs::write(here.join("week.ron"), week("(start: 4, end: 8)", rush)).unwrap();
    for ending in ["json", "csv"] {
        let call = format!(
            "solve week.ron --from plan/week.schedule.{ending} --now 2026-03-23T04:00 --out new --format json"
        );
        let (status, line, warnings) = akers(here, &call);
        let result: Value = serde_json::from_str(&line).unwrap();
        assert_eq!(
            (status, &result["value"], &result["changes"]["moved"], &result["changes"]["added"]),
            (0, &json!(10), &json!(2), &json!(1))
        );
        assert!(
            warnings.contains("1 operation 2 starts at 2026-03-23 02:00 and runs into the hole"),
            "{warnings}"
        );
        assert_eq!(akers(here, "check week.ron new/week.schedule.json").0, 0);
    }
    let (_, table, _) = akers(here, "solve week.ron --from plan/week.schedule.json --now 4");
    insta::assert_snapshot!(table.split_once("\n\n").unwrap().1);
}

#[test]
fn a_number_that_named_a_job_which_is_gone_is_no_position() {
    let folder = planned();
    fs::write(folder.path().join("week.ron"), week("", "").replace(r#"name: "1""#, r#"name: "3""#))
        .unwrap();
    let (_, table, _) = akers(folder.path(), "solve week.ron --from plan/week.schedule.csv");
    assert!(table.contains("0 of 2 operations moved, 2 new"), "{table}");
}

#[test]
fn dates_hold_when_the_origin_has_moved() {
    let folder = planned();
    let moved = week("", "")
        .replace("2026-03-23", "2026-03-22")
        .replace("due: 7", "due: 31")
        .replace("due: 9", "due: 33");
    fs::write(folder.path().join("week.ron"), moved).unwrap();
    let (_, table, _) = akers(folder.path(), "solve week.ron --from plan/week.schedule.json");
    assert!(
        table.contains("0 of 4 operations moved") && table.contains("2026-03-23 09:00"),
        "{table}"
    );
}

#[test]
fn a_failure_leaves_the_earlier_plan_alone() {
    let folder = planned();
    let here = folder.path();
    let saved = || {
        ["json", "csv"]
            .map(|ending| fs::read(here.join(format!("plan/week.schedule.{ending}"))).unwrap())
    };
    let before = saved();
    for (shop, now, message) in [
        (week("", ""), "-1", "it lies before the origin, 2026-03-23 00:00"),
        (week("", ""), "2026-03-24", "it lies past the end of the earlier plan, 2026-03-23 09:00"),
        (week("", ""), "Wednesday", "is not a date"),
        (
            week("", "")
                .replace(r#"name: "1""#, r#"name: "A""#)
                .replace(r#"name: "2""#, r#"name: "B""#)
                .replace("Saw", "Oven"),
            "1",
            "another shop",
        ),
        (
            week("", r#"(name: "Rush", deadline: 3, operations: [("Saw", 2)]),"#),
            "1",
            "Rush by its deadline",
        ),
    ] {
        fs::write(here.join("week.ron"), shop).unwrap();
        let (status, _, said) = akers(
            here,
            &format!("solve week.ron --from plan/week.schedule.json --now {now} --out plan"),
        );
        assert!(status == 1 && said.contains(message), "{said}");
        assert_eq!(saved(), before);
    }
    fs::write(here.join("twice.csv"), "job,operation,start\n1,1,0\n1,1,5\n").unwrap();
    assert!(
        akers(here, "solve week.ron --from twice.csv")
            .2
            .contains("twice.csv:3:1: 1 operation 1 is scheduled twice")
    );
    assert_eq!(akers(here, "solve week.ron --freeze 1").0, 2);
    assert_eq!(akers(here, "solve week.ron week.ron --from plan/week.schedule.json").0, 2);
}

#[test]
fn an_origin_that_is_now_is_named_as_why_started_work_is_planned_afresh() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("a.csv"), "Job,Machine,Duration (h),Due\nA,Saw,30,2026-03-27\n").unwrap();
    assert_eq!(akers(here, "solve a.csv --now 2026-03-23 --out plan").0, 0);
    let again = "solve a.csv --now 2026-03-24 --from plan/a.schedule.json";
    assert!(akers(here, again).2.contains("the shop's origin is now"));
    assert!(!akers(here, &format!("{again} --origin 2026-03-23")).2.contains("warning"));
}

#[test]
fn numbers_for_days_beside_a_shop_with_a_clock_get_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("shop.ron"), r#"(clock: (origin: "2026-03-23", unit: Minutes))"#).unwrap();
    fs::write(here.join("a.csv"), "Job,Machine,Duration,Release,Due\nA,Saw,30,0,46108\n").unwrap();
    assert!(akers(here, "solve a.csv --shop shop.ron").2.contains("number for a day"));
}
