//! The core's errors and warnings, as Python's.

use std::convert::identity;
use std::ffi::CString;
use std::io;

use lz78_core::Warning;
use pyo3::exceptions::{PyUserWarning, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    lz78,
    Error,
    PyValueError,
    "The data is damaged, truncated, in no known format, or too large.

`offset` is the byte of the compressed input at which that showed, or None if it has no place."
);

/// Lets an exception travel through the core, which must not take it for a call to try again.
pub(crate) fn carry(exception: PyErr) -> io::Error {
    io::Error::other(exception)
}

/// `lz78.Error` for the core's own errors. What was [carried](carry) comes out as it went in.
pub(crate) fn raise(py: Python, error: io::Error) -> PyErr {
    match error.downcast::<lz78_core::Error>() {
        Ok(error) => exception(py, &error).map_or_else(identity, PyErr::from_value),
        Err(error) => error.into(),
    }
}

fn exception<'py>(py: Python<'py>, error: &lz78_core::Error) -> PyResult<Bound<'py, PyAny>> {
    let exception = py.get_type::<Error>().call1((error.to_string(),))?;
    exception.setattr("offset", offset(error)).map(|()| exception)
}

fn offset(error: &lz78_core::Error) -> Option<u64> {
    use lz78_core::Error::*;
    match *error {
        Empty | BadMagic | Foreign { .. } => Some(0),
        UnsupportedWidth { .. } => Some(2),
        Truncated { offset, .. }
        | UndefinedCode { offset, .. }
        | DataAfterStop { offset }
        | NotADigit { offset, .. }
        | DigitCount { offset }
        | MalformedTree { offset }
        | Checksum { offset, .. } => Some(offset),
        _ => None,
    }
}

/// Reports a `warning` against the Python code that is `depth` frames up.
pub(crate) fn warn(py: Python, warning: Option<Warning>, depth: i32) -> PyResult<()> {
    let Some(warning) = warning else { return Ok(()) };
    PyErr::warn(py, &py.get_type::<PyUserWarning>(), &CString::new(warning.to_string())?, depth)
}
