//! A Python file object as a `Read`, `Write` and `Seek`. Nothing that it returns is believed.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::detach::attached;

/// Its clones share one reference to the object.
#[derive(Clone)]
pub(crate) struct File(Arc<Py<PyAny>>);

impl File {
    pub(crate) fn new(object: Bound<PyAny>) -> Self {
        Self(Arc::new(object.unbind()))
    }

    /// Shows that reference to the garbage collector. Only one clone may.
    pub(crate) fn traverse(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&*self.0)
    }
}

/// The `answer` of `method`, unless it is `None`.
fn ready<'py>(method: &str, answer: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    if answer.is_none() {
        return Err(PyBlockingIOError::new_err(format!("the file's {method}() returned None")));
    }
    Ok(answer)
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        attached(|py| {
            let asked = buffer.len();
            let answer =
                ready("read", self.0.bind(py).call_method1(intern!(py, "read"), (asked,))?)?;
            let bytes: PyBackedBytes = match answer.extract() {
                Ok(bytes) => bytes,
                Err(_) => copy_of(&answer)?,
            };
            let Some(room) = buffer.get_mut(..bytes.len()) else {
                let message = format!("the file's read({asked}) returned {} bytes", bytes.len());
                return Err(PyOSError::new_err(message));
            };
            room.copy_from_slice(&bytes);
            Ok(bytes.len())
        })
    }
}

fn copy_of(answer: &Bound<PyAny>) -> PyResult<PyBackedBytes> {
    let Ok(view) = PyMemoryView::from(answer) else {
        let name = answer.get_type().name()?;
        return Err(PyTypeError::new_err(format!("the file's read() returned {name}, not bytes")));
    };
    Ok(view.call_method0("tobytes")?.extract()?)
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        attached(|py| {
            let (given, arguments) = (bytes.len(), (PyBytes::new(py, bytes),));
            let answer = self.0.bind(py).call_method1(intern!(py, "write"), arguments)?;
            match ready("write", answer.clone())?.extract() {
                Ok(taken) if taken <= given => Ok(taken),
                _ => Err(PyOSError::new_err(format!(
                    "the file's write() of {given} bytes returned {answer:?}"
                ))),
            }
        })
    }

    /// Whoever owns the file flushes it.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        attached(|py| {
            let (offset, whence) = match to {
                SeekFrom::Start(offset) => (i128::from(offset), 0),
                SeekFrom::Current(offset) => (offset.into(), 1),
                SeekFrom::End(offset) => (offset.into(), 2),
            };
            // Many a `seek` returns nothing.
            self.0.call_method1(py, intern!(py, "seek"), (offset, whence))?;
            self.0.call_method0(py, intern!(py, "tell"))?.extract(py)
        })
    }
}
