//! Python's values as the JSON that the readers take.

use std::fmt::Write;

use akers_io::Source;
use akers_model::printable;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::errors::{InstanceError, catching};

/// The JSON of `value`. `plain` turns what JSON has no form for into something nearer to it, or
/// into `NotImplemented`. Messages call the value `name`.
#[pyfunction]
pub(crate) fn to_json(
    name: &str,
    value: &Bound<'_, PyAny>,
    plain: &Bound<'_, PyAny>,
) -> PyResult<String> {
    let mut writer = Writer { text: String::with_capacity(1024), plain };
    match catching(|| writer.value(value, 0))? {
        Ok(()) => Ok(writer.text),
        Err(Fault::Raised(error)) => Err(error),
        Err(Fault::At { path, cause }) => {
            let parts = [name, path.trim_start_matches('.'), &cause];
            let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
            Err(InstanceError::new_err(printable(&parts.join(": ")).into_owned()))
        }
    }
}

enum Fault {
    At { path: String, cause: String },
    Raised(PyErr),
}

impl From<PyErr> for Fault {
    fn from(error: PyErr) -> Self {
        Self::Raised(error)
    }
}

impl Fault {
    fn here(cause: impl Into<String>) -> Self {
        Self::At { path: String::new(), cause: cause.into() }
    }

    fn under(mut self, step: &str) -> Self {
        if let Self::At { path, .. } = &mut self {
            path.insert_str(0, step);
        }
        self
    }
}

struct Writer<'a, 'py> {
    text: String,
    plain: &'a Bound<'py, PyAny>,
}

impl<'py> Writer<'_, 'py> {
    fn value(&mut self, value: &Bound<'py, PyAny>, depth: usize) -> Result<(), Fault> {
        if depth > Source::MAX_NESTING {
            let limit = Source::MAX_NESTING;
            return Err(Fault::here(format!(
                "it is nested deeper than the limit of {limit}; does it hold itself?"
            )));
        }
        if self.text.len() as u64 > Source::MAX_BYTES {
            return Err(Fault::here("as JSON it is larger than the limit of 256 MiB"));
        }
        if let Ok(text) = value.cast::<PyString>() {
            self.string(text)
        } else if let Ok(truth) = value.cast::<PyBool>() {
            self.word(truth.is_true())
        } else if value.is_instance_of::<PyInt>() || value.is_instance_of::<PyFloat>() {
            self.number(value)
        } else if let Ok(items) = value.cast_exact::<PyTuple>() {
            self.list(items.iter(), depth)
        } else if let Ok(items) = value.cast::<PyList>() {
            self.list(items.iter(), depth)
        } else if let Ok(fields) = value.cast::<PyDict>() {
            self.fields(fields, depth)
        } else if value.is_none() {
            self.word("null")
        } else {
            let plainer = self.plain.call1((value,))?;
            if plainer.is(value.py().NotImplemented()) {
                let kind = value.get_type().name()?;
                return Err(Fault::here(format!(
                    "expected a number, a text, a date, a length, a list or a dict, found a value of type {kind}"
                )));
            }
            self.value(&plainer, depth + 1)
        }
    }

    fn word(&mut self, word: impl std::fmt::Display) -> Result<(), Fault> {
        _ = write!(self.text, "{word}");
        Ok(())
    }

    fn number(&mut self, value: &Bound<'py, PyAny>) -> Result<(), Fault> {
        if let Some(whole) = value.cast::<PyInt>().ok().and_then(|int| int.extract::<i64>().ok()) {
            return self.word(whole);
        }
        match value.extract::<f64>() {
            // It is how pandas says that there is no value.
            Ok(number) if number.is_nan() => self.word("null"),
            Ok(number) if number.is_finite() => self.word(format_args!("{number:?}")),
            // The reader knows which fields may have no limit.
            Ok(number) if number > 0.0 => self.word("\"inf\""),
            Ok(_) => Err(Fault::here("the number is infinite; for no limit, write None")),
            Err(_) => Err(Fault::here("the number is far too large")),
        }
    }

    fn string(&mut self, text: &Bound<'py, PyString>) -> Result<(), Fault> {
        let text = text.to_str().map_err(|_| Fault::here(NOT_UNICODE))?;
        self.text.push('"');
        for c in text.chars() {
            match c {
                '"' | '\\' => self.text.extend(['\\', c]),
                ..' ' => _ = write!(self.text, "\\u{:04x}", u32::from(c)),
                _ => self.text.push(c),
            }
        }
        self.text.push('"');
        Ok(())
    }

    // After each comma there is a space, or the reader would take it for a decimal comma.
    fn list(
        &mut self,
        items: impl Iterator<Item = Bound<'py, PyAny>>,
        depth: usize,
    ) -> Result<(), Fault> {
        self.text.push('[');
        for (index, item) in items.enumerate() {
            self.text.push_str(if index > 0 { ", " } else { "" });
            self.value(&item, depth + 1).map_err(|fault| fault.under(&format!("[{index}]")))?;
        }
        self.text.push(']');
        Ok(())
    }

    fn fields(&mut self, fields: &Bound<'py, PyDict>, depth: usize) -> Result<(), Fault> {
        self.text.push('{');
        for (index, (key, value)) in fields.iter().enumerate() {
            let Ok(key) = key.cast::<PyString>() else {
                let kind = key.get_type().name()?;
                return Err(Fault::here(format!("the name of a field is a str, and not {kind}")));
            };
            self.text.push_str(if index > 0 { ", " } else { "" });
            self.string(key)?;
            self.text.push_str(": ");
            self.value(&value, depth + 1).map_err(|fault| fault.under(&format!(".{key}")))?;
        }
        self.text.push('}');
        Ok(())
    }
}

pub(crate) const NOT_UNICODE: &str =
    "the text has a lone surrogate, which is no character; was it decoded with the wrong encoding?";
