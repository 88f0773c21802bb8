//! Times and values as Python's numbers.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt};

/// An `int` if it is whole, as in JSON, and otherwise a `float`.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub(crate) f64);

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self(number) = self;
        if number.abs() < i64::MAX as f64 && number as i64 as f64 == number {
            Ok(PyInt::new(py, number as i64).into_any())
        } else if number.fract() == 0.0 {
            py.get_type::<PyInt>().call1((number,))
        } else {
            Ok(PyFloat::new(py, number).into_any())
        }
    }
}
