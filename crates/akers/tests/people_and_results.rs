//! Shops with people, from the file to the saved plan and back.

mod support;

use std::fs;

use serde_json::{Value, json};
use support::akers;

/// Small shops with their optima, in which each time is made by `t`.
fn shops(t: &dyn Fn(u32) -> Value) -> [(Value, u32); 5] {
    let jobs = |operations: Vec<Value>| {
        Value::from_iter(operations.into_iter().map(|one| json!({ "operations": [one] })))
    };
    let work = |machine: &str, duration, need: &str| json!({ "machine": machine, "duration": t(duration), "needs": [need] });
    let turning = |machine: &str| json!({ "machine": machine, "prepare": t(2), "prepare_needs": ["Setter"], "duration": t(3) });
    let press = |name: &str| json!({ "name": name, "setups": "dies", "set_for": "old" });
    let welder = |name: &str, [start, end]: [u32; 2]| json!({ "name": name, "groups": ["Welders"], "unavailable": [{ "start": t(start), "end": t(end) }] });
    let skills = json!({
        "resources": [{ "name": "Ana", "groups": ["Welders", "Fitters"] }, { "name": "Ben", "groups": ["Welders"] }],
        "jobs": jobs(vec![work("A", 4, "Welders"), work("B", 2, "Welders"), work("C", 3, "Fitters")]),
    });
    let setter = json!({ "resources": [{ "name": "Setter" }], "jobs": jobs(vec![turning("A"), turning("B")]) });
    let nights = json!({
        "interruption": "Resumable",
        "resources": [{ "name": "Crew", "capacity": 2, "levels": [{ "capacity": 1, "start": t(4), "end": t(9) }] }],
        "jobs": jobs(vec![work("A", 6, "Crew"), work("B", 6, "Crew")]),
    });
    let dies = json!({
        "resources": [{ "name": "Sam", "groups": ["Setters"], "unavailable": [{ "start": t(3), "end": t(7) }] }],
        "setups": [{ "name": "dies", "default": t(2), "needs": ["Setters"] }],
        "machines": [press("A"), press("B")],
        "jobs": jobs(vec![json!(["A", t(5)]), json!(["B", t(2)])]),
    });
    let relay = json!({
        "handover": true,
        "resources": [welder("Ana", [4, 50]), welder("Ben", [0, 4])],
        "jobs": jobs(vec![work("A", 7, "Welders")]),
    });
    [(skills, 5), (setter, 7), (nights, 11), (dies, 10), (relay, 7)]
}

/// The result, once each of its files has passed `check` and has served as an earlier plan.
fn solved(shop: &Value) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        let (status, output, errors) = akers(folder.path(), arguments);
        assert_eq!(status, 0, "{arguments}: {output}{errors}{shop}");
        output
    };
    fs::write(folder.path().join("shop.json"), shop.to_string()).unwrap();
    let result: Value =
        serde_json::from_str(&run("solve shop.json --out out --report --format json")).unwrap();
    for ending in ["json", "csv", "xlsx"] {
        run(&format!("check shop.json out/shop.schedule.{ending}"));
        let again =
            run(&format!("solve shop.json --from out/shop.schedule.{ending} --format json"));
        assert_eq!(
            serde_json::from_str::<Value>(&again).unwrap()["value"],
            result["value"],
            "{shop}"
        );
    }
    result
}

#[test]
fn known_answers_hold_in_any_unit() {
    for (per_unit, has_clock) in [(1.0, false), (3.0, false), (10.0, false), (3.0, true)] {
        for (mut shop, optimum) in shops(&|time| json!(f64::from(time) / per_unit)) {
            if has_clock {
                shop["clock"] =
                    json!({ "origin": "2026-03-29", "zone": "Europe/Paris", "unit": "Hours" });
            }
            let result = solved(&shop);
            let value = result["value"].as_f64().unwrap() * per_unit;
            assert!((value - f64::from(optimum)).abs() < 1e-9, "{value}: {shop}");
            assert!(result["status"] == "optimal" || shop["handover"] == true, "{shop}");
        }
    }
}

#[test]
fn rows_name_their_people() {
    let [skills, setter, nights, dies, relay] =
        shops(&|time| json!(time)).map(|(shop, _)| solved(&shop)["operations"].take());
    assert_eq!([0, 1, 2].map(|row| &skills[row]["uses"][0]), ["Ben", "Ana", "Ana"]);
    assert_eq!((setter[0].get("uses"), &setter[0]["prepare_uses"]), (None, &json!(["Setter"])));
    assert!(
        [0, 1]
            .iter()
            .any(|&row| nights[row]["uses"] == json!(["Crew 2"]) && nights[row]["end"] == 11)
    );
    assert_eq!(dies[1]["setup"]["uses"], json!(["Sam"]));
    assert_eq!(relay[0]["uses"], json!([["Ana", "Ben"]]));
}

#[test]
fn a_new_skill_is_solved_again_and_not_resumed() {
    let (folder, [(mut shop, _), ..]) = (tempfile::tempdir().unwrap(), shops(&|time| json!(time)));
    let value = |shop: &Value| {
        fs::write(folder.path().join("shop.json"), shop.to_string()).unwrap();
        let output = akers(folder.path(), "solve shop.json --out out --resume --format json").1;
        serde_json::from_str::<Value>(&output).unwrap()["value"].take()
    };
    assert_eq!(value(&shop), 5);
    shop["resources"][1]["groups"] = json!(["Fitters"]);
    assert_eq!(value(&shop), 6);
}

/// The files in `frozen/` were written in format version 1. Never edit them.
#[test]
fn workbooks_of_version_1_still_open() {
    let frozen =
        std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/v1-people"));
    let [text, book] =
        ["people.ron", "people.xlsx"].map(|name| akers_io::read(frozen.join(name)).unwrap());
    assert!(text == book);
    let (status, output, errors) = akers(frozen, "check people.xlsx people.schedule.xlsx");
    assert!(status == 0 && !errors.contains("warning"), "{output}{errors}");
}
