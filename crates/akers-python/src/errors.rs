//! Rust's errors and panics as the exceptions of `akers._errors`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use akers_batch::WriteError;
use akers_batch::app::Choice;
use akers_io::{ReadError, ReadErrorKind};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(akers._errors, InstanceError);
pyo3::import_exception!(akers._errors, SolveError);

pub(crate) fn of_reading(py: Python<'_>, error: &ReadError) -> PyErr {
    let is_io = error.kind() == ReadErrorKind::Io;
    // A place in a frame or a workbook is in the message, and is no line.
    let place = error.excerpt().and(error.position());
    let parts = (error.to_string(), error.file(), place, error.excerpt(), is_io);
    let made = py.import("akers._errors").and_then(|errors| errors.call_method1("located", parts));
    made.map_or_else(|other| other, PyErr::from_value)
}

/// Warns on behalf of whoever is `depth` calls above the caller in Python.
pub(crate) fn warn(py: Python<'_>, warnings: &[impl ToString], depth: u8) -> PyResult<()> {
    if warnings.is_empty() {
        return Ok(());
    }
    let messages: Vec<_> = warnings.iter().map(ToString::to_string).collect();
    py.import("akers._errors")?.call_method1("warn", (messages, depth)).map(drop)
}

pub(crate) fn of_writing(error: &WriteError) -> PyErr {
    match error {
        WriteError::Io { cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => PyOSError::new_err(error.to_string()),
    }
}

/// PyO3's own exception for a panic is no `Exception`, and would end a worker of Dask or Ray.
pub(crate) fn of_panic(payload: &(dyn Any + Send)) -> PyErr {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let what = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    SolveError::new_err(format!("internal error: {what}; please report this with the instance"))
}

pub(crate) fn catching<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| of_panic(&*payload))
}

/// The value of an option that takes the words of the command's flag.
pub(crate) fn chosen<T: Choice>(option: &str, word: Option<&str>) -> PyResult<Option<T>> {
    let choose =
        |word| T::choose(word).map_err(|error| PyValueError::new_err(format!("{option} {error}")));
    word.map(choose).transpose()
}
