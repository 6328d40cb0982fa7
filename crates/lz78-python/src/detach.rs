//! Working without the GIL.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ThreadId};

use pyo3::exceptions::{PyRuntimeError, PySystemError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::error::{carry, raise};

/// Runs `work` while other Python threads run.
pub(crate) fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> io::Result<T> + Send,
) -> PyResult<T> {
    let work = || catch_unwind(AssertUnwindSafe(work));
    // A file that was left open is closed during shutdown, when PyO3 would not attach again.
    let result = if is_finalizing(py)? { work() } else { py.detach(work) };
    result.map_err(|_| bug())?.map_err(|error| raise(py, error))
}

/// Its first call must come while imports still work.
pub(crate) fn is_finalizing(py: Python) -> PyResult<bool> {
    static FUNCTION: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    FUNCTION.import(py, "sys", "is_finalizing")?.call0()?.is_truthy()
}

fn bug() -> PyErr {
    PySystemError::new_err("a bug in lz78 has stopped this stream")
}

/// The state of an object, which threads take turns with.
pub(crate) struct Exclusive<T> {
    state: Mutex<T>,
    /// A file object or a signal handler may call back in, and must not wait for its own thread.
    holder: Mutex<Option<ThreadId>>,
}

impl<T: Send> Exclusive<T> {
    pub(crate) fn new(state: T) -> Self {
        Self { state: Mutex::new(state), holder: Mutex::new(None) }
    }

    /// Waits for its turn and runs `work`, both [`detached`].
    pub(crate) fn with<R: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut T) -> io::Result<R> + Send,
    ) -> PyResult<R> {
        let holder = || self.holder.lock().unwrap_or_else(PoisonError::into_inner);
        let this_thread = Some(thread::current().id());
        if *holder() == this_thread {
            return Err(PyRuntimeError::new_err("reentrant call on an lz78 object"));
        }
        detached(py, || {
            let mut state = self.state.lock().map_err(|_| carry(bug()))?;
            *holder() = this_thread;
            let result = work(&mut state);
            *holder() = None;
            result
        })
    }
}

/// Comes back to the interpreter for `call`, unless a signal handler raises first.
pub(crate) fn attached<T>(call: impl FnOnce(Python) -> PyResult<T>) -> io::Result<T> {
    let result = Python::try_attach(|py| py.check_signals().and_then(|()| call(py)));
    result.ok_or_else(|| io::Error::other("the interpreter is shutting down"))?.map_err(carry)
}
