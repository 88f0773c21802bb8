//! What a small solve costs from Python, beside the same from Rust with its reading.

use std::path::Path;

use akers_io::{Family, Source};
use akers_solver::{Options, solve};
use anyhow::{Result, ensure};

use super::measure::{checked, duration, median, once, row, table, target};
use crate::{python, shell};

/// The two take turns so often, since the machine's pace drifts.
const ROUNDS: usize = 7;
const CALLS: usize = 500;

/// Prints the value, and the median seconds of a call with the path and of one with the dict.
const SCRIPT: &str = "
import akers, statistics, sys, timeit
path, calls = sys.argv[1], int(sys.argv[2])
def seconds(instance):
    return statistics.median(timeit.repeat(lambda: akers.solve(instance).value, number=1, repeat=calls))
print(akers.check(path, akers.solve(path)).value, seconds(path), seconds(akers.read(path)))
";

pub(super) fn run() -> Result<()> {
    let wheel = python::build("build --locked --release", "release")?;
    let python = shell::fresh_python(&shell::target().join("python-bench"))?;
    shell::run(shell::pip_install(&python, "").arg(wheel))?;

    let folder = tempfile::tempdir()?;
    let mut files = vec![("the paper's example".to_owned(), "instances/paper.ron".into())];
    for (jobs, operations) in [(2, 10), (2, 50), (4, 4)] {
        let path = folder.path().join(format!("{jobs}x{operations}.json"));
        let document = Family::new(jobs, operations, 4).generate(1)?.with_random_holes(1)?;
        std::fs::write(&path, document.to_json())?;
        files.push((format!("{jobs} × {operations}, JSON"), path));
    }
    table(
        "Reading and solving a small shop",
        "shop | Rust | Python, a path | ratio | Python, a dict | ratio",
    );
    let mut worst = 0.0_f64;
    for (name, path) in files {
        let rounds = (0..ROUNDS).map(|_| round(&python, &path)).collect::<Result<Vec<_>>>()?;
        let of = |figure: fn(&[f64; 3]) -> f64| median(rounds.iter().map(figure).collect());
        let [rust, by_path, by_dict] = [of(|r| r[0]), of(|r| r[1]), of(|r| r[2])].map(duration);
        let [path_ratio, dict_ratio] = [of(|r| r[1] / r[0]), of(|r| r[2] / r[0])];
        row!("{name} | {rust} | {by_path} | {path_ratio:.2} | {by_dict} | {dict_ratio:.2}");
        worst = worst.max(path_ratio).max(dict_ratio);
    }
    target("Python's time over Rust's, at worst", worst, 0.0..=1.5);
    Ok(())
}

/// The seconds from Rust, from Python with the path, and from Python with a dict.
fn round(python: &Path, path: &Path) -> Result<[f64; 3]> {
    let from_rust = || -> Result<_> {
        let loaded = Source::open(path)?.load_one()?;
        let solution = solve(loaded.instance(), &Options::default())?;
        Ok((loaded, solution))
    };
    let (loaded, solution) = from_rust()?;
    let value = checked(loaded.instance(), &solution)?;
    let rust = median((0..CALLS).map(|_| once(|| from_rust().is_ok()).1).collect());

    let said = shell::read(shell::call(python, "-c").arg(SCRIPT).arg(path).arg(CALLS.to_string()))?;
    let figures = said.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    ensure!(figures.len() == 3 && figures[0] == value, "Python says {said}, and Rust {value}");
    Ok([rust, figures[1], figures[2]])
}
