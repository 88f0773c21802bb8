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

/// A line of the index without its solving time, which is the last cell before the links.
fn without_time(line: &str) -> String {
    line.split_once("<td class=wraps>").map_or(line.into(), |(cells, links)| {
        format!("{}{links}", cells.rsplit_once("<td").unwrap().0)
    })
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
            let mut text = String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into_owned();
            if name == "index.html" {
                text = text.lines().map(without_time).collect();
            }
            files.insert(name, text);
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
    assert!(warnings("").contains("late.json.schedule.json: its instance is no longer there"));
    fs::copy(folder.join("out/late.schedule.json"), folder.join("out/old.schedule.json")).unwrap();
    assert!(warnings("").contains("another result is of the same instance"));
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

/// Writes a shop whose makespan is `length`.
fn put(folder: &Path, name: &str, length: usize) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, format!(r#"(jobs: [(operations: [("M", {length})])])"#)).unwrap();
}

/// The status of `akers summary out`, and the files that it names as missing.
fn missing(folder: &Path) -> (i32, Vec<String>) {
    let (status, _, said) = akers(folder, "summary out");
    let file = |line: &str| {
        Some(
            line.strip_prefix("error: ")?.split_once(": a result is missing")?.0.replace('\\', "/"),
        )
    };
    (status, said.lines().filter_map(file).collect())
}

/// Each result in `out` as `name=value`.
fn values(folder: &Path) -> Vec<String> {
    let value = |(name, text): (String, String)| {
        let name = name.strip_suffix(".schedule.json")?;
        Some(format!(
            "{name}={}",
            serde_json::from_str::<serde_json::Value>(&text).unwrap()["value"]
        ))
    };
    contents(&folder.join("out")).into_iter().filter_map(value).collect()
}

/// Leaves `out` as a release without lists of given files saves it.
fn without_ledgers(folder: &Path) {
    let out = folder.join("out");
    for name in contents(&out).keys().filter(|name| name.contains(".akers.")) {
        fs::remove_file(out.join(name)).unwrap();
    }
}

#[test]
fn a_file_that_is_added_between_shards_loses_no_instance() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    ["b", "c", "d", "e"].iter().for_each(|name| put(folder, &format!("s/{name}.ron"), 1));
    akers(folder, "solve s --out out --shard 1/2");
    put(folder, "s/a.ron", 1);
    akers(folder, "solve s --out out --shard 2/2");
    assert_eq!(missing(folder), (1, ["s/a.ron", "s/c.ron", "s/e.ron"].map(Into::into).into()));
    assert!(akers(folder, "summary out").2.contains("2 instances: 2 optimal; 3 missing"));
    // From another folder, none of the instances can be seen.
    assert!(akers(&folder.join("out"), "summary .").2.contains("3 missing"));
    fs::remove_file(folder.join("s/e.ron")).unwrap();
    assert_eq!(missing(folder).1, ["s/a.ron", "s/c.ron"]);
    akers(folder, "solve s --out out --shard 1/2 --resume");
    assert_eq!(missing(folder), (0, vec![]));
    without_ledgers(folder);
    assert_eq!(missing(folder), (0, vec![]));
}

#[test]
fn a_missing_member_of_a_bundle_is_named() {
    let folder = shops();
    let folder = folder.path();
    akers(folder, "solve shops/set.txt --out out");
    assert_eq!(missing(folder), (0, vec![]));
    fs::remove_file(folder.join("out/set/set-7.schedule.json")).unwrap();
    assert_eq!(missing(folder), (1, vec!["shops/set.txt".into()]));
    assert!(akers(folder, "summary out").2.contains("the bundle has no result for set-7\n"));
}

