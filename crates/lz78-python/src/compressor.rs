//! `Compressor`.

use std::mem;

use pyo3::prelude::*;

use crate::detach::Exclusive;
use crate::input::Buffer;
use crate::output::Output;
use crate::settings::Settings;
use crate::stream::Stream;

/// Compresses data that comes in parts. The arguments are those of compress().
///
/// Huffman needs two passes, so all of its output comes from flush(). Until then the data
/// waits in memory, or in a temporary file once it passes 4 MiB.
#[pyclass(frozen, module = "lz78")]
pub(crate) struct Compressor(Exclusive<Stream<Output>>);

#[pymethods]
impl Compressor {
    #[new]
    #[pyo3(signature = (format = "lz78", *, checksum = false, bits = 16))]
    fn new(format: &str, checksum: bool, bits: i64) -> PyResult<Self> {
        let Settings(options) = Settings::new(format, checksum, bits)?;
        Ok(Self(Exclusive::new(Stream::new(Output::default(), options))))
    }

    /// Take the next part of the data, and return the output that is ready, if any.
    fn compress<'py>(&self, py: Python<'py>, data: Buffer) -> PyResult<Bound<'py, PyAny>> {
        let ready = self.0.with(py, |stream| {
            stream.write(&data)?;
            stream.flush().map(mem::take)
        });
        ready?.into_bytes(py)
    }

    /// End the stream, and return the rest of the output. No call may follow.
    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.0.with(py, Stream::finish)?.into_bytes(py)
    }
}
