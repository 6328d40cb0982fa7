//! What an `LZ78File` reads with.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering};

use lz78_core::io::SeekReader;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{PyTraverseError, PyVisit};

use crate::detach::Exclusive;
use crate::error::warn;
use crate::file::File;
use crate::output::Output;
use crate::settings::size_limit;

/// The caller's frame, above those of `RawReader` and `LZ78File`.
const CALLER: i32 = 3;
/// So much is still in the cache when it is copied on.
const MOST_AT_ONCE: usize = 128 << 10;

/// Decodes from a file object.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Reader {
    file: File,
    original: Exclusive<SeekReader<File>>,
    has_warned: AtomicBool,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(file: Bound<PyAny>, max_size: Option<i128>) -> PyResult<Self> {
        let (file, limit) = (File::new(file), size_limit(max_size)?);
        let original = Exclusive::new(SeekReader::lazy(file.clone()).max_size(limit));
        Ok(Self { file, original, has_warned: AtomicBool::new(false) })
    }

    /// Up to `size` bytes, and none only at the end.
    fn read<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let mut room = vec![0; size.min(MOST_AT_ONCE)];
        let len = self.with(py, |original| original.read(&mut room))?;
        Ok(PyBytes::new(py, &room[..len]))
    }

    fn read_all<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut output = Output::default();
        self.with(py, |original| output.read_from(original))?;
        output.into_bytes(py)
    }

    fn seek(&self, py: Python, position: u64) -> PyResult<u64> {
        self.with(py, |original| original.seek(SeekFrom::Start(position)))
    }

    fn seek_to_end(&self, py: Python) -> PyResult<u64> {
        self.with(py, |original| original.seek(SeekFrom::End(0)))
    }

    fn tell(&self, py: Python) -> PyResult<u64> {
        self.original.with(py, Seek::stream_position)
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        self.file.traverse(visit)
    }
}

impl Reader {
    /// Runs `work`, and warns if that is the first to find trailing bytes.
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut SeekReader<File>) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        let (result, warning) =
            self.original.with(py, |original| Ok((work(original)?, original.summary().warning)))?;
        warn(py, warning.filter(|_| !self.has_warned.swap(true, Ordering::Relaxed)), CALLER)?;
        Ok(result)
    }
}
