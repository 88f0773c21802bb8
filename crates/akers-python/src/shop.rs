//! An instance that has been read, and what can be asked of it.

use std::path::Path;
use std::time::{Duration, Instant};

use akers_availability::NoFit;
use akers_batch::{Batch, Outcome, Subject, Task};
use akers_io::{Document, Question, ReadError, Source, check_saved};
use akers_model::{Calendar, Instance, Time};
use akers_network::Plane;
use akers_solver::Status;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::errors::{SolveError, of_reading};
use crate::given::Given;
use crate::pools::is_forked;
use crate::reading::Reading;
use crate::search::Search;
use crate::worker::{aside, here};

/// Waking another thread takes longer than proving a small shop of two jobs. So one of at most so
/// many operations is first tried on the caller's, for at most so long.
const QUICK: (usize, Duration) = (200, Duration::from_millis(10));

/// A time as a number in the instance's unit, and with a clock as a date in RFC 3339.
type When = (f64, Option<String>);

/// An instance that has been read.
#[pyclass(frozen, module = "akers._native")]
pub(crate) struct Shop {
    subject: Subject,
    reading: Py<Reading>,
}

pub(crate) fn lone_batch() -> Batch {
    Batch::find(None::<&Path>, None)
}

#[pymethods]
impl Shop {
    #[new]
    fn new(py: Python<'_>, given: Given, reading: Py<Reading>) -> PyResult<Self> {
        let load = |given: Given, reading: &Reading| {
            let file = given.name();
            let source = given.open(reading.encoding)?.with_options(reading.options);
            Ok(Subject::new(file, source.with_tables(reading.tables()?).load_one()?))
        };
        let options = reading.get();
        let subject: Result<_, ReadError> = if given.is_small() && options.is_small() {
            here(py, || load(given, options))?
        } else {
            let options = options.clone();
            aside(py, move || load(given, &options))?
        };
        Ok(Self { subject: subject.map_err(|error| of_reading(py, &error))?, reading })
    }

    /// What is probably not as it was meant.
    fn warnings(&self) -> Vec<String> {
        self.subject.warnings.iter().map(ToString::to_string).collect()
    }

    /// The instance as a JSON file has it.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        here(py, || self.subject.document.as_deref().map(Document::to_json).unwrap_or_default())
    }

    /// The name of its time zone, unless that is an offset or there is no clock.
    fn zone(&self) -> Option<&str> {
        zone_of(&self.subject.instance)
    }

    /// The result, and the warnings about the earlier plan.
    fn solve(
        &self,
        py: Python<'_>,
        search: &Search,
        earlier: Option<Given>,
        now: Option<String>,
    ) -> PyResult<(Answer, Vec<String>)> {
        let quick = if earlier.is_none() { self.solve_quickly(py, search)? } else { None };
        let outcome = quick.map_or_else(|| self.solve_in_a_pool(py, search, earlier, now), Ok)?;
        if let Some(error) = outcome.read_error() {
            return Err(of_reading(py, error));
        }
        if outcome.status() == "error" {
            return Err(SolveError::new_err(outcome.message().unwrap_or_default().to_owned()));
        }
        let more = outcome.warnings().iter().skip(self.subject.warnings.len());
        let more = more.map(ToString::to_string).collect();
        Ok((Answer::new(outcome, self.reading.get()), more))
    }

    /// The violations, the value if there is none, and the warnings about the schedule.
    fn check(
        &self,
        py: Python<'_>,
        schedule: Given,
    ) -> PyResult<(Vec<String>, Option<f64>, Vec<String>)> {
        let (instance, reading) = (self.subject.instance.clone(), self.reading.get().clone());
        let check = move || {
            let verdict = check_saved(&instance, &reading.open_beside(schedule)?)?;
            let value = verdict.schedule().map(|valid| valid.value(&instance));
            Ok((
                verdict.violations().to_vec(),
                value.map(|value| instance.units_of_value(value)),
                verdict.warnings().iter().map(ToString::to_string).collect(),
            ))
        };
        aside(py, check)?.map_err(|error| of_reading(py, &error))
    }

    /// The position of the machine with this name.
    fn machine(&self, name: &str) -> PyResult<usize> {
        let names = self.subject.instance.machines().iter().map(|machine| machine.name());
        names.clone().position(|known| known == name).ok_or_else(|| {
            let known = names.take(20).collect::<Vec<_>>().join(", ");
            PyValueError::new_err(format!("there is no machine {name:?}, but there are {known}"))
        })
    }

    /// The pieces of work at its earliest end, unless it never fits.
    fn place(&self, py: Python<'_>, machine: usize, question: String) -> PyResult<Vec<[When; 2]>> {
        let pieces = self.ask(py, machine, question, |calendar, Question { instant, work }| {
            calendar.place(instant, work).map(|placed| placed.pieces().collect::<Vec<_>>())
        })?;
        Ok(pieces
            .into_iter()
            .flatten()
            .map(|(from, to)| [self.when(from), self.when(to)])
            .collect())
    }

    /// The earliest end of work, unless it never fits.
    fn earliest_end(
        &self,
        py: Python<'_>,
        machine: usize,
        question: String,
    ) -> PyResult<Option<When>> {
        let end = self.ask(py, machine, question, |calendar, Question { instant, work }| {
            calendar.earliest_end(instant, work)
        })?;
        Ok(end.map(|end| self.when(end)))
    }

    /// The latest start that meets a deadline, unless that is before the origin.
    fn latest_start(
        &self,
        py: Python<'_>,
        machine: usize,
        question: String,
    ) -> PyResult<Option<When>> {
        let start = self.ask(py, machine, question, |calendar, Question { instant, work }| {
            calendar.latest_start(instant, work)
        })?;
        Ok(start.filter(|&start| start >= Time::ZERO).map(|start| self.when(start)))
    }
}

