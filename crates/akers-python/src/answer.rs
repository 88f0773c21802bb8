//! What became of an instance, and the files that show it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use akers_batch::app::{Artefact, Input, Reading};
use akers_batch::{Outcome, Writer};
use akers_io::{Document, ReadError, ReadOptions, Record, SavedResult, Source};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{SolveError, of_reading, of_writing};
use crate::inputs::Inputs;
use crate::number::Number;
use crate::shop::zone_of;
use crate::worker::{aside, here};

/// The instance as JSON, and any earlier plan with the instant at which it was taken up.
type Packed = (String, Option<String>, Option<String>);

/// What became of an instance.
#[pyclass(frozen, module = "akers._native")]
pub(crate) struct Answer {
    outcome: Arc<Outcome>,
    inputs: Inputs,
}

/// With the status, the value and the lower bound, which cost less than the whole line.
pub(crate) type Solved = (Answer, &'static str, Option<Number>, Option<Number>);

pub(crate) fn solved(outcome: Outcome, inputs: Inputs) -> Solved {
    let in_units = |value: Option<_>| Some(Number(outcome.instance()?.units_of_value(value?)));
    let (value, lower_bound) = (in_units(outcome.value()), in_units(outcome.lower_bound()));
    let status = outcome.status();
    (Answer { outcome: outcome.into(), inputs }, status, value, lower_bound)
}

#[pymethods]
impl Answer {
    /// The line of JSON.
    fn line(&self, py: Python<'_>) -> PyResult<String> {
        here(py, || self.outcome.record().to_json_line())
    }

    /// The name of the time zone, how a table was read, and the files that it was read from.
    fn context(&self) -> (Option<&str>, Vec<String>, Vec<OsString>) {
        let files = self.inputs.paths().map(PathBuf::into_os_string);
        (self.outcome.instance().and_then(zone_of), self.outcome.reading().into(), files.collect())
    }

    /// The bytes of a file with this extension.
    fn file(&self, py: Python<'_>, extension: &str) -> PyResult<Vec<u8>> {
        let kind = match extension {
            "html" => Artefact::Page,
            "svg" => Artefact::Gantt,
            "xlsx" => Artefact::Workbook,
            "csv" => Artefact::Csv,
            _ => Artefact::Json,
        };
        let outcome = Arc::clone(&self.outcome);
        let made = aside(py, move || outcome.file_of(kind))?;
        let bytes = made.map_err(|error| PyValueError::new_err(error.to_string()))?;
        bytes.ok_or_else(|| PyValueError::new_err("there is no schedule"))
    }

    /// With the line, all that [`Answer::unpack`] needs. `None` if there is no schedule to show.
    fn pack(&self, py: Python<'_>) -> PyResult<Option<Packed>> {
        let outcome = &self.outcome;
        let (Some(instance), Some(_)) = (outcome.instance(), outcome.schedule()) else {
            return Ok(None);
        };
        let (earlier, now) = outcome.earlier().unzip();
        let (json, earlier) = here(py, || {
            (
                Document::try_from(instance).map(|own| own.to_json()),
                earlier.map(Source::schedule_text),
            )
        })?;
        let json = json.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let earlier = earlier.transpose().map_err(|error| of_reading(py, &error))?;
        Ok(Some((json, earlier, now.flatten().map(Into::into))))
    }

    /// The answer again, once its schedule has passed the checker.
    #[staticmethod]
    fn unpack(py: Python<'_>, line: String, packed: Packed) -> PyResult<Self> {
        let restore = move || -> Result<_, ReadError> {
            let ((json, earlier, now), line) = (packed, Source::from_value("result", line));
            let saved = SavedResult::read(&line)?;
            let options = ReadOptions::default().objective(saved.objective());
            let mut shop = Reading::default()
                .options(options)
                .open(Input::Value(saved.file().into(), json))?;
            if let Some(text) = earlier {
                shop = shop.from_earlier(Source::from_text("earlier", text), now);
            }
            Ok(shop.restore(&line).filter(Outcome::is_resumed))
        };
        let outcome = aside(py, restore)?.map_err(|error| of_reading(py, &error))?;
        let outcome = outcome
            .ok_or_else(|| SolveError::new_err("the pickled schedule does not fit its instance"))?;
        Ok(Self { outcome: outcome.into(), inputs: Inputs::default() })
    }
}

/// A line of JSON as `akers solve --out` saves it.
#[pyfunction]
pub(crate) fn saved_json(py: Python<'_>, line: String) -> PyResult<String> {
    let read = || SavedResult::read(&Source::from_value("result", line));
    here(py, || read().map(|saved| Record::saved(&saved).to_saved_json()))?
        .map_err(|error| of_reading(py, &error))
}

/// Writes a file whole or not at all, and never over one of `inputs`.
#[pyfunction]
pub(crate) fn write(
    py: Python<'_>,
    path: PathBuf,
    data: &[u8],
    inputs: Vec<PathBuf>,
) -> PyResult<()> {
    let write = || {
        let writer = Writer::guarding(inputs);
        writer.write_bytes(&path, data).and_then(|()| writer.sync())
    };
    here(py, write)?.map_err(|error| of_writing(&error))
}
