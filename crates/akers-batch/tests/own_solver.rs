//! A method of the user's own in a batch, and the application layer.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use akers_batch::app::{Artefact, Input, Reading, Shop};
use akers_batch::{Batch, Task};
use akers_io::{Source, check_saved};
use akers_model::{Instance, Placement, Schedule, Time};
use akers_solver::Options;

const SHOP: &str = r#"(jobs: [(operations: [("Saw", 2)]), (operations: [("Saw", 3)])])"#;

/// What it does depends on the instance's name.
fn moody(shop: &Instance, _: &Options) -> Result<Option<Schedule>, &'static str> {
    let from = |starts: &[i32]| {
        let job = |(&start, length): (&i32, i32)| vec![Placement::new(start, start + length)];
        Ok(Some(Schedule::new(starts.iter().zip([2, 3, 1]).map(job))))
    };
    match shop.name() {
        "best" => from(&[0, 2]),
        "late" => from(&[0, 4]),
        "clash" => from(&[0, 1]),
        "more" => from(&[0, 2, 5]),
        "none" => Ok(None),
        "fails" => Err("out of\nideas"),
        _ => panic!("no such rule"),
    }
}

#[test]
fn each_instance_gets_its_own_verdict_and_the_batch_goes_on() {
    let (folder, out) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    for name in ["best", "clash", "fails", "late", "more", "none", "panics"] {
        fs::write(folder.path().join(format!("{name}.ron")), SHOP).unwrap();
    }
    let run = |name: &str| {
        let (calls, mut lines) = (Arc::new(AtomicUsize::new(0)), Vec::new());
        let count = Arc::clone(&calls);
        let method = move |shop: &Instance, options: &Options| {
            count.fetch_add(1, Relaxed);
            moody(shop, options)
        };
        let batch =
            Batch::find([folder.path()], Some(out.path())).resume(true).solver(name, method);
        let line = |one: &akers_batch::Outcome| {
            format!(
                "{} {:?} {:?} {}",
                one.status(),
                one.value(),
                one.lower_bound(),
                one.message().unwrap_or("-")
            )
        };
        batch.run(line, |line| lines.push(line)).unwrap();
        (lines, calls.load(Relaxed))
    };
    let (lines, calls) = run("moody");
    assert_eq!(
        lines,
        [
            "optimal Some(5) Some(5) -",
            "error None None the solver \"moody\" has given a wrong schedule: J2 operation 1 starts on Saw at 1, while J1 operation 1 holds it until 2",
            "error None None the solver \"moody\" has failed: out of\\nideas",
            "feasible Some(7) Some(5) -",
            "error None None the solver \"moody\" has given a wrong schedule: the schedule is not one of more: the number of jobs is 3 in it, and 2 in the shop",
            "unknown None Some(5) the solver \"moody\" has found no schedule",
            "error None None the solver \"moody\" has panicked: no such rule",
        ]
    );
    let shop = akers_io::read(folder.path().join("late.ron")).unwrap();
    let saved =
        check_saved(&shop, &Source::open(out.path().join("late.schedule.json")).unwrap()).unwrap();
    assert_eq!(saved.schedule().unwrap().makespan(), Time::from(7));
    // Only the errors are solved again, unless the method has another name.
    assert_eq!((calls, run("moody"), run("moody 2").1), (7, (lines, 4), 7));
}

#[test]
fn a_solver_that_plans_again_is_given_what_remains() {
    let folder = tempfile::tempdir().unwrap();
    let shop = r#"(jobs: [(operations: [(alternatives: [("A", 9), ("B", 2)]), ("A", 3)])])"#;
    fs::write(folder.path().join("a.ron"), shop).unwrap();
    let plan = Source::from_text("plan.csv", "job,operation,machine,start\nJ1,1,B,0\nJ1,2,A,7\n");
    let method = |remaining: &Instance, options: &Options| {
        assert_eq!((remaining.now(), remaining.has_choice()), (Time::from(3), false));
        akers_solver::solve(remaining, options).map(|solution| solution.schedule().cloned())
    };
    let batch = Batch::find([folder.path()], None)
        .from_earlier(plan, Some("3".into()))
        .solver("ours", method);
    let mut all = Vec::new();
    batch.run(Clone::clone, |outcome| all.push(outcome)).unwrap();
    assert_eq!(akers_model::check(all[0].instance().unwrap(), all[0].schedule().unwrap()), []);
    assert_eq!((all[0].value(), all[0].changes().unwrap().moved().len()), (Some(Time::from(6)), 1));
}

