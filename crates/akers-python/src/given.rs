//! What Python hands over to be read: a file, a value or a table.

use std::path::PathBuf;

use akers_batch::app::Input;
use akers_io::{Frame, FrameCell};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyString, PyTuple};

use crate::errors::InstanceError;
use crate::json::NOT_UNICODE;

/// So many bytes, or cells, are read well within the time in which Ctrl-C should be heard.
const SMALL: usize = 1 << 16;

/// From a `str`, from `(name, json)` or from `(name, columns, labels)`.
pub(crate) struct Given(pub(crate) Input);

impl<'py> FromPyObject<'_, 'py> for Given {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(path) = given.cast::<PyString>() {
            // Most paths need no call of the file system's codec.
            let plain = path.to_str().ok().filter(|path| path.is_ascii()).map(PathBuf::from);
            return plain.map_or_else(|| path.extract(), Ok).map(Input::File).map(Self);
        }
        if given.len()? == 2 {
            return given.extract().map(|(name, json)| Self(Input::Value(name, json)));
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
        Ok(Self(Input::Frame(name, Frame::new(columns, labels))))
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

/// Whether it is sure to be read in an instant. A pipe may keep its reader waiting.
pub(crate) fn is_small(input: &Input) -> bool {
    match input {
        Input::File(path) => {
            path.metadata().is_ok_and(|file| file.is_file() && file.len() <= SMALL as u64)
        }
        Input::Value(_, json) => json.len() <= SMALL,
        Input::Frame(_, frame) => frame.cell_count() <= SMALL,
        _ => false,
    }
}