#[test]
fn mixed_options_are_reported_until_they_are_mended() {
    for (flag, words) in [
        ("--seed 7", "(seed: 0) and (seed: 7)"),
        ("--objective total-completion", "objective: TotalCompletion"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        ["s/a.ron", "s/b.ron"].iter().for_each(|name| put(folder, name, 1));
        let is_mixed = |call: &str| {
            akers(folder, &format!("solve {call} --out out --resume"));
            let said = akers(folder, "summary out").2;
            assert_eq!(said.contains("mixed"), said.contains(words), "{said}");
            said.contains(words)
        };
        assert!(!is_mixed("s --shard 1/2"));
        assert!(is_mixed(&format!("s --shard 2/2 {flag}")));
        assert!(!is_mixed("s --shard 2/2"));
        assert!(is_mixed(&format!("s/a.ron {flag}")));
        assert!(!is_mixed(&format!("s/b.ron {flag}")));
        assert!(is_mixed("s --shard 2/2"));
        assert!(!is_mixed("s --shard 1/2"));
    }
}

#[test]
fn a_result_that_replaces_that_of_a_namesake_says_so() {
    for has_ledgers in [true, false] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        (1..=3).for_each(|week| put(folder, &format!("w{week}/plan.ron"), week));
        akers(folder, "solve w1 --out out");
        if !has_ledgers {
            without_ledgers(folder);
        }
        let said = akers(folder, "solve w2 --out out").2.replace('\\', "/");
        assert!(said.contains("warning: w2/plan.ron: it takes the place of w1/plan.ron"), "{said}");
        assert_eq!((values(folder), missing(folder).0), (vec!["plan=2".into()], 0));
        fs::rename(folder.join("w2"), folder.join("moved")).unwrap();
        let said = akers(folder, "solve moved --out out --resume").2;
        assert!(said.contains("takes the place of") && said.contains("1 resumed"), "{said}");
        assert_eq!(missing(folder), (0, vec![]));

        // As `rm -r out/*` leaves it.
        for name in contents(&folder.join("out")).keys().filter(|name| !name.starts_with('.')) {
            fs::remove_file(folder.join("out").join(name)).unwrap();
        }
        akers(folder, "solve w3 --out out");
        assert_eq!((values(folder), missing(folder).0), (vec!["plan=3".into()], 0));
    }
}

#[test]
fn an_instance_keeps_its_name_when_others_are_added() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    (1..=3).for_each(|group| put(folder, &format!("g/{group}/i.ron"), group));
    akers(folder, "solve g/3/i.ron g/2/i.ron --out out");
    let all = "solve g/1/i.ron g/2/i.ron g/3/i.ron --out out --resume";
    assert!(akers(folder, all).2.contains("2 resumed"));
    assert!(akers(folder, "solve g/2/i.ron --out out --resume").2.contains("1 resumed"));
    assert_eq!(values(folder), ["g/1/i=1", "g/2/i=2", "g/3/i=3"]);

    // Results that were numbered by their position stay where they are.
    without_ledgers(folder);
    for (group, name) in [(3, "i"), (1, "i.ron"), (2, "i-2")] {
        let [from, to] = [&format!("g/{group}/i"), name]
            .map(|stem| folder.join(format!("out/{stem}.schedule.json")));
        fs::rename(from, to).unwrap();
    }
    assert!(akers(folder, all).2.contains("3 resumed"));
    assert_eq!(values(folder), ["i-2=2", "i.ron=1", "i=3"]);
}

#[test]
fn backups_and_locks_are_passed_over_unless_they_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for name in ["x.ron", "x.ron~", "x.ron.bak", "x.ron.orig", "#x.ron#", "x.ron.~1~", "~$x.xlsx"] {
        put(folder, name, 1);
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink("me@host.1", folder.join(".#x.ron")).unwrap();
    let (status, _, said) = akers(folder, "solve .");
    assert!(status == 0 && said.starts_with("1 instance: 1 optimal; 6 other files"), "{said}");
    assert!(akers(folder, "solve x.ron~ x.ron.bak").2.starts_with("2 instances: 2 optimal"));
}

