//! The `Compressor` class, for data that arrives in chunks.

use std::mem;

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::settings::Settings;
use crate::adapters::input::InputBuffer;
use crate::adapters::output::BytesBuilder;
use crate::interpreter::gil::without_gil;
use crate::interpreter::lock::ObjectLock;
use crate::streams::encoder::StreamEncoder;

/// Compresses data incrementally. The arguments are the same as for compress().
///
/// Huffman and HC need two passes, so flush() returns all of their output. Until then the
/// input is kept in memory, or in a temporary file once it exceeds 4 MiB.
#[pyclass(frozen, module = "lz78")]
pub(crate) struct Compressor(ObjectLock<StreamEncoder<BytesBuilder>>);

#[pymethods]
impl Compressor {
    #[new]
    #[pyo3(signature = (format = "lz78", *, checksum = false, bits = 16))]
    fn new(format: &str, checksum: bool, bits: i64) -> PyResult<Self> {
        let Settings { options, threads } = Settings::new(format, checksum, bits, 1)?;
        Ok(Self(ObjectLock::new(StreamEncoder::new(BytesBuilder::default(), options, threads)?)))
    }

    /// Compress the next chunk of data, and return the output that is ready. It may be empty.
    fn compress<'py>(&self, py: Python<'py>, data: InputBuffer) -> PyResult<Bound<'py, PyBytes>> {
        self.0.with(py, |encoder| {
            let output = without_gil(py, || {
                encoder.write(&data)?;
                encoder.flush()?;
                encoder.output().map(mem::take)
            })?;
            output.into_bytes(py)
        })
    }

    /// End the stream, and return the remaining output. The object cannot be used afterwards.
    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.0.with(py, |encoder| without_gil(py, || encoder.finish())?.into_bytes(py))
    }
}
