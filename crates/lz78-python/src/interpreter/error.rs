//! Converts the errors and warnings of `lz78-core` to Python's, and Python's exceptions to
//! `io::Error`.

use std::convert::identity;
use std::io;
use std::path::PathBuf;

use lz78_core::Warning;
use pyo3::exceptions::{PyOSError, PyUserWarning};
use pyo3::intern;
use pyo3::prelude::*;

use super::call::call_method;
use super::imports;

/// Wraps an exception so that it can pass through `lz78-core`.
///
/// PyO3's own conversion would map `InterruptedError` to `ErrorKind::Interrupted`, which Rust's
/// I/O loops retry without reporting.
pub(crate) fn to_io_error(exception: PyErr) -> io::Error {
    io::Error::other(exception)
}

/// Converts a codec error to `lz78.Error`, and unwraps an exception from [`to_io_error`].
///
/// `filename` is the name of the compressed file as `str` or `bytes`, if there is one.
pub(crate) fn to_exception(py: Python, error: io::Error, filename: Option<&Py<PyAny>>) -> PyErr {
    match error.downcast::<lz78_core::Error>() {
        Ok(error) => new_lz78_error(py, &error, filename).map_or_else(identity, PyErr::from_value),
        Err(error) => to_os_error(error, None),
    }
}

/// Converts an error of the operating system that concerns `path`. PyO3's own conversion would
/// leave `errno` and `winerror` unset.
pub(crate) fn to_os_error(error: io::Error, path: Option<PathBuf>) -> PyErr {
    let Some(code) = error.raw_os_error() else { return error.into() };
    // Python's own messages have neither this suffix nor Windows's full stop.
    let suffix = format!(" (os error {code})");
    let message = error.to_string().trim_end_matches(&suffix).trim_end_matches('.').to_owned();
    let filename = path.map(PathBuf::into_os_string);
    // `OSError(errno, strerror, filename, winerror)` chooses its own subclass. On Windows `code` is
    // a Win32 error code, from which it also derives `errno`.
    if cfg!(windows) {
        PyOSError::new_err((0, message, filename, code))
    } else {
        PyOSError::new_err((code, message, filename))
    }
}

fn new_lz78_error<'py>(
    py: Python<'py>,
    error: &lz78_core::Error,
    filename: Option<&Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let message = with_filename(py, error.to_string(), filename);
    let exception = imports::load(py)?.error.bind(py).call1((message,))?;
    exception.setattr("offset", error_offset(error))?;
    exception.setattr("filename", filename)?;
    Ok(exception)
}

/// The position in the compressed input that `error` refers to.
fn error_offset(error: &lz78_core::Error) -> Option<u64> {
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

/// Issues a `UserWarning`. `stack_level` is the `stacklevel` argument of `warnings.warn`.
pub(crate) fn warn(
    py: Python,
    warning: Warning,
    filename: Option<&Py<PyAny>>,
    stack_level: u32,
) -> PyResult<()> {
    let message = with_filename(py, warning.to_string(), filename);
    let arguments = (message, py.get_type::<PyUserWarning>(), stack_level);
    call_method(imports::load(py)?.warnings.bind(py), intern!(py, "warn"), arguments).map(drop)
}

/// Appends the `repr` of the file's name to a message, as `OSError` does.
fn with_filename(py: Python, message: String, filename: Option<&Py<PyAny>>) -> String {
    match filename {
        Some(filename) => format!("{message}: {:?}", filename.bind(py)),
        None => message,
    }
}
