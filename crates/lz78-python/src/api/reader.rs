//! The `Reader` class, which implements the reading methods of `LZ78File`.
//!
//! Every method either succeeds or leaves the position unchanged, so a failed call can be retried.
//! A method that finds its result in the buffer does not release the GIL.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memrchr;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PySlice};
use pyo3::{PyTraverseError, PyVisit};

use super::settings::{Settings, size_limit};
use crate::adapters::file::PyFile;
use crate::adapters::output::{BytesBuilder, OUTPUT_CHUNK_LEN, new_bytes};
use crate::interpreter::error::{to_exception, warn};
use crate::interpreter::gil::release_gil;
use crate::interpreter::lock::ObjectLock;
use crate::streams::buffered::{BufferedDecoder, MAX_BUFFERED_READ_LEN};
use crate::streams::decoder::FileDecoder;

pyo3::import_exception!(io, UnsupportedOperation);

/// Attributes a warning to the code that called the `LZ78File` method.
const WARNING_STACK_LEVEL: u32 = 2;

/// Decompresses a file object.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Reader {
    file: PyFile,
    /// The name to show in errors and warnings, as `str` or `bytes`.
    filename: Option<Py<PyAny>>,
    decoder: ObjectLock<BufferedDecoder>,
    has_warned: AtomicBool,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(
        file: Bound<PyAny>,
        filename: Option<Py<PyAny>>,
        max_size: Option<i128>,
        settings: &Settings,
    ) -> PyResult<Self> {
        let file = PyFile::new(file);
        let decoder = FileDecoder::new(file.clone(), size_limit(max_size)?, settings.threads)?;
        let decoder = ObjectLock::new(BufferedDecoder::new(decoder));
        Ok(Self { file, filename, decoder, has_warned: AtomicBool::new(false) })
    }

    /// Read `size` bytes, or fewer at the end. None or a negative size means all the rest.
    fn read<'py>(&self, py: Python<'py>, size: Option<i64>) -> PyResult<Bound<'py, PyBytes>> {
        let size = size_argument(size);
        self.decoder.with(py, |decoder| {
            if !should_bypass_buffer(decoder, size) {
                let len = self.fill(py, decoder, size)?;
                return take_bytes(py, decoder, len.min(size));
            }
            let start = decoder.position();
            let mut output = BytesBuilder::default();
            let result =
                self.decode(py, decoder, |decoder| output.read_from(decoder.take(size as u64)));
            let bytes = output.into_bytes(py);
            if result.is_err() || bytes.is_err() {
                decoder.undo_read(start, bytes.as_ref().ok().map(|bytes| bytes.as_bytes()));
            }
            result.and(bytes)
        })
    }

    /// Fill `view`, a bytearray or a flat and writable memoryview. Return how many bytes were read.
    fn read_into(&self, py: Python, view: &Bound<PyAny>) -> PyResult<usize> {
        let size = view.len()?;
        let slice = |start: usize, end: usize| PySlice::new(py, start as isize, end as isize, 1);
        self.decoder.with(py, |decoder| {
            let start = decoder.position();
            let step = if should_bypass_buffer(decoder, size) { OUTPUT_CHUNK_LEN } else { size };
            let mut copied = 0;
            let mut copy_all = || loop {
                let wanted = step.min(size - copied);
                let len = self.fill(py, decoder, wanted)?.min(wanted);
                view.set_item(slice(copied, copied + len), take_bytes(py, decoder, len)?)?;
                copied += len;
                if len < wanted || copied == size {
                    return Ok(copied);
                }
            };
            let result = copy_all();
            if result.is_err() && decoder.position() != start {
                let filled = view.get_item(slice(0, copied));
                let bytes =
                    filled.and_then(|filled| py.get_type::<PyBytes>().call1((filled,))).ok();
                decoder.undo_read(start, bytes.as_ref().and_then(|bytes| bytes.extract().ok()));
            }
            result
        })
    }

    /// Read up to `size` bytes. Decode only if the buffer is empty.
    fn read1<'py>(&self, py: Python<'py>, size: Option<i64>) -> PyResult<Bound<'py, PyBytes>> {
        let size = size_argument(size);
        self.decoder.with(py, |decoder| {
            let len = self.fill(py, decoder, size.min(1))?;
            take_bytes(py, decoder, len.min(size))
        })
    }

    /// Return some of the next bytes without consuming them.
    fn peek<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.decoder.with(py, |decoder| {
            let len = self.fill(py, decoder, 1)?;
            new_bytes(py, &decoder.unread()[..len.min(MAX_BUFFERED_READ_LEN)])
        })
    }

    /// Read through the next newline, but at most `size` bytes.
    fn read_line<'py>(&self, py: Python<'py>, size: Option<i64>) -> PyResult<Bound<'py, PyBytes>> {
        self.decoder.with(py, |decoder| {
            let len = self.fill_line(py, decoder, 0, size_argument(size))?;
            take_bytes(py, decoder, len)
        })
    }

    /// Read whole lines until their total size exceeds `hint`.
    fn read_lines<'py>(&self, py: Python<'py>, hint: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.decoder.with(py, |decoder| {
            let len = self.fill_line(py, decoder, hint, usize::MAX)?;
            take_bytes(py, decoder, len)
        })
    }

    /// Read one line, and any further whole lines that are buffered and fit in `size` bytes.
    ///
    /// A line that is longer than 1 MiB is returned in parts.
    fn read1_lines<'py>(
        &self,
        py: Python<'py>,
        size: Option<i64>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let size = size_argument(size);
        self.decoder.with(py, |decoder| {
            let first_line_len = self.fill_line(py, decoder, 0, MAX_BUFFERED_READ_LEN)?;
            let unread = decoder.unread();
            let last_newline = memrchr(b'\n', &unread[..unread.len().min(size)]);
            take_bytes(py, decoder, last_newline.map_or(first_line_len, |index| index + 1))
        })
    }

    /// Move as io.BytesIO does. If the file is not `seekable`, only forward moves are possible.
    fn seek(&self, py: Python, offset: i64, whence: i32, seekable: bool) -> PyResult<u64> {
        self.decoder.with(py, |decoder| {
            let position = decoder.position();
            let target = match whence {
                0 => u64::try_from(offset).map_err(|_| {
                    PyValueError::new_err(format!("negative seek position {offset}"))
                })?,
                1 => position.saturating_add_signed(offset),
                2 if seekable => self
                    .decode(py, decoder, BufferedDecoder::decompressed_len)?
                    .saturating_add_signed(offset),
                2 => return Err(not_seekable()),
                _ => return Err(PyValueError::new_err(format!("invalid whence: {whence}"))),
            };
            if !seekable && target < position {
                return Err(not_seekable());
            }
            if seekable && decoder.needs_random_access(target) {
                self.decode(py, decoder, BufferedDecoder::enable_random_access)?;
            }
            decoder.move_to(target);
            Ok(target)
        })
    }

    fn tell(&self, py: Python) -> PyResult<u64> {
        self.decoder.with(py, |decoder| Ok(decoder.position()))
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        self.file.traverse(visit)
    }
}

