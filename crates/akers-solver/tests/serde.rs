//! The feature `serde`: snapshots as users take them, and schedules that read back.

mod solving;
mod support;

use akers_model::{
    Calendar, Hole, Instance, Interruption, Job, Maintenance, Operation, Schedule, SetupTable,
};
use akers_solver::{Method, Options, Status};
use solving::solved;
use support::floor::{floor_cases, serviced};

fn shop(deadline: i32) -> Instance {
    let mut shop = Instance::builder("snapshot");
    let table = shop.setups(SetupTable::new("colours").with_default(1));
    let saw = shop.machine("Saw", Calendar::from_iter([Hole::new(4, 5).unwrap()]));
    let paint = shop.machine_with_setups("Paint", Calendar::default(), table, Some("white"));
    let sawing = Operation::new(saw, 5)
        .with_interruption(Interruption::Resumable)
        .with_alternative(paint, 20);
    shop.job(
        Job::new("Table", [sawing, Operation::new(paint, 2).with_wait(3)]).with_deadline(deadline),
    );
    shop.maintenance(Maintenance::new("Oil", saw, 2, 8).with_release(6));
    shop.build().unwrap()
}

#[test]
fn snapshots_have_a_line_for_each_operation() {
    let solution = solved(&shop(99), &Options::default());
    insta::assert_ron_snapshot!(solution, @r#"
    Solution(
      status: optimal,
      value: 11,
      lower_bound: 11,
      schedule: Schedule(
        jobs: [
          [
            "0..4 + 5..6, machine 0",
            "6..8, set up 5..6",
          ],
        ],
        maintenance: [
          "6..8",
        ],
        ends: [
          11,
        ],
      ),
    )
    "#);
    insta::assert_yaml_snapshot!(solution.schedule(), @r#"
    jobs:
      - - "0..4 + 5..6, machine 0"
        - "6..8, set up 5..6"
    maintenance:
      - 6..8
    ends:
      - 11
    "#);
    insta::assert_json_snapshot!(solved(&shop(10), &Options::default()), @r#"
    {
      "status": "infeasible",
      "lower_bound": "inf",
      "reason": {
        "Deadline": {
          "job": 0,
          "earliest": 11,
          "because_of": null
        }
      }
    }
    "#);
}

#[test]
fn schedules_read_back_equal() {
    let mut count = 0;
    for case in serviced(floor_cases(5, 60, 3, 3), 2) {
        let solution = solved(&case.instance(), &Options::default().iterations(0));
        let Some(schedule) = solution.schedule() else { continue };
        assert_eq!(
            ron::from_str::<Schedule>(&ron::to_string(schedule).unwrap()).unwrap(),
            *schedule
        );
        assert_eq!(
            serde_json::from_value::<Schedule>(serde_json::json!(schedule)).unwrap(),
            *schedule
        );
        count += 1;
    }
    assert!(count > 10, "{count}");
    let plain = serde_json::from_str(r#"["optimal", "temporized"]"#);
    assert_eq!(plain.ok(), Some((Status::Optimal, Method::Temporized)));
}

#[test]
fn a_schedule_in_a_wrong_form_is_refused_with_its_place() {
    for (text, cause) in [
        (
            r#"{"jobs": [["0..1"], ["1..2", "3..2"]]}"#,
            "operation 2 of job 2: expected pieces in rising order",
        ),
        (r#"{"jobs": [["0..NaN"]]}"#, "not a finite number"),
        (r#"{"jobs": [["0..1, machine 1, machine 2"]]}"#, "one machine"),
        (r#"{"jobs": [["0..5"]], "ends": [4]}"#, "ends needs a time for each job"),
        (r#"{"jobs": [], "machines": []}"#, "unknown field"),
    ] {
        let error = serde_json::from_str::<Schedule>(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
