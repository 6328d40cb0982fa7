//! What an `LZ78File` writes with.

use std::io;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::detach::Exclusive;
use crate::file::File;
use crate::input::Buffer;
use crate::settings::Settings;
use crate::stream::Stream;

/// Encodes into a file object.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Writer {
    file: File,
    stream: Exclusive<Stream<File>>,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(file: Bound<PyAny>, settings: &Settings) -> Self {
        let file = File::new(file);
        Self { stream: Exclusive::new(Stream::new(file.clone(), settings.0.clone())), file }
    }

    fn write(&self, py: Python, data: Buffer) -> PyResult<usize> {
        self.stream.with(py, |stream| stream.write(&data)).map(|()| data.len())
    }

    fn tell(&self, py: Python) -> PyResult<u64> {
        self.stream.with(py, |stream| Ok(stream.len))
    }

    /// Does nothing once it has been finished.
    fn flush(&self, py: Python) -> PyResult<()> {
        self.unless_finished(py, |stream| stream.flush().map(drop))
    }

    /// Does nothing a second time.
    fn finish(&self, py: Python) -> PyResult<()> {
        self.unless_finished(py, |stream| stream.finish().map(drop))
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        self.file.traverse(visit)
    }
}

impl Writer {
    fn unless_finished(
        &self,
        py: Python,
        work: fn(&mut Stream<File>) -> io::Result<()>,
    ) -> PyResult<()> {
        self.stream.with(py, |stream| if stream.is_finished() { Ok(()) } else { work(stream) })
    }
}
