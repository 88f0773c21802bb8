//! What became of an instance, and the files that show it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use akers_batch::{Artefact, Outcome, Subject, Writer};
use akers_io::{ReadError, ReadOptions, Record, SavedResult, Source, schedule_text};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{SolveError, of_reading, of_writing};
use crate::reading::Reading;
use crate::shop::{lone_batch, zone_of};
use crate::worker::{aside, here};

/// The instance as JSON, and any earlier plan with the instant at which it was taken up.
type Packed = (String, Option<String>, Option<String>);

/// What became of an instance.
#[pyclass(frozen, module = "akers._native")]
pub(crate) struct Answer {
    outcome: Arc<Outcome>,
    /// The files that it was read from, by paths that hold in any working directory.
    inputs: Vec<PathBuf>,
}

impl Answer {
    pub(crate) fn new(outcome: Outcome, reading: &Reading) -> Self {
        let files = reading.files();
        let paths = files.iter().map(Path::new).chain([Path::new(outcome.file())]);
        // No result is saved under a name with no extension, such as that of a value.
        let paths = paths.filter(|path| path.extension().is_some());
        let inputs = paths.filter_map(|path| std::path::absolute(path).ok()).collect();
        Self { outcome: outcome.into(), inputs }
    }
}

#[pymethods]
impl Answer {
    /// The status, the value and the lower bound, which cost less than the whole line.
    fn head(&self) -> (&'static str, Option<f64>, Option<f64>) {
        let outcome = &self.outcome;
        let in_units = |value| Some(outcome.instance()?.units_of_value(value));
        (
            outcome.status(),
            outcome.value().and_then(in_units),
            outcome.lower_bound().and_then(in_units),
        )
    }

    /// The line of JSON.
    fn line(&self, py: Python<'_>) -> PyResult<String> {
        here(py, || self.outcome.record().to_json_line())
    }

    /// The name of the time zone, how a table was read, and the files that it was read from.
    fn context(&self) -> (Option<&str>, Vec<String>, Vec<&OsStr>) {
        let files = self.inputs.iter().map(|path| path.as_os_str());
        (self.outcome.instance().and_then(zone_of), self.outcome.reading().into(), files.collect())
    }

    /// What is probably not as it was meant.
    fn warnings(&self) -> Vec<String> {
        self.outcome.warnings().iter().map(ToString::to_string).collect()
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
        let made = aside(py, move || Artefact::of(&outcome, &[kind]).remove(0))?;
        let bytes = made.map_err(|error| PyValueError::new_err(error.to_string()))?;
        bytes.ok_or_else(|| PyValueError::new_err("there is no schedule"))
    }

    /// With the line, all that [`Answer::unpack`] needs. `None` if there is no schedule to show.
    fn pack(&self, py: Python<'_>) -> PyResult<Option<Packed>> {
        let outcome = &self.outcome;
        let (Some(document), Some(_)) = (outcome.document(), outcome.schedule()) else {
            return Ok(None);
        };
        let (earlier, now) = outcome.earlier().unzip();
        let (json, earlier) = here(py, || (document.to_json(), earlier.map(schedule_text)))?;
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
            let loaded = Source::from_value("instance", json).with_options(options).load_one()?;
            // Should the result not stand in for solving, no time is lost on that.
            let mut batch = lone_batch().solving(akers_solver::Options::default().iterations(0));
            if let Some(text) = earlier {
                batch = batch.from_earlier(Source::from_text("earlier", text), now);
            }
            Ok(batch.outcome_of(Subject::new(saved.file().into(), loaded), Some((&line, None))))
        };
        let outcome = aside(py, restore)?.map_err(|error| of_reading(py, &error))?;
        if !outcome.is_resumed() {
            return Err(SolveError::new_err("the pickled schedule does not fit its instance"));
        }
        Ok(Self { outcome: outcome.into(), inputs: Vec::new() })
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
