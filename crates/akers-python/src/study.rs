//! Several runs side by side.

use std::path::PathBuf;

use akers_batch::app::{Input, Reading};
use akers_batch::{Study, StudyError};
use akers_io::{BestKnown, StudyRow};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::of_reading;
use crate::worker::Worker;

/// The rows as lines of JSON, the faults, the warnings, the page, and each plot's name and SVG.
type Parts = (Vec<String>, Vec<String>, Vec<String>, String, Vec<(String, String)>);

#[pyfunction]
pub(crate) fn study(
    py: Python<'_>,
    runs: Vec<PathBuf>,
    best_known: Option<PathBuf>,
) -> PyResult<Parts> {
    let work = move |_| {
        let table =
            best_known.map(|path| BestKnown::read(&Reading::default().beside(Input::file(path))?));
        Ok(Study::of(runs, table.transpose()?.as_ref()).map(|study| {
            let rows = study.rows().iter().map(StudyRow::to_json_line).collect();
            let plots =
                study.plots().iter().map(|(name, plot)| (name.clone(), plot.to_svg())).collect();
            (rows, study.faults().into(), study.warnings().into(), study.to_html(), plots)
        }))
    };
    let study =
        Worker::default().run(py, work, |()| Ok(()))?.map_err(|error| of_reading(py, &error))?;
    study.map_err(|error| match &error {
        StudyError::Io { cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => PyValueError::new_err(error.to_string()),
    })
}
