//! What a small solve costs from Python, beside the same from Rust with its reading.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Stdio;

use akers_io::{Family, Source};
use akers_solver::{Options, solve};
use anyhow::{Context, Result, ensure};

use super::measure::{checked, duration, median, once, row, table, target};
use crate::{python, shell};

/// Other work on the machine slows either side by half, for seconds on end. So they take many short
/// turns, in rounds that are spread over the whole run, and the quickest turn of each counts.
const ROUNDS: usize = 15;
const TURNS: usize = 20;
/// A turn times so many calls, after as many again to warm the caches.
const CALLS: usize = 100;

/// For each line that it reads, prints the value, and the median seconds of a call with each form.
const SCRIPT: &str = "
import akers, pathlib, statistics, sys, timeit
path, calls = sys.argv[1], int(sys.argv[2])
value, shop = akers.check(path, akers.solve(path)).value, akers.read(path)
def seconds(instance):
    times = timeit.repeat(lambda: akers.solve(instance).value, number=1, repeat=2 * calls)
    return statistics.median(times[calls:])
for _ in sys.stdin:
    print(value, seconds(path), seconds(pathlib.Path(path)), seconds(shop), flush=True)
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
    let mut quickest = vec![[f64::INFINITY; 4]; files.len()];
    for _ in 0..ROUNDS {
        for ((_, path), quickest) in files.iter().zip(&mut quickest) {
            round(&python, path, quickest)?;
        }
    }
    table("Reading and solving a small shop", "shop | Rust | Python, a `str` | a `Path` | a dict");
    let mut worst = 0.0_f64;
    for ((name, _), seconds) in files.iter().zip(quickest) {
        let [rust, forms @ ..] = seconds;
        let cells = forms.map(|form| format!("{} ({:.2})", duration(form), form / rust));
        row!("{name} | {} | {}", duration(rust), cells.join(" | "));
        worst = forms.into_iter().map(|form| form / rust).fold(worst, f64::max);
    }
    target("Python's time over Rust's, at worst", worst, 0.0..=1.5);
    Ok(())
}

/// Lowers the `quickest` seconds from Rust, and from Python with each form of the instance.
fn round(python: &Path, path: &Path, quickest: &mut [f64; 4]) -> Result<()> {
    let from_rust = || -> Result<_> {
        let loaded = Source::open(path)?.load_one()?;
        let solution = solve(loaded.instance(), &Options::default())?;
        Ok((loaded, solution))
    };
    let (loaded, solution) = from_rust()?;
    let value = checked(loaded.instance(), &solution)?;

    let mut call = shell::call(python, "-c");
    call.arg(SCRIPT).arg(path).arg(CALLS.to_string());
    let mut child = call.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut ask, hear) = child.stdin.take().zip(child.stdout.take()).context("no pipes")?;
    let mut lines = BufReader::new(hear).lines();
    for _ in 0..TURNS {
        let mut times: Vec<_> = (0..2 * CALLS).map(|_| once(|| from_rust().is_ok()).1).collect();
        let rust = median(times.split_off(CALLS));
        writeln!(ask)?;
        let said = lines.next().context("Python has stopped")??;
        let figures = said.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        ensure!(figures.len() == 4 && figures[0] == value, "Python says {said}, and Rust {value}");
        let turn = [rust, figures[1], figures[2], figures[3]];
        *quickest = std::array::from_fn(|side| quickest[side].min(turn[side]));
    }
    drop(ask);
    child.wait()?;
    Ok(())
}
