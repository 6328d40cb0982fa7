//! Calls Python code in a way that survives interpreter shutdown. This is the crate's only `unsafe`.
//!
//! Before Python 3.14, a daemon thread that asks for the GIL during shutdown is ended with
//! `pthread_exit`, which unwinds the thread's stack. If that unwinding passes through Rust frames,
//! the whole process aborts. PyO3 prevents this where it takes the GIL itself, but any Python code
//! that we call can also release and retake the GIL, as `file.read()` does.
//!
//! So we do what PyO3 and Python 3.14 do: the thread sleeps until the process exits.
//!
//! One rare case is not covered, here or in PyO3. Creating any Python object can start the garbage
//! collector, and a `__del__` method that it runs can release the GIL too.

#![allow(unsafe_code)]

use std::hint::black_box;
use std::{mem, thread};

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

type ApiFunction = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
type UnwindingApiFunction =
    unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;

/// Calls `object.name(*arguments)`. Use this for every method that may run Python code or block.
pub(crate) fn call_method<'py>(
    object: &Bound<'py, PyAny>,
    name: &Bound<'py, PyString>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>>,
) -> PyResult<Bound<'py, PyAny>> {
    let arguments = arguments.into_pyobject(object.py()).map_err(Into::into)?;
    // SAFETY: `PyObject_GetAttr` takes any object and a string.
    let method = unsafe { call_api(ffi::PyObject_GetAttr, object, name)? };
    // SAFETY: `PyObject_CallObject` takes any object and a tuple.
    unsafe { call_api(ffi::PyObject_CallObject, &method, &arguments) }
}

/// Calls a function of Python's C API, and parks this thread forever if the call unwinds.
///
/// # Safety
///
/// `function` must accept borrowed references to `first` and `second`. It must return a new
/// reference, or null with an exception set.
unsafe fn call_api<'py>(
    function: ApiFunction,
    first: &Bound<'py, PyAny>,
    second: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    // PyO3 declares the function as never unwinding. `black_box` hides that declaration from the
    // optimizer, which would otherwise remove the guard.
    // SAFETY: "C" and "C-unwind" are the same calling convention.
    let function =
        black_box(unsafe { mem::transmute::<ApiFunction, UnwindingApiFunction>(function) });
    let guard = ParkOnDrop;
    // SAFETY: `Bound` proves that this thread holds the GIL, and the caller vouches for the rest.
    let result = unsafe { function(first.as_ptr(), second.as_ptr()) };
    mem::forget(guard);
    // SAFETY: The caller guarantees that `result` is a new reference or null.
    unsafe { Bound::from_owned_ptr_or_err(first.py(), result) }
}

/// Stops unwinding by never returning from `drop`.
struct ParkOnDrop;

impl Drop for ParkOnDrop {
    fn drop(&mut self) {
        loop {
            thread::park();
        }
    }
}
