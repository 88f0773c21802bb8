//! Files and folders in batch.

use std::path::PathBuf;

use akers_batch::app::Input;
use akers_batch::{Batch, Outcome, Shard};
use akers_io::BestKnown;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::solved;
use crate::errors::{of_reading, of_writing, warn};
use crate::inputs::Inputs;
use crate::reading::Reading;
use crate::search::{News, Progress, Search};
use crate::worker::Tell;

/// Solves the instances in `paths`, and hands each answer to `finished` in their order.
#[pyfunction]
#[pyo3(signature = (paths, reading, search, finished, *, out, report, resume, shard, best_known, stats))]
#[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
pub(crate) fn solve_all(
    paths: Vec<PathBuf>,
    reading: &Reading,
    search: &Search,
    finished: &Bound<'_, PyAny>,
    out: Option<PathBuf>,
    report: bool,
    resume: bool,
    shard: Option<(i64, i64)>,
    best_known: Option<PathBuf>,
    stats: bool,
) -> PyResult<()> {
    let (py, own, writes) = (finished.py(), reading.0.clone(), out.is_some());
    let task = search.task;
    let count = |number| usize::try_from(number).unwrap_or(0);
    let shard = shard.map(|(number, of)| Shard::new(count(number), count(of))).transpose();
    let shard =
        shard.map_err(|_| PyValueError::new_err("shard must be (k, n), with 1 <= k <= n"))?;
    let work = move |options, progress: Progress, tell: Tell<News>| {
        let table = |path: &PathBuf| BestKnown::read(&own.beside(Input::file(path))?);
        let batch = Batch::open(paths, out.as_deref(), &own)?
            .task(task)
            .solving(options)
            .on_progress(progress)
            .best_known(best_known.as_ref().map(table).transpose()?)
            .guarding(best_known)
            .report(report)
            .resume(resume)
            .stats(stats)
            .shard(shard);
        Ok(batch.run(Outcome::clone, |outcome| tell(News::Outcome(outcome.into()))))
    };
    // A callback may change it between the reading of a file and its result.
    let folder = std::env::current_dir().unwrap_or_default();
    let hand_over = |outcome: Outcome| {
        warn(py, outcome.warnings(), 1)?;
        let inputs = Inputs::new(reading.files().chain([outcome.file().as_ref()])).or_in(&folder);
        finished.call1((solved(outcome, inputs),)).map(drop)
    };
    let run = search.run(py, writes, work, hand_over)?.map_err(|error| of_reading(py, &error))?;
    warn(py, run.map_err(|error| of_writing(&error))?.warnings(), 1)
}
