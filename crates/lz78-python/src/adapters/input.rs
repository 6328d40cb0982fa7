//! Reads a Python buffer through `BufRead`.
//!
//! A `bytes` object is read in place. Any other buffer is copied one chunk at a time, because
//! another thread could modify it, and because the stable ABI of Python 3.9 has no buffer API.

use std::io::{self, BufRead, Read};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView, PySlice};

use crate::interpreter::gil::with_gil;

/// How many bytes are read between two checks for Ctrl-C.
pub(crate) const INPUT_CHUNK_LEN: usize = 1 << 20;

/// A function argument that accepts any object with the buffer protocol.
pub(crate) enum InputBuffer {
    Bytes(PyBackedBytes),
    /// A flat `memoryview` of `len` bytes, which keeps its object from being resized or closed.
    View {
        view: Py<PyAny>,
        len: usize,
    },
}

impl FromPyObject<'_, '_> for InputBuffer {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Self::Bytes(bytes.to_owned().into()));
        }
        let view = PyMemoryView::from(&object)?;
        let len = view.getattr("nbytes")?.extract()?;
        if len > INPUT_CHUNK_LEN && view.getattr("c_contiguous")?.is_truthy()? {
            return Ok(Self::View { view: view.call_method1("cast", ("B",))?.unbind(), len });
        }
        Ok(Self::Bytes(view.call_method0("tobytes")?.extract()?))
    }
}

impl InputBuffer {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::View { len, .. } => *len,
        }
    }

    /// Returns a reader that starts at the first byte.
    pub(crate) fn reader(&self) -> InputReader<'_> {
        InputReader { buffer: self, chunk_copy: None, position: 0, chunk_end: 0 }
    }
}

/// Reads an [`InputBuffer`] in chunks, and takes the GIL between them.
pub(crate) struct InputReader<'a> {
    buffer: &'a InputBuffer,
    /// A copy of the current chunk, if the buffer is a view.
    chunk_copy: Option<PyBackedBytes>,
    /// The offset in the buffer of the next byte to read.
    position: usize,
    /// The offset in the buffer at which the current chunk ends.
    chunk_end: usize,
}

impl InputReader<'_> {
    fn load_next_chunk(&mut self) -> io::Result<()> {
        let (start, end) = (self.position, self.buffer.len().min(self.position + INPUT_CHUNK_LEN));
        match self.buffer {
            InputBuffer::Bytes(_) if start == 0 => {}
            // There is nothing to copy, so take the GIL only to check for Ctrl-C.
            InputBuffer::Bytes(_) => with_gil(|_| Ok(()))?,
            InputBuffer::View { view, .. } => with_gil(|py| {
                let chunk = view.bind(py).get_item(PySlice::new(py, start as _, end as _, 1))?;
                self.chunk_copy = Some(chunk.call_method0("tobytes")?.extract()?);
                Ok(())
            })?,
        }
        self.chunk_end = end;
        Ok(())
    }
}

impl BufRead for InputReader<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.position == self.chunk_end && self.position < self.buffer.len() {
            self.load_next_chunk()?;
        }
        Ok(match self.buffer {
            InputBuffer::Bytes(bytes) => &bytes[self.position..self.chunk_end],
            InputBuffer::View { .. } => {
                let chunk = self.chunk_copy.as_deref().unwrap_or_default();
                let unread = self.chunk_end - self.position;
                &chunk[chunk.len() - unread..]
            }
        })
    }

    fn consume(&mut self, len: usize) {
        self.position += len;
    }
}

impl Read for InputReader<'_> {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(destination)?;
        self.consume(len);
        Ok(len)
    }
}
