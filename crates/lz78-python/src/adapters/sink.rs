//! Writes compressed output to a Python file object, so that a write that timed out can be retried.
//!
//! The file can time out in the middle of a large write. By then the encoder has consumed part of
//! the caller's data, so repeating the write would store that part twice. Therefore the encoder
//! never sees such an error. [`Sink`] queues the rest of the output in memory, the write succeeds,
//! and [`Sink::resume`] raises the error at the start of the next call, before any data is taken.

use std::collections::VecDeque;
use std::io::{self, Write};

use pyo3::exceptions::PyBlockingIOError;
use pyo3::prelude::*;

use super::file::{PyFile, would_block};
use crate::interpreter::error::to_io_error;
use crate::interpreter::gil::with_gil;
use crate::interpreter::imports;

/// The most queued bytes to offer in one call, since each call copies them into a `bytes` object.
const MAX_WRITE_LEN: usize = 128 << 10;

pub(crate) struct Sink {
    file: PyFile,
    /// Whether the file is an `io.RawIOBase`, whose `write` returns `None` if it would block. Any
    /// other file that returns `None` has written everything.
    is_raw: bool,
    /// Output that the file has not accepted yet.
    queue: VecDeque<u8>,
    /// The retryable error that stopped the output, until it has been raised.
    deferred_error: Option<PyErr>,
}

impl Sink {
    pub(crate) fn new(file: PyFile, is_raw: bool) -> Self {
        Self { file, is_raw, queue: VecDeque::new(), deferred_error: None }
    }

    /// Returns the deferred error if there is one, and otherwise writes the queued output.
    pub(crate) fn resume(&mut self) -> io::Result<()> {
        while self.deferred_error.is_none() && !self.queue.is_empty() {
            let (bytes, _) = self.queue.as_slices();
            let (written, error) = self.write_to_file(&bytes[..bytes.len().min(MAX_WRITE_LEN)])?;
            self.queue.drain(..written);
            self.deferred_error = error;
        }
        self.deferred_error.take().map_or(Ok(()), |error| Err(to_io_error(error)))
    }

    /// Returns how many bytes the file took, and the retryable error that it raised, if any.
    fn write_to_file(&self, bytes: &[u8]) -> io::Result<(usize, Option<PyErr>)> {
        with_gil(|py| {
            let error = match self.file.write(py, bytes) {
                Ok(Some(written)) => return Ok((written, None)),
                Ok(None) if self.is_raw => would_block(py, "write"),
                Ok(None) => return Ok((bytes.len(), None)),
                Err(error) => error,
            };
            if !error.is_instance(py, imports::load(py)?.retryable_errors.bind(py)) {
                return Err(error);
            }
            Ok((take_characters_written(py, &error)?.min(bytes.len()), Some(error)))
        })
    }
}

/// Returns how many bytes a buffered file accepted before it raised `BlockingIOError`.
///
/// Also sets that count to 0 in the exception. The user's code would read it as a count of
/// uncompressed bytes, and a failed write accepts none of those.
fn take_characters_written(py: Python, error: &PyErr) -> PyResult<usize> {
    if !error.is_instance_of::<PyBlockingIOError>(py) {
        return Ok(0);
    }
    let written = error.value(py).getattr("characters_written").and_then(|count| count.extract());
    error.value(py).setattr("characters_written", 0)?;
    Ok(written.unwrap_or(0))
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut written = 0;
        if self.deferred_error.is_none() && self.queue.is_empty() {
            (written, self.deferred_error) = self.write_to_file(bytes)?;
            if self.deferred_error.is_none() {
                return Ok(written);
            }
        }
        self.queue.try_reserve(bytes.len() - written)?;
        self.queue.extend(&bytes[written..]);
        Ok(bytes.len())
    }

    /// Does nothing. `LZ78File` calls the file's own `flush`.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