#[test]
fn a_shop_saves_its_plan_and_takes_it_up_again_but_never_over_its_input() {
    let (folder, reading) = (tempfile::tempdir().unwrap(), Reading::default());
    let shop = Shop::new(Source::from_text("../week.ron", SHOP).instance().unwrap()).unwrap();
    let outcome = shop.plan(Task::Solve, &Options::default());
    let paths = shop.save(&outcome, folder.path(), &[Artefact::Json, Artefact::Workbook]).unwrap();
    assert_eq!(
        paths,
        ["json", "xlsx"].map(|ending| folder.path().join(format!("week.schedule.{ending}")))
    );
    let [json, book] = [0, 1].map(|index| reading.beside(Input::file(&paths[index])).unwrap());
    let (restored, adopted) =
        (shop.restore(&json).unwrap(), shop.adopt(&book, &Options::default()));
    assert_eq!((restored.status(), adopted.status()), ("optimal", "feasible"));
    assert_eq!([restored.schedule(), adopted.schedule()], [outcome.schedule(); 2]);

    let (export, table) = (folder.path().join("week.ron"), folder.path().join("week.schedule.csv"));
    fs::write(&export, SHOP).unwrap();
    fs::write(&table, "job,due\nJ1,4\n").unwrap();
    let shop = reading.orders(Some(Input::file(&table))).open(Input::file(export)).unwrap();
    assert!(
        shop.save(&outcome, folder.path(), &[Artefact::Csv])
            .unwrap_err()
            .to_string()
            .contains("is an input")
    );
}

#[test]
fn a_saved_plan_keeps_its_proof_for_its_own_shop_and_outlives_a_failure() {
    let (folder, options) = (tempfile::tempdir().unwrap(), Options::default());
    let open =
        |text: &str| Shop::new(Source::from_text("a.ron", text).instance().unwrap()).unwrap();
    let late = SHOP.replacen("(operations", "(release: 9, operations", 1);
    let (shop, kinds) = (open(&late), [Artefact::Json, Artefact::Csv]);
    let paths = shop.save(&shop.plan(Task::Solve, &options), folder.path(), &kinds).unwrap();
    let (saved, bytes) = (Source::open(&paths[0]).unwrap(), fs::read(&paths[0]).unwrap());
    assert_eq!(
        [&shop, &open(SHOP)].map(|one| one.adopt(&saved, &options).status()),
        ["optimal", "feasible"]
    );
    assert!(
        open(&late.replace("(jobs", "(objective: TotalCompletion, jobs")).restore(&saved).is_none()
    );

    let again = shop.from_earlier(saved, Some("typo".into()));
    let error = again.save(&again.plan(Task::Solve, &options), folder.path(), &kinds).unwrap_err();
    assert!(error.to_string().starts_with("there is no plan to save"), "{error}");
    assert!(fs::read(&paths[0]).unwrap() == bytes && paths[1].exists());
}

#[test]
fn a_schedule_is_saved_with_the_ends_of_its_own_shop_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.ron"), r#"(jobs: [(operations: [("Saw", 2)])])"#).unwrap();
    let outcome = |schedule: Schedule| {
        let (mut all, method) =
            (Vec::new(), move |_: &Instance, _: &Options| Ok::<_, String>(Some(schedule.clone())));
        Batch::find([folder.path()], None)
            .solver("given", method)
            .run(Clone::clone, |one| all.push(one))
            .unwrap();
        all.remove(0)
    };
    let padded = r#"(jobs: [(operations: [(machine: "Saw", duration: 2, wait: 4)])])"#;
    let padded = Source::from_text("a.ron", padded).instance().unwrap();
    let own = outcome(
        akers_solver::solve(&padded, &Options::default()).unwrap().schedule().unwrap().clone(),
    );
    let saved = Source::from_text("a.json", own.record().to_saved_json());
    assert_eq!(
        check_saved(own.instance().unwrap(), &saved).unwrap().schedule().unwrap().makespan(),
        Time::from(2)
    );

    let start = Time::MAX * 2.0;
    assert_eq!(
        outcome(Schedule::new([vec![Placement::new(start, start + Time::from(2))]])).status(),
        "error"
    );
}
