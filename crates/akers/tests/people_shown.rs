//! Every output of a plan names who does what.

mod support;

use std::path::Path;

use akers_io::{Source, check_saved, schedule_workbook};
use akers_model::{Analysis, Cause, Claim, Instance, Schedule, Time, replay};
use akers_solver::{Options, solve};
use fastrand::Rng;
use serde_json::{Value, json};
use support::akers;

fn folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/people"))
}

#[test]
fn charts_name_people_and_show_the_load_of_groups() {
    let (status, svg, said) = akers(folder(), "draw shop.json --schedule plan.json");
    assert_eq!(status, 0, "{said}");
    assert!(
        said.contains("Frame operation 1 pauses for Ana while Ben is there and free"),
        "{said}"
    );
    let wanted = [
        "by Ana then Ben",
        "prepared by Sam &lt;b&gt; until",
        "Welders (2)",
        "1 of 1 Welders held",
    ];
    wanted.iter().for_each(|words| assert!(svg.contains(words), "{words}"));
}

#[test]
fn the_terminal_and_json_name_people_and_give_the_hint() {
    let (status, text, said) = akers(folder(), "solve shop.json --iterations 200");
    assert_eq!(status, 0, "{said}");
    for words in ["set up by", "prepared by", "Sam <b>", "waiting for Welders"] {
        assert!(text.contains(words), "{words}\n{text}");
    }
    assert!(said.contains("set `handover: true`"), "{said}");
    let json = akers(folder(), "solve shop.json --iterations 200 --format json").1;
    assert!(json.contains("set `handover: true`"), "{json}");
}

/// Each row of a sheet, with a space between its cells.
fn rows(bytes: &[u8], sheet: &str) -> Vec<String> {
    use calamine::Reader;
    let mut book = calamine::Xlsx::new(std::io::Cursor::new(bytes)).unwrap();
    let cell = |cell: &calamine::Data| match cell {
        calamine::Data::DateTime(date) => format!("{}h", (date.as_f64().fract() * 24.0).round()),
        other => other.to_string(),
    };
    let range = book.worksheet_range(sheet).unwrap();
    range.rows().map(|row| Vec::from_iter(row.iter().map(cell)).join(" ")).collect()
}

fn planned() -> (Instance, Schedule) {
    let instance = Source::open(folder().join("shop.json")).unwrap().instance().unwrap();
    let verdict = check_saved(&instance, &Source::open(folder().join("plan.json")).unwrap());
    let schedule = verdict.unwrap().schedule().unwrap().clone();
    (instance, schedule)
}

#[test]
fn the_load_of_a_group_counts_those_who_are_there() {
    let (instance, schedule) = planned();
    let chart = akers_render::text_gantt(&instance, &schedule, 60);
    assert!(
        chart.contains("Welders │·······██████████          ··········█████████████│"),
        "{chart}"
    );
}

#[test]
fn the_workbook_has_a_list_for_each_person_and_a_load() {
    let (instance, schedule) = planned();
    let bytes = schedule_workbook(&instance, &schedule).unwrap();
    assert_eq!(rows(&bytes, "Ben")[1..], ["Gate 1  Bay work 14h 17h Ana then Ben"]);
    assert_eq!(
        rows(&bytes, "Sam <b>")[1..],
        ["Shaft 1  Lathe prepare 6h 8h Sam <b>", "Shaft 2  Press set-up 8h 9h Sam <b>"]
    );
    assert!(rows(&bytes, "Bay")[1].contains("Ana"));
    assert!(rows(&bytes, "Load").contains(&"Welders group 27 19 0 0 70.4".into()));
    let read = check_saved(&instance, &Source::from_reader("plan.xlsx", &*bytes).unwrap()).unwrap();
    assert_eq!(read.schedule(), Some(&schedule));
}

fn random_shop(rng: &mut Rng) -> Value {
    let holes = |rng: &mut Rng| {
        let starts = Vec::from_iter((0..rng.u32(..5)).map(|turn| turn * 12 + rng.u32(..6)));
        Vec::from_iter(
            starts.iter().map(|start| json!({"start": start, "end": start + rng.u32(1..6)})),
        )
    };
    let skills = ["Welders", "Setters"];
    let mut people = Vec::from_iter([&skills[..1], &skills[1..], &skills].iter().enumerate().map(
        |(one, groups)| json!({"name": format!("P{one}"), "groups": groups, "unavailable": holes(rng)}),
    ));
    people.push(
        json!({"name": "Crew", "capacity": 2, "levels": [{"capacity": 1, "start": 5, "end": 15}]}),
    );
    let operation = |rng: &mut Rng| {
        let needs: &[&str] = [&[][..], &["Welders"], &["P2"], &["Crew"], &skills][rng.usize(..5)];
        let mut one = json!({
            "machine": format!("M{}", rng.u8(..3)),
            "duration": rng.u8(1..6),
            "needs": needs,
            "handover": rng.u8(..4) == 0,
            "interruption": if rng.bool() { "Resumable" } else { "NonPreemptive" },
        });
        if rng.bool() {
            (one["prepare"], one["prepare_needs"]) = (json!(rng.u8(1..5)), json!(["Setters"]));
        }
        one
    };
    let job = |rng: &mut Rng| json!({"due": rng.u8(10..70), "operations": [operation(rng), operation(rng)]});
    json!({
        "machines": Vec::from_iter((0..3).map(|one| json!({"name": format!("M{one}"), "unavailable": holes(rng)}))),
        "resources": people,
        "jobs": Vec::from_iter((0..4).map(|_| job(rng))),
    })
}

/// Each slack may be used up even while all the others are.
fn with_slack_used(instance: &Instance, schedule: &Schedule) -> Schedule {
    let analysis = Analysis::new(instance, schedule);
    let claims = schedule.placements().map(|(id, placed)| {
        let staff = schedule.staff(id).cloned().unwrap_or_default();
        Claim::new(id, placed.start() + analysis.slack(id)).with_staff(staff)
    });
    replay(instance, claims)
        .unwrap_or_else(|faults| panic!("{faults:?}\n{}", schedule.display(instance)))
}

#[test]
fn with_people_parts_add_up_and_slack_can_be_used() {
    let (mut rng, mut waits, mut moved) = (Rng::with_seed(5), 0, 0);
    for _ in 0..150 {
        let shop = random_shop(&mut rng).to_string();
        let instance = Source::from_text("shop.json", &shop).instance().unwrap();
        let solution = solve(&instance, &Options::default().iterations(0)).unwrap();
        let schedule = solution.schedule().unwrap();
        let (analysis, later) =
            (Analysis::new(&instance, schedule), with_slack_used(&instance, schedule));
        for (job, (end, latest)) in schedule.job_ends().zip(later.job_ends()).enumerate() {
            let delay = analysis.delay(job);
            assert_eq!(delay.parts().iter().map(|&(_, time)| time).sum::<Time>(), end, "{shop}");
            assert!(delay.end_alone() <= end, "{shop}");
            assert!(Some(latest) <= instance.jobs()[job].due().max(Some(end)), "{shop}");
            waits += usize::from(
                delay.parts().iter().any(|(cause, _)| matches!(cause, Cause::Group(_))),
            );
            moved += usize::from(latest > end);
        }
        let shares =
            instance.suppliers().map(|one| analysis.usage_of(instance.members_of(one)).share());
        assert!(shares.fold(0.0, f64::max) <= 1.0 && analysis.hints().len() <= 3, "{shop}");
    }
    assert!(waits > 100 && moved > 100, "{waits} {moved}");
}
