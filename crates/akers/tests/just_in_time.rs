//! Later starts, margins and preferred machines, from a file to its plan and on to the next morning.

mod planning;
mod support;

use std::fs;
use std::path::Path;

use planning::{FORMS, folder, planned, row, solved};
use serde_json::{Value, json};
use support::akers;

const BACKWARDS: &str = "objective: TotalTardiness, then: [TimeInShop]";

fn starts(result: &Value) -> Vec<f64> {
    result["operations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["start"].as_f64().unwrap())
        .collect()
}

/// Each time of these shops stands between `<` and `>`.
#[test]
fn each_field_gives_the_same_plan_in_any_unit() {
    for (shop, expected) in [
        (format!(r#"{BACKWARDS}, jobs: [(due: <20>, operations: [("Saw", <5>)])]"#), vec![15.0]),
        (format!(r#"{BACKWARDS}, margin: <4>, jobs: [(due: <20>, operations: [("Saw", <5>)]), (due: <20>, margin: <1>, operations: [("Mill", <5>)])]"#), vec![11.0, 14.0]),
        (format!(r#"{BACKWARDS}, machines: [(name: "Saw", unavailable: [(start: <14>, end: <17>)])], jobs: [(due: <20>, operations: [("Saw", <5>)])]"#), vec![9.0]),
        (r#"objective: EarlinessTardiness, jobs: [(due: <10>, weight: 2, early_weight: 5, operations: [("Saw", <3>)]), (due: <10>, weight: 0.5, early_weight: 2.5, operations: [("Saw", <4>)])]"#.into(), vec![7.0, 10.0]),
        (r#"objective: EarlinessTardiness, jobs: [(due: <10>, operations: [(machine: "Saw", duration: <3>, wait: <2>)])]"#.into(), vec![5.0]),
        (r#"objective: TotalTardiness, margin: <8>, jobs: [(due: <9>, operations: [("Saw", <3>)]), (due: <6>, margin: 0, operations: [("Saw", <3>)])]"#.into(), vec![0.0, 3.0]),
        (format!(r#"{BACKWARDS}, jobs: [(feeds: "Pump", operations: [("Saw", <2>), ("Mill", <1>)]), (name: "Pump", due: <100>, operations: [("Bench", <3>)])]"#), vec![94.0, 96.0, 97.0]),
        (format!(r#"{BACKWARDS}, jobs: [(due: <30>, deadline: <27.5>, operations: [("Saw", <2>)])]"#), vec![25.5]),
        (r#"objective: EarlinessTardiness, then: [Makespan], jobs: [(due: <700>, early_weight: 0, operations: [("Saw", <1>)])]"#.into(), vec![0.0]),
    ] {
        for scale in [1.0, 0.1, 1.0 / 3.0, 3600.0] {
            let parts = shop.split(['<', '>']).enumerate();
            let scaled = parts.map(|(index, part)| if index % 2 == 1 { (part.parse::<f64>().unwrap() * scale).to_string() } else { part.into() });
            let result = solved(&format!("({})", String::from_iter(scaled)));
            let found = Vec::from_iter(starts(&result).iter().map(|start| (start / scale * 1e6).round() / 1e6));
            assert_eq!(found, expected, "{shop} times {scale}");
        }
    }
}

#[test]
fn the_result_has_releases_and_slack_and_lateness_ignores_the_margin() {
    let result = solved(&format!(
        r#"({BACKWARDS}, margin: 2, jobs: [(name: "A", due: 20, operations: [("Saw", 5), ("Mill", 3)])])"#
    ));
    assert_eq!((&result["status"], &result["then"]), (&json!("optimal"), &json!([8])));
    assert_eq!(
        result["jobs"],
        json!([{ "name": "A", "end": 18, "due": 20, "lateness": -2, "release": 10, "slack": 2 }])
    );
}

#[test]
fn the_preferred_machine_is_taken_unless_that_makes_an_order_late() {
    let table = "Order,Step,Machine,Duration,Due,Cost|A,10,Own,5,5,|A,10,Hired,4,5,30|B,10,Own,5,6,|B,10,Hired,4,6,20|C,10,Own,5,20,|C,10,Hired,1,20,2.5";
    let result = planned(folder(&[("a.csv", table)]).path(), "a.csv", "", "--then total-cost");
    assert_eq!(
        (&result["value"], &result["then"], &result["tie_breaks"]),
        (&json!(0), &json!([20]), &json!(["TotalCost"]))
    );
    assert_eq!(row(&result, "B", "Hired")["start"], 0);
}

#[test]
fn a_margin_of_profit_is_not_taken_for_one_of_time() {
    let plan = |header: &str, flags: &str| {
        let here =
            folder(&[("a.csv", &format!("Order,Machine,Duration (h),Due,{header}|A,Saw,5,20,3"))]);
        starts(&planned(here.path(), "a.csv", flags, "--then time-in-shop"))[0]
    };
    assert_eq!(
        [
            plan("Margin", ""),
            plan("Margin (h)", ""),
            plan("Safety margin", ""),
            plan("Margin", "--column margin=Margin")
        ],
        [15.0, 12.0, 12.0, 12.0]
    );
}

#[test]
fn a_tie_break_as_the_objective_says_what_to_write() {
    let here =
        folder(&[("a.ron", r#"(objective: TimeInShop, jobs: [(operations: [("Saw", 1)])])"#)]);
    let said = |arguments| {
        let (status, output, errors) = akers(here.path(), arguments);
        assert_ne!(status, 0);
        output + &errors
    };
    assert!(said("solve a.ron").contains("objective: TotalTardiness, then: [TimeInShop]"));
    assert!(said("solve a.ron --objective total-cost").contains("--then total-cost"));
}

#[test]
fn a_set_up_with_a_setter_comes_just_before_its_work() {
    let result = solved(&format!(
        r#"({BACKWARDS}, resources: [(name: "Setter")], setups: [(name: "s", default: 2, needs: ["Setter"])],
        machines: [(name: "Press", setups: "s", set_for: "x"), (name: "Punch", setups: "s", set_for: "x")],
        jobs: [(name: "A", due: 50, operations: [("Press", 5)]), (name: "B", due: 50, operations: [("Punch", 5)])])"#
    ));
    let mut setups = [("A", "Press"), ("B", "Punch")]
        .map(|(job, on)| row(&result, job, on)["setup"]["start"].as_u64());
    setups.sort_unstable();
    assert_eq!((setups, starts(&result)), ([Some(41), Some(43)], vec![45.0, 45.0]));
}

#[test]
fn planning_again_moves_nothing_without_cause() {
    let day = |more: &str| {
        format!(
            "Order,Step,Machine,Duration,Due,Status|A,10,Saw,4,20,open|A,20,Mill,3,20,open|B,10,Saw,4,40,open{more}"
        )
    };
    let here = folder(&[("a.csv", &day("")), ("b.csv", &day("|C,10,Mill,2,30,open"))]);
    assert_eq!(
        starts(&planned(here.path(), "a.csv", "", "--then time-in-shop")),
        [13.0, 17.0, 36.0]
    );
    for steady in ["", "--freeze 10", "--change-cost 5", "--freeze 40 --change-cost 5"] {
        let result = planned(
            here.path(),
            "b.csv",
            "--now 8",
            &format!("--then time-in-shop --from plan/a.schedule.json {steady}"),
        );
        assert_eq!(starts(&result), [13.0, 17.0, 36.0, 28.0], "{steady}");
    }
}

#[test]
fn the_page_shows_when_to_release() {
    let here = folder(&[(
        "a.ron",
        &format!(r#"({BACKWARDS}, jobs: [(due: 20, operations: [("Saw", 5)])])"#),
    )]);
    assert_eq!(akers(here.path(), "draw a.ron --view page -o a.html").0, 0);
    let page = fs::read_to_string(here.path().join("a.html")).unwrap();
    assert!(page.contains("Time in the shop") && page.contains(r#""floor":15"#));
}

/// The files in `frozen/` were written in format version 1. Never edit them.
#[test]
fn files_of_version_1_still_open() {
    let frozen = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/v1-just-in-time"));
    let [first, others @ ..] = ["timely.ron", "timely.json", "timely.xlsx"]
        .map(|name| akers_io::read(frozen.join(name)).unwrap());
    assert!(others.iter().all(|other| *other == first));
    for form in FORMS {
        let (status, output, errors) =
            akers(frozen, &format!("check timely.xlsx timely.schedule.{form}"));
        assert!(status == 0 && output.contains("then TotalCost"), "{output}{errors}");
    }
}

/// The plan of `today` from that of `before`.
fn again(before: &str, today: &str, flags: &str) -> Value {
    let here = folder(&[("a.ron", before), ("b.ron", today)]);
    planned(here.path(), "a.ron", "", "");
    planned(here.path(), "b.ron", "", &format!("--from plan/a.schedule.json {flags}"))
}

#[test]
fn frozen_work_is_put_off_neither_by_its_set_up_nor_by_a_longest_wait() {
    let shop = format!(
        r#"({BACKWARDS}, setups: [(name: "t", default: 2, attached: true)], machines: [(name: "Saw", setups: "t", set_for: "x")], jobs: [(due: 20, operations: [("Saw", 5)])])"#
    );
    assert_eq!(starts(&again(&shop, &shop, "--freeze 30")), [15.0]);
    let [before, today] = [10, 100].map(|due| format!(r#"(objective: EarlinessTardiness, jobs: [(due: {due}, operations: [(machine: "Saw", duration: 5, max_wait: 0), ("Mill", 5)])])"#));
    assert_eq!(starts(&again(&before, &today, "--freeze 3")), [0.0, 5.0]);
}

#[test]
fn new_work_takes_its_preferred_machine_under_a_cost_of_change_and_beside_a_missed_deadline() {
    let shop = |jobs: &str| format!(r#"(objective: TotalTardiness, then: [TotalCost], {jobs}])"#);
    let (old, new) = (
        r#"jobs: [(name: "B", due: 9, operations: [("Saw", 5)]),"#,
        r#"(name: "A", due: 20, operations: [(alternatives: [("Own", 5), (machine: "Hired", duration: 3, cost: 80)])])"#,
    );
    assert_eq!(
        again(&shop(old), &shop(&format!("{old}{new}")), "--change-cost 1")["then"],
        json!([0])
    );
    let clash = r#"(deadline: 3, operations: [("Mill", 2)]),"#.repeat(2);
    let result = solved(&shop(&format!(
        r#"now: 1, jobs: [(operations: [(machine: "Saw", duration: 5, started: 0)]), {clash}{new}"#
    )));
    assert_eq!((&result["then"], result["missed"].as_array().unwrap().len()), (&json!([0]), 1));
}

#[test]
fn a_promise_leaves_other_orders_held_back() {
    let shop = |more: &str| {
        format!(
            r#"({BACKWARDS}, jobs: [(name: "A", due: 1000, operations: [("Saw", 5), ("Mill", 5)]), {more}])"#
        )
    };
    let here = folder(&[
        ("a.ron", &shop("")),
        ("b.ron", &shop(r#"(name: "N", due: 60, operations: [("Saw", 2)])"#)),
    ]);
    planned(here.path(), "a.ron", "", "");
    assert_eq!(
        akers(here.path(), "promise b.ron --from plan/a.schedule.json --job N --out offer").0,
        0
    );
    for offer in ["safe", "rush"] {
        let text =
            fs::read_to_string(here.path().join(format!("offer/N.{offer}.schedule.json"))).unwrap();
        assert_eq!(starts(&serde_json::from_str(&text).unwrap()), [990.0, 995.0, 0.0]);
    }
}

#[test]
fn a_cost_for_each_hour_is_not_that_of_the_operation_and_repeated_rows_add_their_costs() {
    let here = folder(&[
        ("a.csv", "Job,Seq,Machine,Duration (h),Cost (€/h)|A,10,Own,5,50|A,10,Fast,1,80"),
        ("b.csv", "Job,Seq,Machine,Duration (h),Cost|A,10,Own,5,10|A,10,Own,1,20"),
    ]);
    let (_, _, said) = akers(here.path(), "solve a.csv --then total-cost");
    assert!(said.contains("is a rate for each unit of time"), "{said}");
    assert_eq!(
        planned(here.path(), "b.csv", "--repeats add", "--then total-cost")["then"],
        json!([30])
    );
}

#[test]
fn earlier_starts_that_beat_the_search_give_their_own_value() {
    let here = tempfile::tempdir().unwrap();
    fs::write(here.path().join("shop.json"), include_str!("earliness/shop.json")).unwrap();
    fs::write(here.path().join("plan.json"), include_str!("earliness/plan.json")).unwrap();
    let (status, line, said) = akers(
        here.path(),
        "solve shop.json --from plan.json --now 50 --iterations 0 --format json",
    );
    assert_eq!(status, 0, "{line}{said}");
    // The checker works out the value afresh, and compares it with the one that is stated.
    fs::write(here.path().join("new.json"), line).unwrap();
    assert_eq!(akers(here.path(), "check shop.json new.json").0, 0);
}
