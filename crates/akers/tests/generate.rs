//! `akers generate` with stated holes and with lists.

mod support;

use std::fs;

use serde_json::Value;
use support::akers;

#[test]
fn a_study_has_a_folder_for_each_combination() {
    let folder = tempfile::tempdir().unwrap();
    let call = "generate --operations 10,30,100 --holes 0,5,50 --interruption resumable --count 10 -o study";
    assert_eq!(akers(folder.path(), call), (0, String::new(), String::new()));
    let study = folder.path().join("study");
    let counts =
        fs::read_dir(&study).unwrap().map(|own| fs::read_dir(own.unwrap().path()).unwrap().count());
    assert_eq!(counts.collect::<Vec<_>>(), [10; 9]);
    let alone = akers(
        folder.path(),
        "generate --operations 30 --holes 5 --interruption resumable --seed 9",
    );
    let member = study.join("operations=30,holes=5/random-2x30-m3-k5-s9.ron");
    assert_eq!(fs::read_to_string(member).unwrap(), alone.1);
}

#[test]
fn every_hole_lies_before_the_end_of_the_best_schedule() {
    let folder = tempfile::tempdir().unwrap();
    let call = "generate --alternatives 1,2 --operations 4 --holes 20 --downtime 0.05,0.5 --alpha 0.25 --count 2 --to json -o study";
    assert_eq!(akers(folder.path(), call).0, 0);
    let (status, lines, _) = akers(folder.path(), "solve study --format json --out results");
    assert_eq!((status, lines.lines().count()), (0, 8));
    for line in lines.lines() {
        let result: Value = serde_json::from_str(line).unwrap();
        let file = result["file"].as_str().unwrap();
        let shop: Value =
            serde_json::from_slice(&fs::read(folder.path().join(file)).unwrap()).unwrap();
        for machine in shop["machines"].as_array().unwrap() {
            assert!(
                machine["unavailable"][19]["start"].as_f64().unwrap()
                    < result["value"].as_f64().unwrap()
            );
        }
        let saved = file.replace("study", "results").replace(".json", ".schedule.json");
        assert_eq!(akers(folder.path(), &format!("check {file} {saved}")).0, 0, "{saved}");
    }
}

#[test]
fn an_existing_instance_takes_the_same_flags() {
    let folder = tempfile::tempdir().unwrap();
    akers(folder.path(), "generate --no-holes --interruption resumable -o plain.ron");
    let flags = "--holes 4 --downtime 0.3 --crossable 0.5 --alpha 0.2 --to json";
    let [added, made] = ["generate holes plain.ron", "generate"].map(|call| {
        serde_json::from_str::<Value>(&akers(folder.path(), &format!("{call} {flags}")).1).unwrap()
    });
    assert_eq!(added["interruption"]["SemiResumable"], 0.2);
    assert_eq!(added["machines"][2]["unavailable"].as_array().unwrap().len(), 4);
    assert_eq!(added["machines"], made["machines"]);
}

#[test]
fn a_wrong_call_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, cause) in [
        ("--holes 1,2", "name a folder"),
        ("--holes 1,2 -o -", "name a folder"),
        ("--holes 1,2 -o one.ron", "name a folder"),
        ("--holes 1,1 -o study", "holes=1 is listed twice"),
        ("--holes 1 --no-holes -o study", "cannot be used with"),
        ("--alpha 0.5 --interruption mixed -o study", "no other interruption"),
        ("--alternatives 1,4 -o study", "alternatives=4: "),
        ("--downtime -0.1 -o study", "downtime must be a share"),
        ("--jobs 2,3 --count 600000 -o study", "at most 1000000 instances"),
        ("holes absent.ron --crossable 2 -o study", "crossable must be a share"),
    ] {
        let (status, output, errors) = akers(folder.path(), &format!("generate {flags}"));
        assert_eq!((status, &*output), (2, ""), "{flags}");
        assert!(errors.contains(cause), "{flags}: {errors}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0, "{flags}");
    }
}
