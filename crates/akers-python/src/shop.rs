//! An instance that has been read, and what can be asked of it.

use akers_availability::NoFit;
use akers_batch::app::{self, Input};
use akers_io::{Question, ReadError, Source};
use akers_model::{Calendar, Instance, Time};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{SolveError, of_reading, warn};
use crate::given::{Given, is_small};
use crate::number::Number;
use crate::reading::Reading;
use crate::worker::{aside, here};

/// A time as a number in the instance's unit, and with a clock as a date in RFC 3339.
type When = (Number, Option<String>);

/// An instance that has been read.
#[pyclass(frozen, module = "akers._native")]
pub(crate) struct Shop {
    pub(crate) shop: app::Shop,
    pub(crate) reading: Py<Reading>,
}

#[pymethods]
impl Shop {
    /// Warns on behalf of whoever is `depth` calls above the caller, or with `None` not at all.
    #[new]
    fn new(
        py: Python<'_>,
        given: Given,
        reading: Py<Reading>,
        depth: Option<u8>,
    ) -> PyResult<Self> {
        Ok(Self::read(py, given.0, reading, depth, |_| Some(()))?.0)
    }

    /// The instance as a JSON file has it.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        here(py, || self.shop.document().to_json())
    }

    /// The name of its time zone, unless that is an offset or there is no clock.
    fn zone(&self) -> Option<&str> {
        zone_of(self.shop.instance())
    }

    /// The violations, and the value if there is none.
    fn check(&self, py: Python<'_>, schedule: Given) -> PyResult<(Vec<String>, Option<Number>)> {
        let (shop, reading) = (self.shop.clone(), self.reading.get().0.clone());
        let check = move || {
            let (instance, verdict) = (shop.instance(), shop.check(&reading.beside(schedule.0)?)?);
            let value = verdict.schedule().map(|valid| valid.value(instance));
            Ok((verdict, value.map(|value| Number(instance.units_of_value(value)))))
        };
        let (verdict, value) = aside(py, check)?.map_err(|error| of_reading(py, &error))?;
        warn(py, verdict.warnings(), 1)?;
        Ok((verdict.violations().to_vec(), value))
    }

    /// The position of the machine with this name.
    fn machine(&self, name: &str) -> PyResult<usize> {
        let names = self.shop.instance().machines().iter().map(|machine| machine.name());
        names.clone().position(|known| known == name).ok_or_else(|| {
            let known = names.take(20).collect::<Vec<_>>().join(", ");
            PyValueError::new_err(format!("there is no machine {name:?}, but there are {known}"))
        })
    }

    /// The pieces of work at its earliest end, unless it never fits.
    fn place(&self, py: Python<'_>, machine: usize, question: String) -> PyResult<Vec<[When; 2]>> {
        let pieces =
            self.ask(py, machine, question, |calendar, Question { instant, work, .. }| {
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
        let end = self.ask(py, machine, question, |calendar, Question { instant, work, .. }| {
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
        let start =
            self.ask(py, machine, question, |calendar, Question { instant, work, .. }| {
                calendar.latest_start(instant, work)
            })?;
        Ok(start.filter(|&start| start >= Time::ZERO).map(|start| self.when(start)))
    }
}

pub(crate) fn zone_of(instance: &Instance) -> Option<&str> {
    instance.clock()?.origin().time_zone().iana_name()
}

impl Shop {
    /// As [`Shop::new`]. `at_once` takes an instant, and sees a small instance before the
    /// interpreter is taken back, for which a busy thread would keep it waiting.
    pub(crate) fn read<T: Send>(
        py: Python<'_>,
        input: Input,
        reading: Py<Reading>,
        depth: Option<u8>,
        at_once: impl FnOnce(&app::Shop) -> Option<T> + Send,
    ) -> PyResult<(Self, Option<T>)> {
        let own = &reading.get().0;
        let read: Result<_, ReadError> = if own.inputs().chain([&input]).all(is_small) {
            here(py, || own.open(input).map(|shop| (at_once(&shop), shop)))?
        } else {
            let own = own.clone();
            aside(py, move || own.open(input))?.map(|shop| (None, shop))
        };
        let (answer, shop) = read.map_err(|error| of_reading(py, &error))?;
        depth.map_or(Ok(()), |depth| warn(py, shop.warnings(), depth))?;
        Ok((Self { shop, reading }, answer))
    }

    /// `None` if the work never fits.
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        machine: usize,
        question: String,
        answer: impl FnOnce(&Calendar, Question) -> Result<T, NoFit> + Send,
    ) -> PyResult<Option<T>> {
        let (instance, document) = (self.shop.instance(), self.shop.document());
        let Some(machine) = instance.machines().get(machine) else {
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
        let instance = self.shop.instance();
        let date = instance.clock().and_then(|clock| clock.date_of(time));
        let text = date.map(|date| date.timestamp().display_with_offset(date.offset()).to_string());
        (Number(instance.units_of(time)), text)
    }
}
