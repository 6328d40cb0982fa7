//! A Python buffer as a `BufRead`.
//!
//! `bytes` are read in place. Any other buffer is copied a piece at a time, since another thread
//! may change it, and since the stable ABI of Python 3.9 has no other way into it.

use std::io::{self, BufRead, Read};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyMemoryView, PySlice};

use crate::detach::attached;

/// How many bytes pass between two visits to the interpreter.
pub(crate) const PIECE: usize = 1 << 20;

/// An argument that is any object with the buffer protocol.
pub(crate) enum Buffer {
    Bytes(PyBackedBytes),
    /// A flat `memoryview` of `len` bytes, which keeps its object from being resized or closed.
    View {
        view: Py<PyAny>,
        len: usize,
    },
}

impl FromPyObject<'_, '_> for Buffer {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Self::Bytes(bytes.to_owned().into()));
        }
        let view = PyMemoryView::from(&object)?;
        let len = view.getattr("nbytes")?.extract()?;
        if len > PIECE && view.getattr("c_contiguous")?.is_truthy()? {
            return Ok(Self::View { view: view.call_method1("cast", ("B",))?.unbind(), len });
        }
        Ok(Self::Bytes(view.call_method0("tobytes")?.extract()?))
    }
}

impl Buffer {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::View { len, .. } => *len,
        }
    }

    /// Reads it from its start.
    pub(crate) fn reader(&self) -> Pieces<'_> {
        Pieces { buffer: self, copy: None, position: 0, end: 0 }
    }
}

pub(crate) struct Pieces<'a> {
    buffer: &'a Buffer,
    /// The current piece of a view, which ends at `end`.
    copy: Option<PyBackedBytes>,
    position: usize,
    end: usize,
}

impl BufRead for Pieces<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let (start, end) = (self.position, self.buffer.len().min(self.position + PIECE));
        if start == self.end && start < end {
            match self.buffer {
                Buffer::Bytes(_) if start == 0 => {}
                Buffer::Bytes(_) => attached(|_| Ok(()))?,
                Buffer::View { view, .. } => attached(|py| {
                    let piece =
                        view.bind(py).get_item(PySlice::new(py, start as _, end as _, 1))?;
                    self.copy = Some(piece.call_method0("tobytes")?.extract()?);
                    Ok(())
                })?,
            }
            self.end = end;
        }
        let so_far = match self.buffer {
            Buffer::Bytes(bytes) => &bytes[..self.end],
            Buffer::View { .. } => self.copy.as_deref().unwrap_or_default(),
        };
        Ok(&so_far[so_far.len() - (self.end - start)..])
    }

    fn consume(&mut self, len: usize) {
        self.position += len;
    }
}

impl Read for Pieces<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(room)?;
        self.consume(len);
        Ok(len)
    }
}
