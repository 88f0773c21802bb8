//! The options of a search, and running one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use akers_batch::{Outcome, Task};
use akers_model::Instance;
use akers_solver::{Cancel, Options};
use pyo3::exceptions::{PyStopIteration, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDelta;

use crate::errors::chosen;
use crate::number::Number;
use crate::worker::{Tell, Worker};

/// As for the command.
const MOST_THREADS: u64 = 1024;

/// The options of a search.
#[pyclass(frozen, module = "akers._native")]
pub(crate) struct Search {
    pub(crate) task: Task,
    pub(crate) options: Options,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) threads: Option<usize>,
    progress: Option<Py<PyAny>>,
}

/// What passes the progress of an instance on to the callback.
pub(crate) type Progress = Box<dyn Fn(&Instance, akers_solver::Progress) + Send + Sync>;

/// What a running batch tells.
pub(crate) enum News {
    /// The instance's name, the best value and the lower bound.
    Progress((String, Option<Number>, Number)),
    Outcome(Box<Outcome>),
}

#[pymethods]
impl Search {
    #[new]
    pub(crate) fn new(
        task: &str,
        time_limit: Option<Seconds>,
        iterations: Option<&Bound<'_, PyAny>>,
        seed: &Bound<'_, PyAny>,
        method: Option<&str>,
        threads: Option<&Bound<'_, PyAny>>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let task = match task {
            "bound" => Task::Bound,
            "pareto" => Task::Pareto,
            _ => Task::Solve,
        };
        let time_limit = time_limit
            .map(|limit| limit.0)
            .filter(|&limit| limit != f64::INFINITY)
            .map(seconds)
            .transpose()?;
        let iterations = iterations.map(|count| whole("iterations", count, 0, u64::MAX));
        let threads = threads.map(|count| whole("threads", count, 1, MOST_THREADS)).transpose()?;
        let mut options = Options::default().seed(whole("seed", seed, 0, u64::MAX)?);
        options = time_limit.into_iter().fold(options, Options::time_limit);
        options = iterations.transpose()?.into_iter().fold(options, Options::iterations);
        options = chosen("method", method)?.into_iter().fold(options, Options::method);
        Ok(Self { task, options, time_limit, threads: threads.map(|n| n as usize), progress })
    }
}

/// From a number or a `timedelta`.
pub(crate) struct Seconds(f64);

impl<'py> FromPyObject<'_, 'py> for Seconds {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if given.is_instance_of::<PyDelta>() {
            given.call_method0("total_seconds")?.extract().map(Self)
        } else {
            given.extract().map(Self)
        }
    }
}

fn seconds(seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds).map_err(|_| {
        PyValueError::new_err(format!(
            "time_limit must be a number of seconds from 0 up, or None, and is {seconds}"
        ))
    })
}

fn whole(option: &str, given: &Bound<'_, PyAny>, least: u64, most: u64) -> PyResult<u64> {
    // People write 1e6 for a million.
    let float = || given.extract().ok().filter(|&float: &f64| float as u64 as f64 == float);
    let number = given.extract().ok().or_else(|| Some(float()? as u64));
    number.filter(|number| (least..=most).contains(number)).ok_or_else(|| {
        PyValueError::new_err(format!("{option} must be a whole number from {least} to {most}"))
    })
}

impl Search {
    /// Runs `work`, which gets these options and the way to report progress. `finished` hears each outcome
    /// that it tells. A callback that raises `StopIteration` ends it with the best so far.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        winds_down: bool,
        work: impl FnOnce(Options, Progress, Tell<News>) -> T + Send + 'static,
        mut finished: impl FnMut(Outcome) -> PyResult<()>,
    ) -> PyResult<T> {
        let worker = Worker { threads: self.threads, cancel: Cancel::new(), winds_down };
        let options = self.options.clone().cancel(worker.cancel.clone());
        // While a callback is busy, progress is dropped and does not pile up.
        let is_ready = Arc::new(AtomicBool::new(self.progress.is_some()));
        let gate = Arc::clone(&is_ready);
        let work = move |tell: Tell<News>| {
            let teller = Arc::clone(&tell);
            let progress = move |instance: &Instance, progress: akers_solver::Progress| {
                if gate.swap(false, Relaxed) {
                    let in_units = |value| Number(instance.units_of_value(value));
                    let (value, bound) =
                        (progress.value().map(in_units), in_units(progress.lower_bound()));
                    teller(News::Progress((instance.name().into(), value, bound)));
                }
            };
            work(options, Box::new(progress), tell)
        };
        let hear = |news| {
            let heard = match (news, &self.progress) {
                (News::Outcome(outcome), _) => finished(*outcome),
                (News::Progress(figures), Some(callback)) => {
                    callback.call1(py, figures).map(|_| is_ready.store(true, Relaxed))
                }
                (News::Progress(_), None) => Ok(()),
            };
            heard.or_else(|error| {
                error
                    .is_instance_of::<PyStopIteration>(py)
                    .then(|| worker.cancel.cancel())
                    .ok_or(error)
            })
        };
        worker.run(py, work, hear)
    }
}
