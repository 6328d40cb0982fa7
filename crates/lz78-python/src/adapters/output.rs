//! Builds a `bytes` object whose size is not known in advance.

use std::io::{self, Read, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::interpreter::gil::with_gil;
use crate::interpreter::imports;

/// How much output is collected before it is copied to a Python object. A chunk of this size is
/// still in the CPU cache when it is copied.
pub(crate) const OUTPUT_CHUNK_LEN: usize = 128 << 10;

/// Collects output for a `bytes` object.
///
/// Long output is moved chunk by chunk into an `io.BytesIO`, which grows in place and returns its
/// contents without a copy. The stable ABI has no other way to resize `bytes`, and collecting
/// everything in a `Vec` would need twice the memory.
#[derive(Default)]
pub(crate) struct BytesBuilder {
    /// The `io.BytesIO` that holds all earlier chunks, if there are any.
    bytes_io: Option<Py<PyAny>>,
    chunk: Vec<u8>,
}

impl BytesBuilder {
    /// Appends all of `reader`. After an error, the bytes read so far are kept.
    pub(crate) fn read_from(&mut self, mut reader: impl Read) -> io::Result<()> {
        let limit = OUTPUT_CHUNK_LEN as u64;
        while reader.by_ref().take(limit).read_to_end(&mut self.chunk)? == OUTPUT_CHUNK_LEN {
            with_gil(|py| self.store_chunk(py).map(drop))?;
        }
        Ok(())
    }

    pub(crate) fn into_bytes(mut self, py: Python) -> PyResult<Bound<PyBytes>> {
        match self.bytes_io {
            None => Ok(PyBytes::new(py, &self.chunk)),
            Some(_) => Ok(self.store_chunk(py)?.call_method0("getvalue")?.cast_into()?),
        }
    }

    /// Moves the current chunk into the `io.BytesIO`, and returns that object.
    fn store_chunk<'py>(&mut self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        let bytes_io = match self.bytes_io.take() {
            Some(bytes_io) => bytes_io,
            None => imports::load(py)?.bytes_io.call0(py)?,
        };
        let bytes_io = self.bytes_io.insert(bytes_io).bind(py);
        bytes_io.call_method1("write", (PyBytes::new(py, &self.chunk),))?;
        self.chunk.clear();
        Ok(bytes_io)
    }
}

impl Write for BytesBuilder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.len() >= OUTPUT_CHUNK_LEN {
            with_gil(|py| self.store_chunk(py).map(drop))?;
        }
        self.chunk.write(&bytes[..bytes.len().min(OUTPUT_CHUNK_LEN)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Copies `bytes` into a new object. Unlike `PyBytes::new`, this does not panic if memory runs out.
pub(crate) fn new_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    if bytes.len() <= OUTPUT_CHUNK_LEN {
        return Ok(PyBytes::new(py, bytes));
    }
    // This constructor reports failure, but costs a pass to zero the object first.
    PyBytes::new_with(py, bytes.len(), |contents| {
        contents.copy_from_slice(bytes);
        Ok(())
    })
}
