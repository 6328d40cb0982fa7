//! The `Writer` class, which implements the writing methods of `LZ78File`.

use std::io;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::settings::Settings;
use crate::adapters::file::PyFile;
use crate::adapters::input::InputBuffer;
use crate::adapters::sink::Sink;
use crate::interpreter::gil::without_gil;
use crate::interpreter::lock::ObjectLock;
use crate::streams::encoder::StreamEncoder;

/// Compresses into a file object.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Writer {
    file: PyFile,
    state: ObjectLock<WriterState>,
}

struct WriterState {
    encoder: StreamEncoder<Sink>,
    /// The sink after the encoder has finished. It may still have output queued.
    finished_sink: Option<Sink>,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(file: Bound<PyAny>, is_raw: bool, settings: &Settings) -> PyResult<Self> {
        let file = PyFile::new(file);
        let sink = Sink::new(file.clone(), is_raw);
        let encoder = StreamEncoder::new(sink, settings.options.clone(), settings.threads)?;
        Ok(Self { file, state: ObjectLock::new(WriterState { encoder, finished_sink: None }) })
    }

    /// Compress all of `data`. If this raises a retryable error, none of `data` was taken.
    fn write(&self, py: Python, data: InputBuffer) -> PyResult<usize> {
        self.run(py, |state| {
            state.encoder.output()?.resume()?;
            state.encoder.write(&data)?;
            Ok(data.len())
        })
    }

    /// Compress all of `data` even if the file is blocked, by queueing the output.
    fn write_or_queue(&self, py: Python, data: InputBuffer) -> PyResult<()> {
        self.run(py, |state| state.encoder.write(&data))
    }

    fn tell(&self, py: Python) -> PyResult<u64> {
        self.state.with(py, |state| Ok(state.encoder.input_len()))
    }

    /// Write the compressed bytes that are ready. Does nothing after finish().
    fn flush(&self, py: Python) -> PyResult<()> {
        self.run(py, |state| {
            if state.finished_sink.is_none() {
                state.encoder.flush()?;
                state.encoder.output()?.resume()?;
            }
            Ok(())
        })
    }

    /// End the stream. After a retryable error, call this again to write the rest.
    fn finish(&self, py: Python) -> PyResult<()> {
        self.run(py, |state| {
            let sink = state.finished_sink.take().map_or_else(|| state.encoder.finish(), Ok)?;
            state.finished_sink.insert(sink).resume()
        })
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        self.file.traverse(visit)
    }
}

impl Writer {
    /// Locks the state, and runs `work` without the GIL.
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut WriterState) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        self.state.with(py, |state| without_gil(py, || work(state)))
    }
}
