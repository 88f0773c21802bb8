//! Solving one instance.

use std::path::Path;
use std::time::Duration;

use akers_batch::{Batch, Outcome, Subject, Task};
use akers_solver::Status;
use pyo3::prelude::*;

use crate::answer::{Solved, solved};
use crate::errors::{SolveError, of_reading, warn};
use crate::given::Given;
use crate::inputs::Inputs;
use crate::reading::Reading;
use crate::search::{Search, Seconds};
use crate::shop::Shop;

/// Waking another thread takes longer than proving a small shop of two jobs. So one of at most so
/// many operations is first tried on the caller's, for at most so long.
const QUICK: (usize, Duration) = (200, Duration::from_millis(10));

/// Reads and solves. It is one call, as a few more would take as long as a small shop's network.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
pub(crate) fn solve(
    py: Python<'_>,
    given: Given,
    reading: Py<Reading>,
    task: &str,
    time_limit: Option<Seconds>,
    iterations: Option<&Bound<'_, PyAny>>,
    seed: &Bound<'_, PyAny>,
    method: Option<&str>,
    threads: Option<&Bound<'_, PyAny>>,
    progress: Option<Py<PyAny>>,
    earlier: Option<Given>,
    now: Option<String>,
) -> PyResult<Solved> {
    let search = Search::new(task, time_limit, iterations, seed, method, threads, progress)?;
    let inputs = Inputs::new(reading.get().files().chain(given.path()));
    let at_once = |subject: &Subject| earlier.is_none().then(|| quickly(subject, &search))?;
    let (shop, quick) = Shop::read(py, given, reading, Some(1), at_once)?;
    let outcome = quick.map_or_else(|| in_a_pool(py, &shop, &search, earlier, now), Ok)?;
    if let Some(error) = outcome.read_error() {
        return Err(of_reading(py, error));
    }
    if outcome.status() == "error" {
        return Err(SolveError::new_err(outcome.message().unwrap_or_default().to_owned()));
    }
    // Those about the instance have been given.
    warn(py, outcome.warnings().get(shop.subject.warnings.len()..).unwrap_or_default(), 1)?;
    Ok(solved(outcome, inputs))
}

pub(crate) fn lone_batch() -> Batch {
    Batch::find(None::<&Path>, None)
}

/// A proved optimum of the geometric method, if that comes at once.
fn quickly(subject: &Subject, search: &Search) -> Option<Outcome> {
    let (instance, (most_operations, limit)) = (&*subject.instance, QUICK);
    let is_worth_trying = search.task != Task::Bound
        && instance.jobs().len() <= 2
        && instance.operations().count() <= most_operations
        && instance.maintenance().is_empty()
        && search.time_limit.is_none_or(|own| own >= limit);
    if !is_worth_trying {
        return None;
    }
    // On this thread a search would turn to rayon's global pool.
    let options = search.options.clone().geometric_only().time_limit(limit);
    let outcome = subject.outcome(search.task, &options);
    // Well within the limit, it has cut no step short, and so changed nothing.
    (outcome.status() == Status::Optimal.name() && outcome.seconds()? < limit.as_secs_f64() / 4.0)
        .then_some(outcome)
}

fn in_a_pool(
    py: Python<'_>,
    shop: &Shop,
    search: &Search,
    earlier: Option<Given>,
    now: Option<String>,
) -> PyResult<Outcome> {
    let subject = shop.subject.clone();
    let earlier = earlier.map(|given| (given, shop.reading.get().clone()));
    let solve = move |set_up: &dyn Fn(Batch) -> Batch, _| {
        let mut batch = set_up(lone_batch());
        if let Some((given, reading)) = earlier {
            batch = batch.from_earlier(reading.open_beside(given)?, now);
        }
        Ok(batch.outcome_of(subject, None))
    };
    search.run(py, false, solve, |_| Ok(()))?.map_err(|error| of_reading(py, &error))
}
