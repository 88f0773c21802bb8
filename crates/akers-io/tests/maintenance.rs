//! Files with movable maintenance, and their saved schedules.

use akers_io::{Record, SavedResult, Source, check_saved, schedule_csv};
use akers_model::{Instance, Schedule};

const SHOP: &str = r#"(
    clock: (origin: "2026-03-23", unit: Hours),
    setups: [(name: "T", changes: [(from: "007", duration: 1)])],
    machines: [
        (name: "Lathe", count: 2, maintenance: [
            (name: "Oil", duration: "20m", release: "2026-03-21", deadline: "2026-03-21", every: "1d", until: "2026-03-24"),
        ]),
        (name: "=Mill", setups: "T", maintenance: [(name: "007", duration: 2, deadline: 9)]),
    ],
    jobs: [(operations: [("=Mill", 4)])],
)"#;

const STARTS: &str = "job,operation,name,machine,start\nJ1,1,,,3\n,,Oil 3,Lathe 1,0\n,,Oil 3,Lathe 2,5\n,,7,=Mill,0\nTotal,,,,8";

fn shop() -> Instance {
    Source::from_text("shop.ron", SHOP).instance().unwrap()
}

fn checked(text: &str) -> Result<Schedule, Vec<String>> {
    let verdict = check_saved(&shop(), &Source::from_text("plan", text)).unwrap();
    verdict.schedule().cloned().ok_or_else(|| verdict.violations().to_vec())
}

#[test]
fn windows_repeat_on_each_copy_and_those_that_are_over_are_left_out() {
    let loaded = Source::from_text("shop.ron", SHOP).load_one().unwrap();
    assert_eq!(loaded.warnings(), []);
    let (shop, document) = (loaded.instance(), loaded.document());
    let tasks = shop
        .maintenance()
        .iter()
        .map(|task| (task.name(), task.family(), shop.units_of(task.deadline())));
    assert_eq!(
        Vec::from_iter(tasks),
        [("Oil 3", "Oil", 24.0), ("Oil 3", "Oil", 24.0), ("007", "007", 9.0)]
    );
    for text in [document.to_ron(), document.to_json()] {
        assert_eq!(&Source::from_text("other", text).documents().swap_remove(0).unwrap(), document);
    }
}

#[test]
fn results_carry_the_maintenance_and_read_back() {
    let (shop, schedule) = (shop(), checked(STARTS).unwrap());
    let json = Record::of("shop.ron", &shop, "feasible").schedule(Some(&schedule)).to_saved_json();
    let csv = schedule_csv(&shop, &schedule);
    insta::assert_snapshot!(format!("{json}{csv}"));
    [&json, &csv].into_iter().for_each(|text| assert_eq!(checked(text).as_ref(), Ok(&schedule)));
    let saved = SavedResult::read(&Source::from_text("saved", &json)).unwrap();
    assert_eq!(Record::saved(&saved).to_saved_json(), json);
}

#[test]
fn the_checker_names_each_way_of_breaking_a_window() {
    let cases = [
        (",,7,=Mill,0\n", ""),
        (",,7,=Mill,0", ",,7,=Mill,7.5"),
        (",,7,=Mill,0", ",,7,=Mill,4"),
        (",,7,=Mill,0", ",,7,=Mill,0.5"),
        ("Lathe 1,0", "Lathe 1,-1"),
        ("Lathe 1,0", "Lathe 2,0"),
        ("Oil 3,Lathe 1", "Oil 4,Lathe 1"),
    ];
    let said =
        cases.map(|(right, wrong)| checked(&STARTS.replace(right, wrong)).unwrap_err().join("\n"));
    insta::assert_snapshot!(said.join("\n\n"));
}

#[test]
fn dated_windows_keep_their_hours_when_the_clocks_change() {
    let text = r#"(clock: (origin: "2026-10-19", zone: "Europe/Paris"), jobs: [(operations: [("M", "1h")])], machines: [(name: "M",
        maintenance: [(name: "S", duration: "1h", deadline: "2026-10-23 17:00", every: "7d", until: "2026-11-02")])])"#;
    let shop = Source::from_text("shop.ron", text).instance().unwrap();
    let windows =
        shop.maintenance().iter().flat_map(|task| [task.operation().release(), task.deadline()]);
    assert_eq!(
        Vec::from_iter(windows.map(|date| shop.display_instant(date).to_string())),
        ["2026-10-19 00:00", "2026-10-23 17:00", "2026-10-26 00:00", "2026-10-30 17:00"]
    );
}
