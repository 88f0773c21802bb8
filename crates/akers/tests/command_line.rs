//! What the binary prints, writes and exits with, and the commands and files in the docs.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// The binary with these space-separated arguments, to be run in `folder`.
fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_akers"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    command
}

/// The exit status, standard output and standard error.
fn akers(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output = command(folder, arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn repository() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// A folder with a copy of `instances/`.
fn scratch() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("instances")).unwrap();
    for entry in fs::read_dir(repository().join("instances")).unwrap().flatten() {
        fs::copy(entry.path(), folder.path().join("instances").join(entry.file_name())).unwrap();
    }
    folder
}

/// Output without what depends on the clock.
fn timeless(text: &str) -> String {
    let line = |line: &str| {
        let mut words: Vec<_> = line.split_whitespace().collect();
        while let Some(unit) =
            words.iter().position(|word| ["µs", "ms", "s"].contains(&word.trim_end_matches(')')))
        {
            words.drain(unit - 1..=unit);
        }
        words.join(" ") + "\n"
    };
    text.lines().map(line).collect()
}

#[test]
fn transcripts() {
    let folder = scratch();
    fs::create_dir_all(folder.path().join("empty")).unwrap();
    fs::write(folder.path().join("bad.ron"), "(jobs: [(operations: [(\"M\", -1)])])").unwrap();
    fs::write(folder.path().join("late.ron"), "(jobs: [(deadline: 1, operations: [(\"M\", 2)])])")
        .unwrap();
    fs::write(folder.path().join("wrong.csv"), "job,operation,start\nJ1,3,6\n").unwrap();
    let calls = [
        "solve instances/paper.ron --pareto",
        "solve bad.ron instances/paper.ron missing empty late.ron",
        "solve instances/due-dates.ron --objective TOTAL_completion --method Temporized",
        "solve instances/paper.ron instances/workshop-orders.ron --method classical",
        "solve instances/paper.ron --objective MaxLateness",
        "solve instances/workshop-orders.ron --pareto",
        "solve instances --time-limit -1",
        "bound instances/re-entrant-line.ron late.ron",
        "check instances/paper.ron wrong.csv",
        "draw instances/workshop-orders.ron --view plane",
        "draw instances/paper.ron -o chart.PNG",
        "generate --jobs 0",
        "solve instances --out bad.ron",
        "convert instances/paper.ron -o instances/../instances/paper.ron",
    ];
    let transcript = calls.map(|call| {
        let (status, output, errors) = akers(folder.path(), call);
        format!(
            "$ akers {call}\n{}-- standard error\n{}-- exit {status}\n\n",
            timeless(&output),
            timeless(&errors)
        )
    });
    insta::assert_snapshot!(transcript.concat());
}

#[test]
fn saved_files_match_the_json_lines_pass_the_check_and_never_vary() {
    let folder = scratch();
    let folder = folder.path();
    let (status, lines, _) =
        akers(folder, "solve instances --format JSON --out one --report --threads 1");
    assert_eq!(
        (status, akers(folder, "solve instances --out three --report --threads 3").0),
        (0, 0)
    );
    for line in lines.lines() {
        let mut line: Value = serde_json::from_str(line).unwrap();
        let name = line["name"].as_str().unwrap().to_owned();
        assert!(line.as_object_mut().unwrap().remove("seconds").is_some());
        line["version"] = 1.into();
        assert_eq!(
            line,
            serde_json::from_slice::<Value>(
                &fs::read(folder.join(format!("one/{name}.schedule.json"))).unwrap()
            )
            .unwrap()
        );
        for ending in ["json", "csv"] {
            assert_eq!(
                akers(folder, &format!("check instances/{name}.ron one/{name}.schedule.{ending}"))
                    .0,
                0,
                "{name}"
            );
        }
    }
    let page = fs::read_to_string(folder.join("one/index.html")).unwrap();
    for entry in fs::read_dir(folder.join("one")).unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        assert_eq!(
            fs::read(entry.path()).unwrap(),
            fs::read(folder.join("three").join(&name)).unwrap()
        );
        assert!(
            page.contains(&format!("href=\"{name}\""))
                || ["index.html", "summary.csv"].contains(&&*name),
            "{name}"
        );
    }
}

