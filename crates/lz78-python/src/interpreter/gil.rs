//! Releases the GIL while a codec runs, and takes it back when the codec needs Python.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::PySystemError;
use pyo3::prelude::*;

use super::error::{to_exception, to_io_error};
use super::imports;

/// Runs `work` with the GIL released, and converts its error to an exception.
pub(crate) fn without_gil<T: Send>(
    py: Python,
    work: impl FnOnce() -> io::Result<T> + Send,
) -> PyResult<T> {
    release_gil(py, work)?.map_err(|error| to_exception(py, error, None))
}

/// Runs `work` with the GIL released, and returns its result unchanged.
pub(crate) fn release_gil<T: Send>(py: Python, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    // A file that was left open is closed during shutdown. PyO3 refuses to take the GIL back at
    // that stage, so keep it.
    Ok(if is_finalizing(py)? { work() } else { py.detach(work) })
}

/// Takes the GIL, runs pending signal handlers, and then runs `call` unless a handler raised.
pub(crate) fn with_gil<T>(call: impl FnOnce(Python) -> PyResult<T>) -> io::Result<T> {
    let result = Python::try_attach(|py| py.check_signals().and_then(|()| call(py)));
    result.ok_or_else(|| io::Error::other("the interpreter is shutting down"))?.map_err(to_io_error)
}

/// Whether the interpreter is shutting down.
pub(crate) fn is_finalizing(py: Python) -> PyResult<bool> {
    imports::load(py)?.is_finalizing.bind(py).call0()?.is_truthy()
}

/// Runs `work`, and turns a panic into `SystemError`. PyO3 would raise an exception that
/// `except Exception` does not catch.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(internal_error()))
}

pub(crate) fn internal_error() -> PyErr {
    PySystemError::new_err("internal error in lz78; this stream can no longer be used")
}