#[test]
fn best_known_values_of_namesakes_are_matched_by_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    [("s/a/s0.ron", 3), ("s/b/s0.ron", 5)].iter().for_each(|&(name, n)| put(folder, name, n));
    akers(folder, "solve s --out out");
    put(folder, "s/c/s0.ron", 7);
    fs::rename(folder.join("s"), folder.join("moved")).unwrap();
    let rows = akers(folder, "solve moved --best-known out/summary.csv --format csv").1;
    let best: Vec<_> = rows.lines().map(|row| row.rsplit(',').nth(1).unwrap()).collect();
    assert_eq!(best, ["best_known", "3", "5", ""]);
    fs::write(folder.join("twice.csv"), "file,name,value\na.ron,a,1\na.ron,a,2\n").unwrap();
    let said = akers(folder, "solve moved --best-known twice.csv").2;
    assert!(said.contains("twice.csv:3") && said.contains("a is listed twice"), "{said}");
}

#[test]
fn a_wrong_statement_is_a_violation_and_is_solved_again() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let shop = r#"(clock: (origin: "2026-03-23", zone: "UTC", unit: Hours),
        jobs: [(name: "A", due: 3, operations: [("M", 5)])])"#;
    fs::write(folder.join("a.ron"), shop).unwrap();
    akers(folder, "solve a.ron --out out");
    let path = folder.join("out/a.schedule.json");
    let right = fs::read_to_string(&path).unwrap();
    for (from, to, violation) in [
        (r#""due":3"#, r#""due":9"#, "the due of A is said to be 9, but it is 3"),
        (r#""lateness":2"#, r#""lateness":0"#, "the lateness of A is said to be 0, but it is 2"),
        ("Hours", "Days", "the unit is said to be Days, but it is Hours"),
        (r#""lower_bound":5"#, r#""lower_bound":6"#, "6, which is above the value, 5"),
        (r#""makespan_at":"2026"#, r#""makespan_at":"2027"#, "the makespan_at is said to be 2027"),
        (r#""end_at":"2026"#, r#""end_at":"2027"#, "the end_at of A is said to be 2027"),
        (r#""due_at":"2026"#, r#""due_at":"x"#, "the due_at of A is said to be x"),
    ] {
        fs::write(&path, right.replacen(from, to, 1)).unwrap();
        let (status, said, _) = akers(folder, "check a.ron out/a.schedule.json");
        assert!(
            status == 1 && said.contains(violation) && said.contains("1 violation\n"),
            "{said}"
        );
        assert!(!akers(folder, "solve a.ron --out out --resume").2.contains("resumed"));
        assert_eq!(fs::read_to_string(&path).unwrap(), right);
    }
    fs::write(&path, right.replace("T03:00:00+00:00", "T04:00:00+01:00")).unwrap();
    assert_eq!(akers(folder, "check a.ron out/a.schedule.json").0, 0);
}

#[test]
fn whatever_jobs_are_called_their_files_pass_the_check() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for names in [
        &[""][..],
        &["A", " "],
        &["", " ", "  "],
        &["=x", "'=x"],
        &["''=x", "'=x", "=x"],
        &["a\nb", "a\\nb", " a", "a"],
    ] {
        let job =
            |(index, name)| format!(r#"(name: {name:?}, operations: [("M", {index}), ("N", 9)])"#);
        let jobs: Vec<_> = (1..).zip(names).map(job).collect();
        fs::write(folder.join("a.ron"), format!("(jobs: [{}])", jobs.join(","))).unwrap();
        assert_eq!(akers(folder, "solve a.ron --out out --report").0, 0);
        for ending in ["csv", "json", "xlsx"] {
            let verdict = akers(folder, &format!("check a.ron out/a.schedule.{ending}"));
            let valid = format!("valid: Makespan {}\n", 1 + 9 * names.len());
            assert_eq!(verdict, (0, valid, String::new()), "{names:?} {ending}");
        }
    }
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
    fn a_run_that_is_killed_before_its_first_result_is_missed() {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        akers(
            folder,
            "generate --jobs 20 --operations 20 --machines 20 --routes shuffled -o hard.ron",
        );
        let mut call =
            command(folder, "solve hard.ron --iterations 99999999999 --threads 1 --out out");
        let mut child = call.stdout(Stdio::null()).spawn().unwrap();
        let named = (0..1000).map(|_| missing(folder)).find(|(_, files)| !files.is_empty());
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(named, Some((1, vec!["hard.ron".into()])));
        assert_eq!(Some(missing(folder)), named);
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