/// The files in `frozen/` were written in format version 1. Never edit them.
#[test]
fn files_of_version_1_still_open() {
    let frozen = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/v1"));
    let saved = fs::read_dir(frozen).unwrap().flatten().filter_map(|entry| {
        Some(entry.file_name().to_str()?.strip_suffix(".schedule.json")?.to_owned())
    });
    let names: Vec<_> = saved.collect();
    assert_eq!(names.len(), 4);
    for name in names {
        let saved: Value = serde_json::from_slice(
            &fs::read(frozen.join(format!("{name}.schedule.json"))).unwrap(),
        )
        .unwrap();
        for instance in ["ron", "json"].map(|ending| format!("{name}.{ending}")) {
            let solved: Value =
                serde_json::from_str(&akers(frozen, &format!("solve {instance} --format json")).1)
                    .unwrap();
            assert_eq!(
                (&solved["status"], &solved["value"]),
                (&saved["status"], &saved["value"]),
                "{instance}"
            );
            for ending in ["json", "csv"] {
                assert_eq!(
                    akers(frozen, &format!("check {instance} {name}.schedule.{ending}")).0,
                    0,
                    "{instance}"
                );
            }
        }
    }
}

/// These schedules were added up in 15-digit decimals, and some of their times have drifted.
#[test]
fn schedules_in_fractions_of_version_1_are_still_valid() {
    let frozen = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/v1-fractions"));
    for (name, value) in [
        ("thirds", "15.6666666666667"),
        ("two-thirds-redone", "65.9739368998628"),
        ("roots", "47.429246453229"),
    ] {
        for ending in ["json", "csv"] {
            let verdict = akers(frozen, &format!("check {name}.ron {name}.schedule.{ending}")).1;
            assert_eq!(verdict, format!("valid: TotalTardiness {value}\n"));
        }
    }
}

#[test]
fn the_example_in_the_help_is_an_instance() {
    let folder = tempfile::tempdir().unwrap();
    let help = akers(folder.path(), "solve --help").1;
    fs::write(folder.path().join("help.ron"), &help[help.find("Instance(").unwrap()..]).unwrap();
    let mut from_stdin = command(folder.path(), "solve - --out .");
    assert!(
        from_stdin
            .stdin(fs::File::open(folder.path().join("help.ron")).unwrap())
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(akers(folder.path(), "check help.ron stdin.schedule.json").0, 0);
}

/// Runs each `akers` line of the `sh` blocks, and solves each `ron` block and each `json` block
/// that has jobs. A block whose first line is `// name.ron` is saved for the commands after it.
#[test]
fn the_docs_work() {
    let pages =
        fs::read_dir(repository().join("docs")).unwrap().flatten().map(|entry| entry.path());
    let mut ran = 0;
    for page in pages.chain([repository().join("README.md")]).filter(|page| page.is_file()) {
        let (folder, text) = (scratch(), fs::read_to_string(&page).unwrap());
        for (language, block) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            let mut calls = Vec::new();
            if language == "ron" || (language == "json" && block.starts_with("{\n")) {
                let name = block
                    .lines()
                    .next()
                    .and_then(|line| line.strip_prefix("// "))
                    .unwrap_or("block");
                fs::write(folder.path().join(name), block).unwrap();
                calls.extend([
                    format!("solve {name} --out checked"),
                    format!("check {name} checked/{}.schedule.json", name.trim_end_matches(".ron")),
                ]);
            }
            let lines = block.lines().filter(|_| language == "sh").filter_map(|line| {
                line.strip_prefix("akers ").or(line.strip_prefix("cargo run --release -- "))
            });
            calls.extend(lines.map(|line| line.split(['#', '>']).next().unwrap().to_owned()));
            for call in calls {
                let (status, _, errors) = akers(folder.path(), &call);
                assert_eq!(status, 0, "{}: akers {call}\n{errors}", page.display());
                ran += 1;
            }
        }
    }
    assert!(ran > 25, "{ran}");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let folder = scratch();
    for call in ["solve instances", "schema"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command(folder.path(), call).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));

        let Ok(full) = fs::File::options().write(true).open("/dev/full") else { continue };
        let output = command(folder.path(), call).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"));
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_finished_results_and_the_best_so_far() {
    let folder = scratch();
    akers(
        folder.path(),
        "generate --jobs 20 --operations 20 --machines 20 --routes shuffled -o hard.ron",
    );
    let mut call = command(
        folder.path(),
        "solve instances/paper.ron hard.ron instances/decimals.ron --threads 1 --iterations 99999999999 --format csv --out out",
    );
    let mut child = call.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    while !text.contains("paper") {
        assert_ne!(output.read_line(&mut text).unwrap(), 0);
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    output.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(!text.contains("decimals"));
    assert_eq!(akers(folder.path(), "check instances/paper.ron out/paper.schedule.json").0, 0);
    // The signal may come before the second instance is begun.
    assert_eq!(
        akers(folder.path(), "check hard.ron out/hard.schedule.json").0 == 0,
        text.contains(",feasible,")
    );
}
