//! Order, cancellation, and the files of an output folder.

use std::fs;
use std::path::Path;

use akers_batch::{Batch, Outcome, Results, WriteError};
use akers_io::Family;
use akers_model::check;
use akers_solver::{Cancel, Options};
use tempfile::TempDir;

const SHOP: &str = r#"(jobs: [(operations: [("M", 1)])])"#;

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn checked_name(outcome: &Outcome) -> String {
    outcome
        .instance()
        .zip(outcome.schedule())
        .inspect(|(instance, schedule)| assert_eq!(check(instance, schedule), []));
    outcome.name().to_owned()
}

fn listing(folder: &Path) -> Vec<String> {
    let files = walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file());
    files
        .map(|entry| {
            entry.path().strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/")
        })
        .collect()
}

#[test]
fn results_come_in_path_order_on_any_number_of_threads() {
    let input = folder(&[]);
    let names: Vec<_> = (0..200).map(|index| format!("{index:03}")).collect();
    for (index, name) in names.iter().enumerate() {
        let text =
            Family::new(2, if index % 40 == 0 { 400 } else { 3 }, 3).generate(1).unwrap().to_ron();
        let unnamed: String =
            text.split_inclusive('\n').filter(|line| !line.starts_with("    name")).collect();
        fs::write(input.path().join(format!("{name}.ron")), unnamed).unwrap();
    }
    for threads in [1, 2, 7] {
        let (pool, mut seen) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Vec::new());
        pool.install(|| {
            Batch::find([input.path()], None).run(checked_name, |name| seen.push(name))
        })
        .unwrap();
        assert_eq!(seen, names);
    }
}

#[test]
fn cancelling_keeps_what_is_finished() {
    let (input, out, cancel) =
        (folder(&[("a.ron", SHOP), ("b.ron", SHOP), ("c.ron", SHOP)]), folder(&[]), Cancel::new());
    let batch = Batch::find([input.path()], Some(out.path()))
        .solving(Options::default().cancel(cancel.clone()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(
        pool.install(|| batch.run(checked_name, |_| cancel.cancel())).unwrap().instances(),
        1
    );
    assert_eq!(listing(out.path())[1..], ["a.schedule.csv", "a.schedule.json", "summary.csv"]);
    let missing = ["b.ron", "c.ron"].map(|name| input.path().join(name));
    assert_eq!(Results::find(out.path()).unwrap().missing(), missing);
}

#[test]
fn outputs_mirror_the_inputs_and_are_not_read_back() {
    let member = |name: &str| format!("instance {name}\n1 1\n0 5\n");
    let bundle = member("../../x") + &member("y") + &member("Y");
    let files = [
        ("a.RON", SHOP),
        ("a.json", r#"{"jobs": [{"operations": [["M", 1]]}]}"#),
        ("sub/ta", "1 1\n0 5"),
        ("set.txt", &bundle),
        ("README", "1 1\n0 5"),
        ("notes.txt", "hello"),
        (".git/x.ron", ""),
    ];
    let input = folder(&files);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", input.path().join("sub/loop")).unwrap();
    let out = input.path().join("out");
    for _ in 0..2 {
        let summary = Batch::find([input.path()], Some(&out)).run(checked_name, drop).unwrap();
        assert_eq!(summary.to_string(), "6 instances: 6 optimal; 2 other files passed over");
    }
    let saved: Vec<_> = listing(&out)
        .into_iter()
        .filter_map(|name| Some(name.strip_suffix(".schedule.json")?.to_owned()))
        .collect();
    assert_eq!(saved, ["a.json", "a", "set/Y-2", "set/_.._x", "set/y", "sub/ta"]);
    // Without the exclusion, the saved files are recognised for what they are.
    assert_eq!(
        Batch::find([input.path()], None).run(checked_name, drop).unwrap().to_string(),
        "6 instances: 6 optimal; 15 other files passed over"
    );
}

#[test]
fn an_input_is_never_overwritten() {
    let input = folder(&[("a.ron", SHOP), ("a.schedule.json", SHOP)]);
    let error = Batch::find([input.path()], Some(&input.path().join("new/..")))
        .run(checked_name, drop)
        .unwrap_err();
    assert!(matches!(error, WriteError::OverInput(_)), "{error}");
    assert_eq!(fs::read_to_string(input.path().join("a.schedule.json")).unwrap(), SHOP);
}

#[test]
fn an_instance_with_a_stray_field_is_reported_and_not_passed_over() {
    let with =
        |field: &str| format!(r#"{{"{field}": "draft", "jobs": [{{"operations": [["M", 1]]}}]}}"#);
    let input = folder(&[
        ("a.json", &with("status")),
        ("b.json", &with("properties")),
        ("c.json", r#"{"status": "green"}"#),
    ]);
    let mut messages = Vec::new();
    let summary = Batch::find([input.path()], None)
        .run(|outcome| outcome.message().unwrap().to_owned(), |message| messages.push(message));
    assert_eq!(summary.unwrap().to_string(), "2 instances: 2 errors; 1 other file passed over");
    assert!(messages.iter().all(|message| message.contains("unknown field")), "{messages:?}");
}
