//! What the binary prints, writes and exits with, and the commands and files in the docs.

mod support;

use std::fs;
use std::path::Path;

use serde_json::Value;
use support::{akers, command};
use tempfile::TempDir;

fn repository() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// A folder with a copy of the files that the docs name.
fn scratch() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for part in ["instances", "docs/tables", "docs/mornings"] {
        fs::create_dir_all(folder.path().join(part)).unwrap();
        for entry in fs::read_dir(repository().join(part)).unwrap().flatten() {
            fs::copy(entry.path(), folder.path().join(part).join(entry.file_name())).unwrap();
        }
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
    fs::write(folder.path().join("best.csv"), "name,best\npaper,11\nlate,2\n").unwrap();
    fs::write(
        folder.path().join("doubtful.ron"),
        "(calendars: [(name: \"days\")], jobs: [(operations: [(\"M\", 1)])])",
    )
    .unwrap();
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
        "solve doubtful.ron",
        "solve instances/paper.ron --objective total-earliness",
        "solve instances/paper.ron --encoding klingon",
        "solve instances --shard 0/3",
        "solve instances --resume",
        "solve instances/paper.ron instances/decimals.ron late.ron --best-known best.csv --out out",
        "solve instances/paper.ron instances/decimals.ron late.ron --best-known best.csv --out out --resume",
        "summary out --best-known best.csv",
        "summary empty",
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
        let [name, file] = ["name", "file"].map(|key| line[key].as_str().unwrap().to_owned());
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
                akers(folder, &format!("check {file} one/{name}.schedule.{ending}")).0,
                0,
                "{name}"
            );
        }
    }
    let page = fs::read_to_string(folder.join("one/index.html")).unwrap();
    for entry in fs::read_dir(folder.join("one")).unwrap().flatten() {
        let name = entry.file_name().into_string().unwrap();
        // The index has the solving times.
        let is_same =
            fs::read(entry.path()).unwrap() == fs::read(folder.join("three").join(&name)).unwrap();
        assert!(is_same || name == "index.html", "{name}");
        assert!(
            page.contains(&format!("href=\"{name}\""))
                || name.starts_with(".akers.run-")
                || ["index.html", "summary.csv"].contains(&&*name),
            "{name}"
        );
    }
}

/// The files in `frozen/` were written in format version 1. Never edit them.
#[test]
fn files_of_version_1_still_open() {
    for (folder, count) in [
        ("v1", 4),
        ("v1-choices", 1),
        ("v1-shop-floor", 1),
        ("v1-maintenance", 1),
        ("v1-planning", 1),
        ("v1-built-in-code", 1),
        ("v1-mornings", 1),
        ("v1-people", 1),
    ] {
        open_frozen(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(folder),
            count,
        );
    }
}

fn open_frozen(frozen: &Path, count: usize) {
    let saved = fs::read_dir(frozen).unwrap().flatten().filter_map(|entry| {
        Some(entry.file_name().to_str()?.strip_suffix(".schedule.json")?.to_owned())
    });
    let names: Vec<_> = saved.collect();
    assert_eq!(names.len(), count);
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
    for call in ["solve instances/paper.ron instances/assembly.ron", "schema"] {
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

#[test]
fn warnings_reach_every_command_and_the_json_and_change_no_status() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("shop.ron"),
        b"(jobs: [(name: \"\xd1\xe2\xe0\xf0\xea\xe0\", operations: [(\"M\", 1)])])",
    )
    .unwrap();
    for call in [
        "solve shop.ron --out out",
        "check shop.ron out/shop.schedule.csv",
        "bound shop.ron",
        "draw shop.ron",
        "convert shop.ron",
        "generate holes shop.ron",
    ] {
        let (status, _, errors) = akers(folder.path(), call);
        assert!(
            status == 0
                && errors.starts_with("warning: shop.ron:1:17: ")
                && errors.contains("windows-1251"),
            "{call}: {errors}"
        );
        let (status, _, errors) = akers(folder.path(), &format!("{call} --encoding cp1251"));
        assert!(status == 0 && !errors.contains("warning"), "{call}: {errors}");
    }
    let line: Value =
        serde_json::from_str(&akers(folder.path(), "solve shop.ron --format json").1).unwrap();
    assert_eq!(line["jobs"][0]["name"], "Сварка");
    assert!(line["warnings"][0].as_str().unwrap().starts_with("shop.ron:1:17: "));
}

#[test]
fn patterns_that_the_shell_has_left_are_expanded() {
    let here = tempfile::tempdir().unwrap();
    fs::create_dir(here.path().join("week [2]")).unwrap();
    for name in ["b.ron", "a.ron", ".hidden.ron", "~$a.ron", "c.txt"] {
        let shop = r#"(jobs: [(operations: [("Saw", 1)])])"#;
        fs::write(here.path().join("week [2]").join(name), shop).unwrap();
    }
    let (status, table, said) = akers(here.path(), r#"solve "week [2]/*.ron" --format csv"#);
    let files =
        Vec::from_iter(table.lines().skip(1).map(|row| &row[row.find(".ron").unwrap() - 1..][..5]));
    assert_eq!((status, files), (0, vec!["a.ron", "b.ron"]), "{said}");
    assert_eq!(akers(here.path(), r#"compare "week [2]/?.ron""#).0, 0);
    let (status, table, said) = akers(here.path(), "solve *.json");
    assert!(status == 1 && format!("{table}{said}").contains("*.json"), "{table}{said}");
}

#[test]
fn keys_that_another_solver_uses_otherwise_are_passed_over() {
    let here = tempfile::tempdir().unwrap();
    fs::write(here.path().join("a.ron"), r#"(jobs: [(operations: [("Saw", 2)])])"#).unwrap();
    for (keys, status) in [
        (r#""objective": 2, "status": 4, "jobs": 1, "version": "9.8""#, 0),
        (r#""jobs": {"count": [1]}"#, 0),
        (r#""jobs": null"#, 0),
        (r#""jobs": "one""#, 0),
        (r#""objective": "Makespan", "value": 1"#, 1),
    ] {
        let plan =
            format!(r#"{{{keys}, "operations": [{{"job": 1, "operation": 1, "start": 0}}]}}"#);
        fs::write(here.path().join("plan.json"), plan).unwrap();
        let (found, output, errors) = akers(here.path(), "check a.ron plan.json");
        assert_eq!(found, status, "{keys}: {output}{errors}");
    }
}

#[test]
fn a_fault_in_the_jobs_of_a_plan_is_shown_on_its_line() {
    let here = tempfile::tempdir().unwrap();
    fs::write(here.path().join("a.ron"), r#"(jobs: [(operations: [("Saw", 2)])])"#).unwrap();
    let plan = "{\"jobs\": [\n{\"name\": 1, \"end\": \"x\"}\n],\n\"operations\": []}";
    fs::write(here.path().join("plan.json"), plan).unwrap();
    let (_, _, errors) = akers(here.path(), "check a.ron plan.json");
    assert!(errors.contains("plan.json:2:"), "{errors}");
}

#[test]
fn a_long_code_keeps_its_digits() {
    let here = tempfile::tempdir().unwrap();
    let shop = r#"{"jobs": [{"info": {"SSCC": 340123450000000017}, "operations": [["Saw", 2]]}]}"#;
    fs::write(here.path().join("a.json"), shop).unwrap();
    let (_, output, errors) = akers(here.path(), "convert a.json");
    assert!(output.contains("\"340123450000000017\""), "{output}{errors}");
}
