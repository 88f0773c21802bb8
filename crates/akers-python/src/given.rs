//! What Python hands over to be read: a file, a value or a table.

use std::fs::File;
use std::path::{Path, PathBuf};

use akers_io::{Encoding, Frame, FrameCell, ReadError, Source};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString, PyTuple};

use crate::errors::InstanceError;
use crate::json::NOT_UNICODE;

/// So many bytes, or cells, are read well within the time in which Ctrl-C should be heard.
const SMALL: usize = 1 << 16;

#[derive(Clone)]
pub(crate) enum Given {
    /// From a `str`.
    File(PathBuf),
    /// From `(name, json)`.
    Value(String, String),
    /// From `(name, columns, labels)`.
    Frame(String, Frame),
}

impl<'py> FromPyObject<'_, 'py> for Given {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(path) = given.cast::<PyString>() {
            // Most paths need no call of the file system's codec.
            let plain = path.to_str().ok().filter(|path| path.is_ascii()).map(PathBuf::from);
            return plain.map_or_else(|| path.extract(), Ok).map(Self::File);
        }
        if given.len()? == 2 {
            return given.extract().map(|(name, json)| Self::Value(name, json));
        }
        let (name, columns, labels): (String, Vec<Bound<'py, PyList>>, Vec<String>) =
            given.extract()?;
        let column = |(position, column): (usize, &Bound<'py, PyList>)| {
            let placed = |(row, value): (usize, Bound<'py, PyAny>)| {
                cell(&value).map_err(|_| {
                    let place = match row.checked_sub(1).and_then(|row| labels.get(row)) {
                        Some(label) => format!("index {label}, column {}", header(column)),
                        None => format!("the header of column {position}"),
                    };
                    InstanceError::new_err(format!("{name}: {place}: {NOT_UNICODE}"))
                })
            };
            column.iter().enumerate().map(placed).collect()
        };
        let columns = columns.iter().enumerate().map(column).collect::<PyResult<_>>()?;
        Ok(Self::Frame(name, Frame { columns, labels }))
    }
}

fn header(column: &Bound<'_, PyList>) -> String {
    column.get_item(0).map(|header| format!("\"{header}\"")).unwrap_or_default()
}

/// From `None`, a `float`, a `str`, a `list` of names or `(seconds,)`. Only a text can be at fault.
fn cell(value: &Bound<'_, PyAny>) -> PyResult<FrameCell> {
    Ok(if value.is_none() {
        FrameCell::Empty
    } else if let Ok(number) = value.cast::<PyFloat>() {
        FrameCell::Number(number.value())
    } else if value.is_instance_of::<PyString>() {
        FrameCell::Text(value.extract()?)
    } else if value.is_instance_of::<PyTuple>() {
        FrameCell::Seconds(value.extract::<(f64,)>()?.0)
    } else {
        FrameCell::Names(value.extract()?)
    })
}

impl Given {
    /// What messages and results call it.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::File(path) => path.to_string_lossy().into_owned(),
            Self::Value(name, _) | Self::Frame(name, _) => name.clone(),
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    /// Its size, if it is sure to be read in an instant. A pipe may keep its reader waiting.
    pub(crate) fn small_size(&self) -> Option<usize> {
        let size = match self {
            Self::File(path) => {
                path.metadata().ok().filter(|file| file.is_file())?.len().try_into().ok()?
            }
            Self::Value(_, json) => json.len(),
            Self::Frame(_, frame) => frame.columns.len() * frame.labels.len(),
        };
        (size <= SMALL).then_some(size)
    }

    /// As [`Given::open`], without asking the system for a file's `size` again.
    pub(crate) fn open_sized(
        self,
        size: usize,
        encoding: Option<Encoding>,
    ) -> Result<Source, ReadError> {
        match self.path().map(File::open) {
            Some(Ok(file)) => Source::take_in(self.name(), file, size as u64, encoding),
            _ => self.open(encoding),
        }
    }

    pub(crate) fn open(self, encoding: Option<Encoding>) -> Result<Source, ReadError> {
        match self {
            Self::File(path) => Source::open_in(path, encoding),
            Self::Value(name, json) => Ok(Source::from_value(name, json)),
            Self::Frame(name, frame) => Source::from_frame(&name, frame),
        }
    }
}
