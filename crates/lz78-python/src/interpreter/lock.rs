//! The lock that lets several Python threads share one object.

use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use super::gil::{catch_panic, internal_error, is_finalizing};

const NO_THREAD: usize = 0;

/// A mutex that raises an exception in the cases where waiting would deadlock.
pub(crate) struct ObjectLock<T> {
    state: Mutex<T>,
    /// The [`current_thread_id`] of the thread that holds `state`, or `NO_THREAD`.
    owner: AtomicUsize,
}

impl<T> ObjectLock<T> {
    pub(crate) fn new(state: T) -> Self {
        Self { state: Mutex::new(state), owner: AtomicUsize::new(NO_THREAD) }
    }

    /// Locks the state and runs `work` on it. `work` starts with the GIL held.
    pub(crate) fn with<R>(
        &self,
        py: Python,
        work: impl FnOnce(&mut T) -> PyResult<R>,
    ) -> PyResult<R> {
        catch_panic(|| {
            let mut state = self.lock(py)?;
            self.owner.store(current_thread_id(), Ordering::Relaxed);
            let result = work(&mut state);
            self.owner.store(NO_THREAD, Ordering::Relaxed);
            result
        })
    }

    fn lock(&self, py: Python) -> PyResult<MutexGuard<'_, T>> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            Err(TryLockError::Poisoned(_)) => Err(internal_error()),
            Err(TryLockError::WouldBlock) => {
                // The underlying file or a signal handler has called back into this object.
                if self.owner.load(Ordering::Relaxed) == current_thread_id() {
                    return Err(PyRuntimeError::new_err("reentrant call on an lz78 object"));
                }
                // The owner is a daemon thread that will never run again.
                if is_finalizing(py)? {
                    let message = "a daemon thread was using this lz78 object at shutdown";
                    return Err(PyRuntimeError::new_err(message));
                }
                self.state.lock_py_attached(py).map_err(|_| internal_error())
            }
        }
    }
}

/// A non-zero number that no other running thread has. Unlike `ThreadId`, it fits in an atomic.
fn current_thread_id() -> usize {
    thread_local!(static MARKER: u8 = const { 0 });
    MARKER.with(|marker| ptr::from_ref(marker).addr())
}
