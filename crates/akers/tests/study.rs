//! Several runs side by side.

mod support;

use std::fs;
use std::path::Path;

use serde_json::Value;
use support::akers;

fn lines(folder: &Path, call: &str) -> Vec<Value> {
    let text = akers(folder, &format!("{call} --format json")).1;
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Writes a shop whose makespan is `length`.
fn put(folder: &Path, name: &str, length: usize) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, format!(r#"(jobs: [(operations: [("M", {length})])])"#)).unwrap();
}

#[test]
fn the_study_of_the_docs_runs_at_a_small_size() {
    let (folder, page) = (tempfile::tempdir().unwrap(), include_str!("../../../docs/campaigns.md"));
    let folder = folder.path();
    let script = page
        .split("```")
        .nth(1)
        .unwrap()
        .replace("10,30,100", "4,12")
        .replace("--count 10", "--count 2");
    let [_, generate, each, summary] = script.lines().collect::<Vec<_>>()[..] else {
        panic!("{script}")
    };
    let (methods, solve) = each.strip_prefix("for m in ").unwrap().split_once("; do ").unwrap();
    let solves = methods.split(' ').map(|method| solve.replace("; done", "").replace("$m", method));
    for call in [generate.to_owned()].into_iter().chain(solves).chain([summary.into()]) {
        let (status, _, said) = akers(folder, call.strip_prefix("akers ").unwrap());
        assert!(status == 0 && !said.contains("warning"), "{call}: {said}");
    }

    let rows = lines(folder, &format!("summary {methods}"));
    let groups: Vec<_> = rows
        .iter()
        .step_by(3)
        .map(|row| row["group"].as_str().unwrap().rsplit_once("ns=").unwrap().1)
        .collect();
    assert_eq!(
        groups,
        ["4,holes=0", "4,holes=5", "4,holes=50", "12,holes=0", "12,holes=5", "12,holes=50"]
    );
    for runs in rows.chunks(3) {
        assert!(runs.iter().all(|row| row["optimal"] == 2
            && row["gap"] == 0.0
            && row["value"] == runs[0]["value"]));
        let solved = lines(
            folder,
            &format!("solve {} --method complete --stats", runs[1]["group"].as_str().unwrap()),
        );
        let mean = |of: fn(&Value) -> &Value| {
            solved.iter().map(|one| of(one).as_f64().unwrap()).sum::<f64>() / 2.0
        };
        assert_eq!(runs[1]["vertices"], mean(|one| &one["stats"]["vertices"]));
        assert_eq!(runs[1]["value"], mean(|one| &one["value"]));
        let saved = format!(
            "complete/{}",
            solved[0]["file"].as_str().unwrap()[6..].replace(".ron", ".schedule.json")
        );
        assert_eq!(
            akers(folder, &format!("check {} {saved}", solved[0]["file"].as_str().unwrap())).0,
            0
        );
    }
    // The paper's claim: holes add vertices to the temporized network alone.
    assert!(
        rows[15]["vertices"].as_f64()
            > rows[16]["vertices"].as_f64().map(|vertices| 2.0 * vertices)
    );

    let page = fs::read_to_string(folder.join("study.html")).unwrap();
    for name in ["time-by-operations", "vertices-by-holes", "performance-profile"] {
        assert!(page.contains(&format!("download=\"{name}.svg\"")), "{name}");
    }
    assert!(!page.contains("src=\"http") && !page.contains("href=\"http"));
    let table = akers(folder, &format!("summary {methods} --format csv")).1;
    assert!(table.starts_with(
        "run,group,instances,optimal,value,gap,seconds,vertices,arcs\ntemporized,\"study"
    ));
}

#[test]
fn stats_are_kept_by_a_resumed_run_and_made_where_they_lack() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let shop = r#"(machines: [(name: "M", unavailable: [(start: 1, end: 2)])], jobs: [(operations: [("M", 2)]), (operations: [("M", 3)])])"#;
    fs::write(folder.join("a.ron"), shop).unwrap();
    let run = |flags: &str| {
        let said =
            akers(folder, &format!("solve a.ron --out out --resume --method complete {flags}")).2;
        (
            said.contains("1 resumed"),
            fs::read_to_string(folder.join("out/a.schedule.json")).unwrap(),
        )
    };
    assert!(!run("").1.contains("seconds"));
    let (is_resumed, saved) = run("--stats");
    assert!(!is_resumed && saved.contains(r#""stats":{"method":"complete","jobs":2,"machines":1,"operations":2,"holes":1,"vertices":"#), "{saved}");
    assert_eq!(run("--stats"), (true, saved.clone()));
    let seconds = serde_json::from_str::<Value>(&saved).unwrap()["seconds"].as_f64().unwrap();
    assert!(
        fs::read_to_string(folder.join("out/summary.csv"))
            .unwrap()
            .contains(&format!(",{seconds},"))
    );
    assert_eq!(akers(folder, "check a.ron out/a.schedule.json").0, 0);
}

#[test]
fn runs_are_compared_on_what_all_have_and_the_rest_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    [("s/a.ron", 2), ("s/b.ron", 4), ("s/c.ron", 60)]
        .iter()
        .for_each(|&(name, length)| put(folder, name, length));
    akers(folder, "solve s --out whole");
    akers(folder, "solve ./s --out parts --shard 1/2");
    let (status, _, said) = akers(folder, "summary whole parts");
    assert!(
        status == 1 && said.contains("parts lacks 1 instance") && said.contains("b.ron"),
        "{said}"
    );
    assert!(
        lines(folder, "summary whole parts")
            .iter()
            .all(|row| row["instances"] == 2 && row["value"] == 31.0)
    );

    akers(folder, "solve ./s --out parts --shard 2/2");
    fs::write(folder.join("best.csv"), "instance,best\na,1\nb,4\n").unwrap();
    assert_eq!(akers(folder, "summary whole parts").0, 0);
    assert!(
        lines(folder, "summary whole parts --best-known best.csv")
            .iter()
            .all(|row| row["value"] == 22.0 && row["gap_percent"] == 50.0)
    );

    put(folder, "s/a.ron", 1);
    fs::write(folder.join("s/c.ron"), "(jobs: [").unwrap();
    akers(folder, "solve s --out later");
    let (status, _, said) = akers(folder, "summary whole later");
    assert!(
        status == 1 && said.contains("whole proves an optimum of 2, but later has 1"),
        "{said}"
    );
    assert!(said.contains("later has failed on 1 instance"), "{said}");
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    ["<i>/n=1/a.ron", "<i>/n=2/a.ron"].iter().for_each(|name| put(folder, name, 1));
    akers(folder, "solve <i> --stats --out =<b>&");
    let (status, table, _) = akers(folder, "summary =<b>& --report page.html --format csv");
    assert!(status == 0 && table.contains("\n'=<b>&,<i>/n=1,"), "{table}");
    let page = fs::read_to_string(folder.join("page.html")).unwrap();
    assert!(page.contains("time-by-n.svg") && !page.contains("<b>") && !page.contains("<i>"));
}

#[test]
fn the_complete_method_agrees_with_the_pruned_one_under_tails_and_sums() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    akers(folder, "generate --operations 6 --machines 3 --holes 3 --alpha 0.5 --count 12 -o s");
    fs::write(folder.join("s/tails.ron"), r#"(jobs: [(operations: [("M", 2), ("N", 1)]), (operations: [(machine: "M", duration: 3, tail: 9), ("N", 1)])])"#).unwrap();
    for objective in ["makespan", "total-completion"] {
        let [complete, improved] = ["complete", "improved"].map(|method| {
            let results = lines(
                folder,
                &format!("solve s --method {method} --objective {objective} --out {method}"),
            );
            results
                .iter()
                .map(|one| [one["status"].clone(), one["value"].clone()])
                .collect::<Vec<_>>()
        });
        assert!(complete.len() == 13 && complete == improved, "{complete:?}\n{improved:?}");
        // Resuming runs the checker.
        let said = akers(
            folder,
            &format!("solve s --method complete --objective {objective} --out complete --resume"),
        )
        .2;
        assert!(
            said.contains(if objective == "makespan" { "13 resumed" } else { "12 resumed" }),
            "{said}"
        );
    }
}

#[test]
fn a_run_that_gives_up_on_a_network_does_not_look_the_smaller() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    akers(folder, "generate --operations 8 --count 2 -o s");
    ["one", "two"].iter().for_each(|out| {
        _ = akers(folder, &format!("solve s --method complete --stats --out {out}"))
    });
    let [first, second] = <[_; 2]>::try_from(lines(folder, "summary one")).unwrap();
    let path = folder.join(format!("two/{}.schedule.json", first["name"].as_str().unwrap()));
    fs::write(&path, fs::read_to_string(&path).unwrap().replace("\"vertices\"", "\"none\""))
        .unwrap();
    assert!(
        lines(folder, "summary one two")
            .iter()
            .all(|row| row["vertices"].as_f64() == second["stats"]["vertices"].as_f64())
    );
    assert!(akers(folder, "summary one two").2.contains("no whole network for 1 instance"));

    let (status, _, said) =
        akers(folder, &format!("summary one --report {}", first["file"].as_str().unwrap()));
    assert!(status == 1 && said.contains("is an input"), "{said}");
}

#[test]
fn the_members_that_a_run_lacks_of_a_bundle_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("set.txt"), "1 1\n0 1\n1 1\n0 2\n1 1\n0 3\n").unwrap();
    akers(folder, "solve set.txt --out whole");
    akers(folder, "solve set.txt --out part --shard 1/3");
    let said = akers(folder, "summary whole part").2;
    assert!(
        said.contains("part lacks 2 instances")
            && said.contains("set.txt: set-3")
            && !said.contains("whole lacks"),
        "{said}"
    );
}
