//! What people read in place of a gap, where the lower bound tells little.

mod support;

use std::fs;
use std::path::Path;

use akers_model::Time;
use support::akers;

const WEAK: &str = "he lower bound tells little here";
const RULE: &str = "planning by earliest due date";

/// Orders of two families by turns, whose changes the bound hardly sees.
fn line() -> tempfile::TempDir {
    let job = |index: usize| {
        let family = index % 2;
        format!(
            r#"(name: "J{index}", family: "F{family}", due: {}, operations: [("M", 1)])"#,
            2 * index + 1
        )
    };
    let text = format!(
        r#"(objective: TotalTardiness, machines: [(name: "M", setups: "all")],
        setups: [(name: "all", default: 30)], jobs: [{}])"#,
        (0..40).map(job).collect::<Vec<_>>().join(", ")
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("line.ron"), text).unwrap();
    folder
}

/// The output of `solve`, whose schedule has passed the checker.
fn solve(here: &Path, flags: &str) -> String {
    let (status, text, _) =
        akers(here, &format!("solve line.ron --iterations 2000 --out out {flags}"));
    assert_eq!((status, akers(here, "check line.ron out/line.schedule.json").0), (0, 0));
    text
}

#[test]
fn people_get_words_and_a_gain_and_programs_do_not() {
    let folder = line();
    let (here, read) =
        (folder.path(), |name| fs::read_to_string(folder.path().join(name)).unwrap());
    let text = solve(here, "--report");
    let gain = text.lines().nth(3).unwrap().strip_prefix("  The value is ").unwrap();
    assert!(gain.contains("% less than planning by earliest due date, which gives"), "{text}");
    assert!(text.contains(WEAK) && !text.lines().nth(1).unwrap().contains('%'), "{text}");
    let drawn = akers(here, "draw line.ron --iterations 2000 --view page").1;
    for page in [read("out/line.plan.html"), drawn] {
        assert!(page.contains(WEAK) && page.contains(gain) && !page.contains("at most ("));
    }
    let index = read("out/index.html");
    assert!(index.contains("the bound tells little") && index.contains(gain));
    for format in ["--format json", "--format csv"] {
        let text = solve(here, format);
        assert!(!text.contains("tells little") && !text.contains(RULE));
    }
}

#[test]
fn no_gain_is_shown_over_a_rule_that_misses_a_deadline() {
    let folder = line();
    let path = folder.path().join("line.ron");
    let text = fs::read_to_string(&path).unwrap();
    fs::write(path, text.replace(r#"name: "J38","#, r#"name: "J38", deadline: 5,"#)).unwrap();
    let text = solve(folder.path(), "");
    assert!(text.contains(WEAK) && !text.contains(RULE), "{text}");
}

#[test]
fn the_rule_plans_what_is_left_of_an_earlier_plan() {
    let folder = line();
    let rule = |text: String| Some(text.lines().nth(3)?.split_once("which gives")?.1.to_owned());
    let afresh = rule(solve(folder.path(), "")).unwrap();
    let again = "--from out/line.schedule.json";
    assert_eq!(rule(solve(folder.path(), again)), Some(afresh.clone()));
    let later = solve(folder.path(), &format!("{again} --now 15"));
    assert!(rule(later.clone()).is_some_and(|rule| rule != afresh), "{later}");
}

#[test]
fn a_gain_is_never_overstated() {
    let mut shop = akers_model::Instance::builder("one operation");
    let machine = shop.machine("M", Default::default());
    shop.job(akers_model::Job::new("J", [akers_model::Operation::new(machine, 1)]));
    let instance = shop.build().unwrap();
    for (value, words) in [
        (371, "62% less than"),
        (995, "slightly less than"),
        (1000, "the same as"),
        (1001, "more than"),
    ] {
        let gain = akers_render::display_gain(&instance, value.into(), 1000.into());
        assert!(gain.starts_with(words), "{gain}");
    }
    for (value, bound, is_weak) in
        [(100, 9, true), (100, 10, false), (5, -5, true), (0, 0, false), (-5, -9, false)]
    {
        assert_eq!(akers_render::is_weak_bound(Time::from(value), Time::from(bound)), is_weak);
    }
}
