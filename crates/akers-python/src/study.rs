//! Several runs side by side.

use std::path::PathBuf;

use akers_batch::app::{Input, Reading};
use akers_batch::{Study, StudyError, Writer};
use akers_io::{BestKnown, StudyRow};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{of_reading, of_writing};
use crate::worker::Worker;

/// The rows as lines of JSON, the faults, the warnings, the page, and each plot's name and SVG.
type Parts = (Vec<String>, Vec<String>, Vec<String>, String, Vec<(String, String)>);

#[pyfunction]
pub(crate) fn study(
    py: Python<'_>,
    runs: Vec<PathBuf>,
    best_known: Option<PathBuf>,
    report: Option<PathBuf>,
) -> PyResult<Parts> {
    let guarded = best_known.clone();
    let work = move |_| {
        let table =
            best_known.map(|path| BestKnown::read(&Reading::default().beside(Input::file(path))?));
        Ok(Study::of(runs, table.transpose()?.as_ref()))
    };
    let study =
        Worker::default().run(py, work, |()| Ok(()))?.map_err(|error| of_reading(py, &error))?;
    let study = study.map_err(|error| match &error {
        StudyError::Io { cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    })?;
    let page = study.to_html();
    if let Some(path) = report {
        let writer = Writer::guarding(study.inputs().iter().chain(&guarded));
        writer.write(&path, &page).map_err(|error| of_writing(&error))?;
    }
    let rows = study.rows().iter().map(StudyRow::to_json_line).collect();
    let plots = study.plots().iter().map(|(name, plot)| (name.clone(), plot.to_svg())).collect();
    Ok((rows, study.faults().into(), study.warnings().into(), page, plots))
}
