//! Runs that are split into shards, stopped by signals, killed and resumed.

mod support;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Stdio;

use support::{akers, command};
use tempfile::TempDir;

/// A folder `shops` of twelve files, a bundle of eleven, and one without a schedule.
fn shops() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        akers(folder.path(), "generate --count 12 --jobs 4 --operations 4 -o shops/random").0,
        0
    );
    let bundle: String = (1..=11).map(|length| format!("1 2\n0 {length} 1 5\n")).collect();
    fs::write(folder.path().join("shops/set.txt"), bundle).unwrap();
    fs::write(
        folder.path().join("shops/late.ron"),
        r#"(jobs: [(deadline: 1, operations: [("M", 2)])])"#,
    )
    .unwrap();
    folder
}

/// Every file under `folder`, hidden ones too, with its text.
fn contents(folder: &Path) -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            files.extend(
                contents(&entry.path())
                    .into_iter()
                    .map(|(inner, text)| (format!("{name}/{inner}"), text)),
            );
        } else {
            // The index has the solving times.
            let bytes = fs::read(entry.path()).ok().filter(|_| name != "index.html");
            files.insert(name, String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned());
        }
    }
    files
}

#[test]
fn shards_side_by_side_make_the_folder_of_one_run() {
    let folder = shops();
    let folder = folder.path();
    fs::write(folder.join("shops/broken.ron"), "(jobs: [").unwrap();
    assert_eq!(akers(folder, "solve shops --out whole").0, 1);
    let shards: Vec<_> = (1..=4)
        .map(|shard| {
            let mut call = command(
                folder,
                &format!("solve shops --out parts --shard {shard}/4 --format csv --threads 1"),
            );
            call.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
        })
        .collect();
    let counts: Vec<_> = shards
        .into_iter()
        .map(|shard| {
            shard.wait_with_output().unwrap().stdout.split(|&byte| byte == b'\n').count() - 2
        })
        .collect();
    assert_eq!(counts, [7, 6, 6, 6]);

    let (status, table, closing) = akers(folder, "summary parts --format csv");
    assert_eq!((status, table), (1, fs::read_to_string(folder.join("whole/summary.csv")).unwrap()));
    assert!(closing.contains("25 instances: 23 optimal, 1 infeasible, 1 error"), "{closing}");
    let mut parts = contents(&folder.join("parts"));
    parts.retain(|name, _| !name.contains("-of-4"));
    assert_eq!(parts, contents(&folder.join("whole")));

    fs::write(folder.join("shops/broken.ron"), r#"(jobs: [(operations: [("M", 2)])])"#).unwrap();
    assert!(akers(folder, "solve shops --out parts --shard 1/4 --resume").2.contains("6 resumed"));
    assert!(akers(folder, "summary parts").2.contains("25 instances: 24 optimal, 1 infeasible"));
    assert_eq!(akers(folder, "solve shops/late.ron --shard 2/2").0, 0);
}

#[test]
fn the_summary_has_the_errors_of_the_last_run() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for (last, status, closing) in [
        (None, 1, "1 instance: 1 error"),
        (Some("z"), 1, "2 instances: 1 optimal, 1 error"),
        (Some("7"), 0, "2 instances: 2 optimal ("),
    ] {
        if let Some(last) = last {
            let set = format!("instance x\n1 2\n0 3 1 2\ninstance y\n1 2\n0 5 1 {last}\n");
            fs::write(folder.join("set.txt"), set).unwrap();
        }
        akers(folder, "solve set.txt --out out");
        let summary = akers(folder, "summary out");
        assert!(summary.0 == status && summary.2.contains(closing), "{summary:?}");
    }
}

#[test]
fn the_summary_says_what_is_missing_or_left_over() {
    let folder = shops();
    let folder = folder.path();
    let warnings = |solving: &str| {
        akers(folder, &format!("solve shops --out out --resume {solving}"));
        let errors = akers(folder, "summary out").2;
        errors.lines().filter(|line| line.starts_with("warning")).collect::<String>()
    };
    assert!(warnings("--shard 2/3").contains("the shards 1,3 of 3 have not ended"));
    assert!(warnings("--shard 1/3").contains("the shards 3 of 3"));
    assert_eq!(warnings("--shard 3/3"), "");
    akers(folder, "convert shops/late.ron shops/late.json");
    assert_eq!(warnings(""), "");
    fs::remove_file(folder.join("shops/late.json")).unwrap();
    assert!(warnings("").contains("another result is of the same instance"));
    fs::remove_file(folder.join("shops/late.ron")).unwrap();
    assert!(warnings("").contains("its instance is no longer there"));
}

#[cfg(unix)]
#[test]
fn standard_output_by_name_goes_on_where_the_shell_is() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"{ echo head; "$0" generate -o /dev/stdout; echo tail; } > all"#;
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_akers")]).current_dir(&folder).status().unwrap();
    let expected = format!("head\n{}tail\n", akers(folder.path(), "generate").1);
    assert_eq!(fs::read_to_string(folder.path().join("all")).unwrap(), expected);
}

