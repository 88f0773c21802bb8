//! Files with a choice of machines.

use akers_io::{Family, Layout, ReadOptions, Source, check_saved};
use akers_model::{Alternative, Instance};

/// Each operation's alternatives, with a bar between jobs.
fn routes(instance: &Instance) -> String {
    let alternative =
        |one: Alternative| format!("{}:{}", instance.machine(one.machine()).name(), one.duration());
    let jobs = instance.jobs().iter().map(|job| {
        let operations = job.operations().iter();
        let operations = operations.map(|operation| {
            operation.alternatives().map(alternative).collect::<Vec<_>>().join("/")
        });
        operations.collect::<Vec<_>>().join(", ")
    });
    jobs.collect::<Vec<_>>().join(" | ")
}

const SHOP: &str = r#"(
    machines: [
        (name: "Lathe", count: 2, groups: ["Lathe", "Any"], unavailable: [(start: 5, end: 6)]),
        (name: "Old", groups: ["Mills", "Any", "Mills"]),
        (name: "New", groups: ["Mills"]),
    ],
    jobs: [
        (operations: [("Lathe", 2), (alternatives: [("Old", 5), (machine: "New", duration: 3)])]),
        (operations: [("Lathe 2", 1), (alternatives: [("Any", 4), ("New", 1)])]),
    ],
)"#;

#[test]
fn counts_and_groups_become_alternatives_and_are_written_back_as_they_were() {
    let document = Source::from_text("shop.ron", SHOP).documents().swap_remove(0).unwrap();
    let instance = document.instance().unwrap();
    assert_eq!(
        routes(&instance),
        "Lathe 1:2/Lathe 2:2, Old:5/New:3 | Lathe 2:1, Lathe 1:4/Lathe 2:4/Old:4/New:1"
    );
    assert!(instance.machines()[..2].iter().all(|lathe| !lathe.calendar().is_always_open()));
    let milling = &instance.jobs()[0].operations()[1];
    assert_eq!((instance.machine_of(milling).name(), milling.duration()), ("Old", 5.into()));
    for text in [document.to_ron(), document.to_json()] {
        assert_eq!(Source::from_text("other", text).documents().swap_remove(0).unwrap(), document);
    }
}

#[test]
fn a_group_spelt_in_two_ways_gets_a_warning() {
    let source = Source::from_text("shop.ron", SHOP.replace(r#"["Mills"]"#, r#"["mills"]"#));
    assert!(source.load_one().unwrap().warnings()[0].cause().contains("are two groups"));
}

#[test]
fn every_variant_of_the_text_layout_is_the_same_shop() {
    let read = |text: &str| routes(&Source::from_text("shop", text).instance().expect(text));
    let rows = "2 2 1 4 2 6 1 3 2\n1 2 1 5 3 3";
    let expected = "M1:4/M2:6, M3:2 | M1:5/M3:3";
    for header in ["2 3", "2 3 2", "2 3 1.67", "2\t3\t99", "2 3 1,67"] {
        assert_eq!(read(&format!("{header}\n{rows}")), expected);
        assert_eq!(read(&format!("{header}\n {rows} \n\n").replace('\n', "\r\n")), expected);
    }
    assert_eq!(read("2 3 1.5\n2\n2 1 4 2 6\n1 3 2\n1 2 1 5\n3 3"), expected);
    assert_eq!(read("2\n3\n2 1\n4 6 0\n0 0 2\n5 0 3\n"), expected);
    assert_eq!(read("2 3\n2 2 0 4 1 6 1 2 2\n1 2 0 5 2 3"), "M0:4/M1:6, M2:2 | M0:5/M2:3");
    let bundle = Source::from_text("shop", format!("2 3 2\n{rows}\n2 3 2\n{rows}"));
    assert_eq!(bundle.documents().into_iter().flatten().count(), 2);
}

#[test]
fn rows_that_fit_the_standard_layout_too_are_flexible_once_they_are_many() {
    let text = |jobs: usize| format!("{jobs} 2\n{}", "1 2 0 4 1 6\n".repeat(jobs));
    let read = |jobs, layout| {
        Source::from_text("shop", text(jobs))
            .with_options(ReadOptions::default().layout(layout))
            .instance()
    };
    assert!(read(2, None).unwrap_err().cause().contains("--layout flexible"));
    assert_eq!(routes(&read(2, Some(Layout::Flexible)).unwrap()), "M0:4/M1:6 | M0:4/M1:6");
    assert!(read(8, None).unwrap().has_choice());
    assert!(!read(8, Some(Layout::Standard)).unwrap().has_choice());

    let nearly = Source::from_text("shop", text(8).replacen('8', "9", 1) + "1 6 0 1 1 2");
    let loaded = nearly.load_one().unwrap();
    assert!(
        !loaded.instance().has_choice()
            && loaded.warnings()[0].cause().contains("damaged flexible")
    );
}

#[test]
fn a_saved_schedule_needs_the_machine_where_there_is_a_choice() {
    let instance = Source::from_text("shop.ron", SHOP).instance().unwrap();
    let check = |machines: [&str; 4]| {
        let rows = ["J1,1,0", "J1,2,2", "J2,1,0", "J2,2,1"].iter().zip(machines);
        let rows: String = rows.map(|(row, machine)| format!("{row},{machine}\n")).collect();
        check_saved(
            &instance,
            &Source::from_text("plan.csv", format!("job,operation,start,machine\n{rows}")),
        )
        .unwrap()
    };
    let valid = check(["Lathe 1", "New", "", "New"]);
    assert_eq!(
        valid.schedule().unwrap().display(&instance).to_string(),
        "shop: Makespan 5\nJ1 ends at 5\n  1. Lathe 1 0..2\n  2. New 2..5\nJ2 ends at 2\n  1. Lathe 2 0..1\n  2. New 1..2\n"
    );
    for (machines, violation) in [
        (
            ["", "New", "", "New"],
            "J1 operation 1 has no machine; say whether it runs on Lathe 1 or Lathe 2",
        ),
        (
            ["Lathe", "New", "", "New"],
            "J1 operation 1 is said to run on Lathe, but its machine is Lathe 1 or Lathe 2",
        ),
        (
            ["Lathe 2", "New", "", "New"],
            "J1 operation 1 starts on Lathe 2 at 0, while J2 operation 1 holds it until 1",
        ),
        (
            ["Lathe 1", "Old", "", "Old"],
            "J1 operation 2 starts on Old at 2, while J2 operation 2 holds it until 5",
        ),
    ] {
        assert_eq!(check(machines).violations(), [violation]);
    }
}

#[test]
fn generated_alternatives_keep_the_route_as_the_first() {
    let family = Family::new(6, 5, 4);
    let plain = family.generate(7).unwrap().instance().unwrap();
    for count in 2..=4 {
        let flexible = family.alternatives(count).generate(7).unwrap().instance().unwrap();
        for ((_, own), (_, first)) in flexible.operations().zip(plain.operations()) {
            assert_eq!(
                (own.alternatives().len(), own.alternatives().next()),
                (count, first.alternatives().next())
            );
        }
    }
    assert!([0, 5].iter().all(|&count| family.alternatives(count).generate(7).is_err()));
}