pub(crate) fn zone_of(instance: &Instance) -> Option<&str> {
    instance.clock()?.origin().time_zone().iana_name()
}

impl Shop {
    /// A proved optimum of the geometric method, if that comes at once.
    fn solve_quickly(&self, py: Python<'_>, search: &Search) -> PyResult<Option<Outcome>> {
        let (instance, (most_operations, limit)) = (&*self.subject.instance, QUICK);
        let is_worth_trying = search.task != Task::Bound
            && instance.jobs().len() <= 2
            && instance.operations().count() <= most_operations
            && instance.maintenance().is_empty()
            && instance.jobs().iter().all(|job| Plane::lacks(instance, job).is_none())
            && search.time_limit.is_none_or(|own| own >= limit)
            // To explain why there is no schedule, the solver may yet turn to rayon's global pool.
            && !is_forked();
        if !is_worth_trying {
            return Ok(None);
        }
        here(py, || {
            let batch = lone_batch().task(search.task);
            let batch = batch.solving(search.options.clone().time_limit(limit));
            let (started, outcome) = (Instant::now(), batch.outcome_of(self.subject.clone(), None));
            // Well within the limit, it has cut no step short, and so changed nothing.
            (outcome.status() == Status::Optimal.name() && started.elapsed() < limit / 4)
                .then_some(outcome)
        })
    }

    fn solve_in_a_pool(
        &self,
        py: Python<'_>,
        search: &Search,
        earlier: Option<Given>,
        now: Option<String>,
    ) -> PyResult<Outcome> {
        let subject = self.subject.clone();
        let earlier = earlier.map(|given| (given, self.reading.get().clone()));
        let solve = move |set_up: &dyn Fn(Batch) -> Batch, _| {
            let mut batch = set_up(lone_batch());
            if let Some((given, reading)) = earlier {
                batch = batch.from_earlier(reading.open_beside(given)?, now);
            }
            Ok(batch.outcome_of(subject, None))
        };
        search.run(py, false, solve, |_| Ok(()))?.map_err(|error| of_reading(py, &error))
    }

    /// `None` if the work never fits.
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        machine: usize,
        question: String,
        answer: impl FnOnce(&Calendar, Question) -> Result<T, NoFit> + Send,
    ) -> PyResult<Option<T>> {
        let Subject { instance, document, .. } = &self.subject;
        let (Some(machine), Some(document)) = (instance.machines().get(machine), document) else {
            return Err(PyValueError::new_err("there is no such machine"));
        };
        let answered = here(py, || {
            Question::read(&Source::from_value("work", question), document, instance)
                .map(|question| answer(machine.calendar(), question))
        })?;
        match answered.map_err(|error| of_reading(py, &error))? {
            Ok(answer) => Ok(Some(answer)),
            Err(NoFit::Never) => Ok(None),
            Err(unknown) => Err(SolveError::new_err(unknown.to_string())),
        }
    }

    fn when(&self, time: Time) -> When {
        let instance = &self.subject.instance;
        let date = instance.clock().and_then(|clock| clock.date_of(time));
        let text = date.map(|date| date.timestamp().display_with_offset(date.offset()).to_string());
        (instance.units_of(time), text)
    }
}
