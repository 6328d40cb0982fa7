//! What an `LZ78File` reads with.

use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering};

use lz78_core::Warning;
use lz78_core::io::{DecodeReader, SeekReader};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{PyTraverseError, PyVisit};

use crate::detach::{Exclusive, detached};
use crate::error::warn;
use crate::file::File;
use crate::input::PIECE;
use crate::output::Output;
use crate::settings::size_limit;

/// The caller's frame, above those of `RawReader` and `LZ78File`.
const CALLER: i32 = 3;

/// The decoded contents of a file.
struct Original {
    access: Access,
    position: u64,
}

enum Access {
    Random(Box<SeekReader<File>>),
    Serial(Box<DecodeReader<File>>),
}

impl Read for Original {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = match &mut self.access {
            Access::Random(reader) => reader.read(room)?,
            Access::Serial(reader) => reader.read(room)?,
        };
        self.position += len as u64;
        Ok(len)
    }
}

impl Original {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let Access::Random(reader) = &mut self.access else {
            return Err(ErrorKind::NotSeekable.into());
        };
        reader.seek(to).inspect(|&position| self.position = position)
    }

    fn warning(&self) -> Option<Warning> {
        match &self.access {
            Access::Random(reader) => reader.summary().warning,
            Access::Serial(reader) => reader.summary().warning,
        }
    }
}

/// Decodes from a file object.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Reader {
    file: File,
    original: Exclusive<Original>,
    has_warned: AtomicBool,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(file: Bound<PyAny>, seekable: bool, max_size: Option<i128>) -> PyResult<Self> {
        let (py, file, limit) = (file.py(), File::new(file), size_limit(max_size)?);
        let access = if seekable {
            Access::Random(Box::new(detached(py, || SeekReader::new(file.clone()))?.max_size(limit)))
        } else {
            Access::Serial(Box::new(DecodeReader::new(file.clone()).max_size(limit)))
        };
        let original = Exclusive::new(Original { access, position: 0 });
        Ok(Self { file, original, has_warned: AtomicBool::new(false) })
    }

    /// Up to `size` bytes, and none only at the end.
    fn read<'py>(&self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let mut room = vec![0; size.min(PIECE)];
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
        self.original.with(py, |original| Ok(original.position))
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
        work: impl FnOnce(&mut Original) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        let (result, warning) =
            self.original.with(py, |original| Ok((work(original)?, original.warning())))?;
        warn(py, warning.filter(|_| !self.has_warned.swap(true, Ordering::Relaxed)), CALLER)?;
        Ok(result)
    }
}