impl Reader {
    /// Buffers `len` bytes, or all that remain. Returns how many are buffered, which may be more.
    fn fill(&self, py: Python, decoder: &mut BufferedDecoder, len: usize) -> PyResult<usize> {
        if decoder.unread().len() < len {
            self.decode(py, decoder, |decoder| decoder.fill(len))?;
        }
        Ok(decoder.unread().len())
    }

    /// Buffers a line and returns its length. See [`BufferedDecoder::fill_line`].
    fn fill_line(
        &self,
        py: Python,
        decoder: &mut BufferedDecoder,
        from: usize,
        limit: usize,
    ) -> PyResult<usize> {
        match decoder.find_line_end(from, limit) {
            Some(len) => Ok(len),
            None => self.decode(py, decoder, |decoder| decoder.fill_line(from, limit)),
        }
    }

    /// Runs `work` without the GIL. Warns if it is the first call to find trailing bytes.
    fn decode<T: Send>(
        &self,
        py: Python,
        decoder: &mut BufferedDecoder,
        work: impl FnOnce(&mut BufferedDecoder) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        let filename = self.filename.as_ref();
        let result = release_gil(py, || work(decoder))?;
        let value = result.map_err(|error| to_exception(py, error, filename))?;
        if let Some(warning) = decoder.warning()
            && !self.has_warned.swap(true, Ordering::Relaxed)
        {
            warn(py, warning, filename, WARNING_STACK_LEVEL)?;
        }
        Ok(value)
    }
}

/// Converts a `size` argument, in which `None` or a negative number means no limit.
fn size_argument(size: Option<i64>) -> usize {
    size.and_then(|size| size.try_into().ok()).unwrap_or(usize::MAX)
}

/// Whether a read of `size` bytes should copy the data to its result as it is decoded.
///
/// That halves the memory of a long read. But if the read fails, its data has to be copied back
/// into the buffer. A retry finds that data there and uses the buffer, so that repeated failures
/// do not copy the same data again and again.
fn should_bypass_buffer(decoder: &BufferedDecoder, size: usize) -> bool {
    size > MAX_BUFFERED_READ_LEN && decoder.unread().len() <= MAX_BUFFERED_READ_LEN
}

/// Consumes `len` buffered bytes and returns them.
fn take_bytes<'py>(
    py: Python<'py>,
    decoder: &mut BufferedDecoder,
    len: usize,
) -> PyResult<Bound<'py, PyBytes>> {
    new_bytes(py, &decoder.unread()[..len]).inspect(|_| decoder.consume(len))
}

fn not_seekable() -> PyErr {
    UnsupportedOperation::new_err(
        "the underlying file is not seekable, so seek() can only skip ahead",
    )
}
