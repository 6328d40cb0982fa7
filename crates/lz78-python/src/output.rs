//! A `bytes` object of unknown size as a `Write`.

use std::io::{self, Read, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::detach::attached;

/// So much is still in the cache when it is copied on, which takes the GIL.
const PIECE: usize = 128 << 10;

/// Long output goes to an `io.BytesIO`, which grows in place and gives its contents up without a
/// copy. The stable ABI has no other way to resize `bytes`, and a `Vec` would double the memory.
#[derive(Default)]
pub(crate) struct Output {
    earlier: Option<Py<PyAny>>,
    recent: Vec<u8>,
}

impl Output {
    /// Appends all of `reader`.
    pub(crate) fn read_from(&mut self, mut reader: impl Read) -> io::Result<()> {
        while reader.by_ref().take(PIECE as u64).read_to_end(&mut self.recent)? == PIECE {
            attached(|py| self.spill(py).map(drop))?;
        }
        Ok(())
    }

    pub(crate) fn into_bytes(mut self, py: Python) -> PyResult<Bound<PyAny>> {
        match self.earlier {
            None => Ok(PyBytes::new(py, &self.recent).into_any()),
            Some(_) => self.spill(py)?.call_method0("getvalue"),
        }
    }

    fn spill<'py>(&mut self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        let earlier = match self.earlier.take() {
            Some(earlier) => earlier,
            None => py.import("io")?.call_method0("BytesIO")?.unbind(),
        };
        let earlier = self.earlier.insert(earlier).bind(py);
        earlier.call_method1("write", (PyBytes::new(py, &self.recent),))?;
        self.recent.clear();
        Ok(earlier)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.recent.len() >= PIECE {
            attached(|py| self.spill(py).map(drop))?;
        }
        self.recent.write(&bytes[..bytes.len().min(PIECE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
