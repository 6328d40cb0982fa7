//! The Python objects that this crate uses.
//!
//! They are imported along with the extension module, because a file can still be in use during
//! interpreter shutdown, when `import` no longer works.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

pub(crate) struct Imports {
    /// `io.BytesIO`
    pub(crate) bytes_io: Py<PyAny>,
    /// `errno.EAGAIN`
    pub(crate) eagain: i32,
    /// `lz78.Error`
    pub(crate) error: Py<PyAny>,
    /// `sys.is_finalizing`
    pub(crate) is_finalizing: Py<PyAny>,
    /// The exception types after which a caller may repeat a write.
    pub(crate) retryable_errors: Py<PyAny>,
    /// The `warnings` module.
    pub(crate) warnings: Py<PyAny>,
}

/// Returns the objects. Only the first call imports them.
pub(crate) fn load(py: Python) -> PyResult<&'static Imports> {
    static IMPORTS: PyOnceLock<Imports> = PyOnceLock::new();
    IMPORTS.get_or_try_init(py, || {
        let import = |module, name| py.import(module)?.getattr(name).map(Bound::unbind);
        Ok(Imports {
            bytes_io: import("io", "BytesIO")?,
            eagain: import("errno", "EAGAIN")?.extract(py)?,
            error: import("lz78._errors", "Error")?,
            is_finalizing: import("sys", "is_finalizing")?,
            retryable_errors: import("lz78._errors", "RETRYABLE_ERRORS")?,
            warnings: py.import("warnings")?.into_any().unbind(),
        })
    })
}