#[test]
fn resuming_solves_only_what_has_changed_or_is_damaged() {
    let folder = shops();
    let folder = folder.path();
    let resumed = |flags: &str| {
        let closing = akers(folder, &format!("solve shops --out out --resume {flags}")).2;
        closing
            .split_once(" resumed")
            .map_or(0, |(lead, _)| lead.rsplit(' ').next().unwrap().parse().unwrap())
    };
    assert_eq!((resumed(""), resumed("--threads 1")), (0, 24));
    let unbroken = contents(&folder.join("out"));
    let random: Vec<_> = unbroken
        .keys()
        .filter(|name| name.starts_with("random/") && name.ends_with(".json"))
        .collect();

    // What a power cut, an editor and a killed run may leave.
    fs::write(folder.join("out").join(random[0]), "").unwrap();
    fs::write(
        folder.join("out").join(random[1]),
        unbroken[random[1]].replacen(r#""start":"#, r#""start":7"#, 1),
    )
    .unwrap();
    fs::remove_file(folder.join("out").join(random[2].replace(".json", ".csv"))).unwrap();
    assert_eq!(resumed(""), 22);
    assert_eq!(contents(&folder.join("out")), unbroken);

    let late = folder.join("shops/late.ron");
    fs::write(&late, format!("// a comment\n{}", fs::read_to_string(&late).unwrap())).unwrap();
    assert_eq!(resumed("--report"), 24);
    assert!(folder.join("out").join(random[0].replace("schedule.json", "gantt.svg")).exists());
    fs::write(&late, r#"(jobs: [(deadline: 2, operations: [("M", 2)])])"#).unwrap();
    assert_eq!(resumed(""), 23);
    for flags in
        ["--seed 1", "--time-limit 60", "--iterations 9", "--objective total-completion", ""]
    {
        assert_eq!((resumed(flags), resumed(flags)), (0, 24), "{flags}");
    }
}

#[test]
fn gaps_to_the_best_known_values_are_in_every_format() {
    let folder = shops();
    fs::write(folder.path().join("best.csv"), "instance,upper\nset-3,8\nset-5,8\n").unwrap();
    let (_, lines, closing) =
        akers(folder.path(), "solve shops/set.txt --best-known best.csv --format json --out out");
    assert!(closing.contains("mean gap to the best known 12.50% over 2"), "{closing}");
    assert!(lines.lines().nth(4).unwrap().contains(r#""best_known":8,"gap_percent":25,"#));
    assert_eq!(lines.matches("best_known").count(), 2);
    let saved = fs::read_to_string(folder.path().join("out/summary.csv")).unwrap();
    assert!(
        saved.lines().next().unwrap().ends_with(",message,best_known,gap_percent")
            && saved.lines().nth(5).unwrap().ends_with(",8,25")
    );
    assert_eq!(akers(folder.path(), "summary out --best-known best.csv --format csv").1, saved);
    let (status, _, errors) =
        akers(folder.path(), "solve shops/set.txt --best-known out/summary.csv --out out");
    assert!(status == 1 && errors.contains("is an input"), "{errors}");
}

#[cfg(unix)]
mod signals {
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Child, Command};

    use super::*;

    fn send(signal: &str, child: &Child) {
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
    }

    #[test]
    fn ctrl_c_and_sigterm_keep_finished_results_and_the_best_so_far() {
        for (signals, status) in [(&["INT"][..], 130), (&["TERM"], 143), (&["HUP", "TERM"], 143)] {
            let folder = shops();
            let folder = folder.path();
            akers(
                folder,
                "generate --jobs 20 --operations 20 --machines 20 --routes shuffled -o hard.ron",
            );
            let call = "solve shops/late.ron hard.ron shops/set.txt --threads 1 --iterations 99999999999 --format csv --out out";
            // As `nohup` starts it.
            let mut shell = Command::new("sh");
            shell
                .args([
                    "-c",
                    &format!("trap '' HUP; exec \"$0\" {call}"),
                    env!("CARGO_BIN_EXE_akers"),
                ])
                .current_dir(folder);
            let mut child = shell.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
            let (mut output, mut text) =
                (BufReader::new(child.stdout.take().unwrap()), String::new());
            while !text.contains("late") {
                assert_ne!(output.read_line(&mut text).unwrap(), 0);
            }
            signals.iter().for_each(|signal| send(signal, &child));
            output.read_to_string(&mut text).unwrap();
            assert_eq!(child.wait().unwrap().code(), Some(status));
            assert!(!text.contains("set"));
            let saved = contents(&folder.join("out"));
            assert!(
                saved["summary.csv"].contains("late")
                    && saved["late.schedule.json"].contains("fingerprint")
            );
            assert_eq!(
                akers(folder, "summary out").2.contains("cut short"),
                saved.contains_key("hard.schedule.json")
            );
            // The signal may come before the second instance is begun.
            assert_eq!(
                akers(folder, "check hard.ron out/hard.schedule.json").0 == 0,
                text.contains(",feasible,")
            );
            assert!(
                saved
                    .get("hard.schedule.json")
                    .is_none_or(|cut_short| !cut_short.contains("fingerprint"))
            );
        }
    }

    #[test]
    fn a_run_that_is_killed_again_and_again_resumes_to_the_same_folder() {
        let folder = shops();
        let folder = folder.path();
        akers(folder, "generate --count 600 --operations 3 -o shops/many");
        akers(folder, "solve shops --out whole --report");
        let finished = || fs::read_dir(folder.join("broken/many")).map_or(0, Iterator::count);
        for files in (1..2200).step_by(150) {
            let mut call = command(folder, "solve shops --out broken --report --resume");
            let mut child = call.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            while finished() < files && child.try_wait().unwrap().is_none() {
                std::thread::yield_now();
            }
            _ = child.kill();
            child.wait().unwrap();
        }
        assert!(akers(folder, "solve shops --out broken --report --resume").2.contains(" resumed"));
        let [broken, whole] = ["broken", "whole"].map(|name| contents(&folder.join(name)));
        assert_eq!(broken.keys().collect::<Vec<_>>(), whole.keys().collect::<Vec<_>>());
        assert!(broken == whole);
    }
}
