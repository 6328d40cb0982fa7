//! `Decompressor`.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::mem;

use lz78_core::io::DecodeReader;
use pyo3::exceptions::PyEOFError;
use pyo3::prelude::*;

use crate::detach::Exclusive;
use crate::error::{carry, warn};
use crate::input::Buffer;
use crate::output::Output;

/// The input that a `Decompressor` has been given and has yet to decode.
#[derive(Default)]
struct Queue {
    bytes: VecDeque<u8>,
    has_ended: bool,
    /// The decoder has asked for more.
    ran_dry: bool,
    /// It has come to the end, and found no damage.
    is_decoded: bool,
}

impl Read for Queue {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.ran_dry = self.bytes.is_empty() && !self.has_ended;
        if self.ran_dry { Err(ErrorKind::WouldBlock.into()) } else { self.bytes.read(room) }
    }
}

/// Decompresses a file in any format that comes in parts.
///
/// .Z has no end marker, and the other formats may be followed by a checksum or another
/// stream. So say where the input ends by calling flush(), which is what notices truncation.
#[pyclass(frozen, module = "lz78")]
pub(crate) struct Decompressor(Exclusive<DecodeReader<Queue>>);

#[pymethods]
impl Decompressor {
    #[new]
    fn new() -> Self {
        Self(Exclusive::new(DecodeReader::new(Queue { ran_dry: true, ..Queue::default() })))
    }

    /// Take the next part of the input, and return the output that is ready.
    ///
    /// Unless `max_length` is negative, at most that many bytes are returned. While
    /// `needs_input` is False, a call with b"" may give more.
    #[pyo3(signature = (data, max_length = -1), text_signature = "($self, data, max_length=-1)")]
    fn decompress<'py>(
        &self,
        py: Python<'py>,
        data: Buffer,
        max_length: i64,
    ) -> PyResult<Bound<'py, PyAny>> {
        let mut output = Output::default();
        self.0.with(py, |reader| {
            let queue = reader.get_mut();
            if queue.has_ended {
                return Err(carry(PyEOFError::new_err("flush() has ended the input")));
            }
            queue.bytes.try_reserve(data.len())?;
            io::copy(&mut data.reader(), &mut queue.bytes)?;
            queue.ran_dry = false;
            match output.read_from(reader.take(max_length.try_into().unwrap_or(u64::MAX))) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(()),
                result => result,
            }
        })?;
        output.into_bytes(py)
    }

    /// End the input, and return all the output that is left.
    ///
    /// Raises Error if the input is truncated, and warns of trailing bytes.
    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut output = Output::default();
        let warning = self.0.with(py, |reader| {
            let queue = reader.get_mut();
            (queue.has_ended, queue.ran_dry) = (true, false);
            output.read_from(&mut *reader)?;
            let was_decoded = mem::replace(&mut reader.get_mut().is_decoded, true);
            Ok(reader.summary().warning.filter(|_| !was_decoded))
        })?;
        warn(py, warning, 1)?;
        output.into_bytes(py)
    }

    /// Whether flush() has reached the end of a sound input.
    #[getter]
    fn eof(&self, py: Python) -> PyResult<bool> {
        self.0.with(py, |reader| Ok(reader.get_ref().is_decoded))
    }

    /// Whether decompress() can give nothing more until it gets more input.
    #[getter]
    fn needs_input(&self, py: Python) -> PyResult<bool> {
        self.0.with(py, |reader| Ok(reader.get_ref().ran_dry))
    }
}
