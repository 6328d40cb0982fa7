//! Reads, writes and seeks in a Python file object.
//!
//! The object can be anything that the user supplies, so every value that it returns is checked.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::interpreter::call::call_method;
use crate::interpreter::gil::with_gil;
use crate::interpreter::imports;

/// A Python file object. Clones share a single Python reference to it.
#[derive(Clone)]
pub(crate) struct PyFile(Arc<Py<PyAny>>);

impl PyFile {
    pub(crate) fn new(object: Bound<PyAny>) -> Self {
        Self(Arc::new(object.unbind()))
    }

    /// Reports the shared reference to the garbage collector. Call this on one clone only.
    pub(crate) fn traverse(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&*self.0)
    }

    /// Calls the file's `write` once. Returns how many bytes the file took, or `None` if the
    /// method returned `None`.
    pub(crate) fn write(&self, py: Python, bytes: &[u8]) -> PyResult<Option<usize>> {
        let result =
            call_method(self.0.bind(py), intern!(py, "write"), (PyBytes::new(py, bytes),))?;
        match result.extract() {
            Ok(None) => Ok(None),
            Ok(Some(written)) if (1..=bytes.len()).contains(&written) => Ok(Some(written)),
            _ => Err(PyOSError::new_err(format!(
                "the file's write() of {} bytes returned {result:?}",
                bytes.len()
            ))),
        }
    }
}

/// The exception for a non-blocking file whose `method` returned `None`.
pub(crate) fn would_block(py: Python, method: &str) -> PyErr {
    let message = format!("the file's {method}() returned None");
    match imports::load(py) {
        Ok(imports) => PyBlockingIOError::new_err((imports.eagain, message)),
        Err(error) => error,
    }
}

impl Read for PyFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        with_gil(|py| {
            let size = buffer.len();
            let result = call_method(self.0.bind(py), intern!(py, "read"), (size,))?;
            if result.is_none() {
                return Err(would_block(py, "read"));
            }
            let bytes = extract_bytes(&result)?;
            let Some(destination) = buffer.get_mut(..bytes.len()) else {
                let message = format!("the file's read({size}) returned {} bytes", bytes.len());
                return Err(PyOSError::new_err(message));
            };
            destination.copy_from_slice(&bytes);
            Ok(bytes.len())
        })
    }
}

/// Converts the result of the file's `read`, which may be any object with the buffer protocol.
fn extract_bytes(result: &Bound<PyAny>) -> PyResult<PyBackedBytes> {
    if let Ok(bytes) = result.extract() {
        return Ok(bytes);
    }
    let Ok(view) = PyMemoryView::from(result) else {
        let name = result.get_type().name()?;
        return Err(PyTypeError::new_err(format!("the file's read() returned {name}, not bytes")));
    };
    Ok(view.call_method0("tobytes")?.extract()?)
}

impl Seek for PyFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        with_gil(|py| {
            call_method(self.0.bind(py), intern!(py, "seek"), (offset, whence)).map(drop)
        })?;
        // Many file objects return `None` from `seek`, so ask for the new position.
        self.stream_position()
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        with_gil(|py| call_method(self.0.bind(py), intern!(py, "tell"), ())?.extract())
    }
}
