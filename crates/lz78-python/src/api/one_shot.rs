//! `compress` and `decompress`, which process a whole buffer in one call.

use lz78_core::{Decoder, io};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use super::settings::{Settings, size_limit, thread_count};
use crate::adapters::input::InputBuffer;
use crate::adapters::output::BytesBuilder;
use crate::interpreter::error::warn;
use crate::interpreter::gil::{catch_panic, without_gil};

/// Compress `data`, which is bytes or any other buffer, such as an mmap or a NumPy array.
///
/// The result is what the encode program writes for a file of mode 0644.
///
/// `format` is "lz78", "huffman", "hc" or "z".
/// `checksum` appends a trailer that lets readers detect damage. .Z cannot have one.
/// `bits` is the maximum code width of .Z, from 10 to 16.
/// `threads` is the number of threads to use, or 0 for one per core. With more than one,
/// LZ78 and .Z output is slightly larger.
#[pyfunction]
#[pyo3(signature = (data, format = "lz78", *, checksum = false, bits = 16, threads = 1))]
pub(crate) fn compress<'py>(
    py: Python<'py>,
    data: InputBuffer,
    format: &str,
    checksum: bool,
    bits: i64,
    threads: i64,
) -> PyResult<Bound<'py, PyBytes>> {
    let Settings { mut options, threads } = Settings::new(format, checksum, bits, threads)?;
    catch_panic(|| {
        let mut output = BytesBuilder::default();
        without_gil(py, || {
            options.format().check_size(data.len() as u64)?;
            if options.format().is_huffman() {
                options = options.histogram(io::count(data.reader(), threads)?);
            }
            io::encode(data.reader(), &mut output, &options, threads)
        })?;
        output.into_bytes(py)
    })
}

/// Decompress `data`, which is a whole file in any format, as bytes or any other buffer.
///
/// Raises Error if the data is damaged, or if the result would exceed `max_size` bytes.
/// Trailing bytes cause a UserWarning, because they can mean that data is missing.
/// `threads` is the number of threads to use, or 0 for one per core.
#[pyfunction]
#[pyo3(signature = (data, *, max_size = None, threads = 1))]
pub(crate) fn decompress(
    py: Python<'_>,
    data: InputBuffer,
    max_size: Option<i128>,
    threads: i64,
) -> PyResult<Bound<'_, PyBytes>> {
    let decoder = Decoder::new().max_size(size_limit(max_size)?);
    let threads = thread_count(threads)?;
    catch_panic(|| {
        let mut output = BytesBuilder::default();
        let summary = without_gil(py, || io::decode(data.reader(), &mut output, decoder, threads))?;
        if let Some(warning) = summary.warning {
            warn(py, warning, None, 1)?;
        }
        output.into_bytes(py)
    })
}
