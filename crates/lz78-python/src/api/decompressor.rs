//! The `Decompressor` class, for compressed data that arrives in chunks.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::mem;

use lz78_core::io::DecodeReader;
use pyo3::exceptions::PyEOFError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::settings::size_limit;
use crate::adapters::input::InputBuffer;
use crate::adapters::output::BytesBuilder;
use crate::interpreter::error::warn;
use crate::interpreter::gil::without_gil;
use crate::interpreter::lock::ObjectLock;

/// Input that has not been decoded yet. Reading fails with `WouldBlock` while more is expected.
struct InputQueue {
    bytes: VecDeque<u8>,
    /// `flush` has been called, so no more input will come.
    is_closed: bool,
    /// The decoder's last read found the queue empty.
    needs_input: bool,
}

impl Read for InputQueue {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        self.needs_input = self.bytes.is_empty() && !self.is_closed;
        if self.needs_input {
            return Err(ErrorKind::WouldBlock.into());
        }
        self.bytes.read(destination)
    }
}

struct DecompressorState {
    decoder: DecodeReader<InputQueue>,
    /// `flush` has reached the end of the input and found no damage.
    eof: bool,
}

/// Decompresses a file in any format incrementally.
///
/// Call flush() when the input ends. Only flush() detects truncation and sets `eof`, so a loop
/// like `while not decompressor.eof` never ends. The reason is that .Z has no end marker, and a
/// stream in another format may be followed by a checksum or by another stream.
///
/// Raises Error if the data is damaged, or if the total output would exceed `max_size` bytes.
#[pyclass(frozen, module = "lz78")]
pub(crate) struct Decompressor(ObjectLock<DecompressorState>);

#[pymethods]
impl Decompressor {
    #[new]
    #[pyo3(signature = (*, max_size = None))]
    fn new(max_size: Option<i128>) -> PyResult<Self> {
        let queue = InputQueue { bytes: VecDeque::new(), is_closed: false, needs_input: true };
        let decoder = DecodeReader::new(queue).max_size(size_limit(max_size)?);
        Ok(Self(ObjectLock::new(DecompressorState { decoder, eof: false })))
    }

    /// Decompress the next chunk of input, and return the output that is ready.
    ///
    /// If `max_length` is not negative, at most that many bytes are returned. While
    /// `needs_input` is False, call this with b"" to get the rest.
    #[pyo3(signature = (data, max_length = -1), text_signature = "($self, data, max_length=-1)")]
    fn decompress<'py>(
        &self,
        py: Python<'py>,
        data: InputBuffer,
        max_length: i64,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let limit = max_length.try_into().unwrap_or(u64::MAX);
        self.0.with(py, |DecompressorState { decoder, .. }| {
            if decoder.get_ref().is_closed {
                return Err(PyEOFError::new_err("flush() has ended the input"));
            }
            let mut output = BytesBuilder::default();
            without_gil(py, || {
                let queue = decoder.get_mut();
                queue.bytes.try_reserve(data.len())?;
                io::copy(&mut data.reader(), &mut queue.bytes)?;
                queue.needs_input = false;
                match output.read_from(decoder.take(limit)) {
                    Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(()),
                    result => result,
                }
            })?;
            output.into_bytes(py)
        })
    }

    /// End the input, and return the remaining output.
    ///
    /// Raises Error if the input is truncated. Trailing bytes cause a UserWarning.
    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.0.with(py, |DecompressorState { decoder, eof }| {
            let queue = decoder.get_mut();
            (queue.is_closed, queue.needs_input) = (true, false);
            let mut output = BytesBuilder::default();
            without_gil(py, || output.read_from(&mut *decoder))?;
            let is_first_flush = !mem::replace(eof, true);
            if is_first_flush && let Some(warning) = decoder.summary().warning {
                warn(py, warning, None, 1)?;
            }
            output.into_bytes(py)
        })
    }

    /// Whether flush() has reached the end of the input and found no damage.
    #[getter]
    fn eof(&self, py: Python) -> PyResult<bool> {
        self.0.with(py, |state| Ok(state.eof))
    }

    /// Whether decompress() needs more input before it can return more output.
    #[getter]
    fn needs_input(&self, py: Python) -> PyResult<bool> {
        self.0.with(py, |state| Ok(state.decoder.get_ref().needs_input))
    }
}
