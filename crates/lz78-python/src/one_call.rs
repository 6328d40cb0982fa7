//! `compress` and `decompress`.

use lz78_core::{Decoder, io};
use pyo3::prelude::*;

use crate::detach::detached;
use crate::error::warn;
use crate::input::Buffer;
use crate::output::Output;
use crate::settings::{Settings, size_limit, thread_count};

/// Compress `data`, which is bytes or any other buffer.
///
/// `format` is a name that `encode --format` takes, such as "lz78", "huffman" or "z".
/// `checksum` appends a trailer by which damage is noticed; .Z cannot have one.
/// `bits` is the widest code of .Z, from 10 to 16.
/// `threads` is how many may work, or 0 for one on each core. More than one makes
/// LZ78 and .Z a little larger.
#[pyfunction]
#[pyo3(signature = (data, format = "lz78", *, checksum = false, bits = 16, threads = 1))]
pub(crate) fn compress<'py>(
    py: Python<'py>,
    data: Buffer,
    format: &str,
    checksum: bool,
    bits: i64,
    threads: i64,
) -> PyResult<Bound<'py, PyAny>> {
    let Settings(mut options) = Settings::new(format, checksum, bits)?;
    let (threads, mut output) = (thread_count(threads)?, Output::default());
    detached(py, || {
        options.format().check_size(data.len() as u64)?;
        if options.format().is_huffman() {
            options = options.histogram(io::count(data.reader(), threads)?);
        }
        io::encode(data.reader(), &mut output, &options, threads)
    })?;
    output.into_bytes(py)
}

/// Decompress `data`, which is a whole file in any format, as bytes or any other buffer.
///
/// Raises Error for damage, and rather than give more than `max_size` bytes.
/// Warns of trailing bytes, which may mean that data is missing.
/// `threads` is how many may work, or 0 for one on each core.
#[pyfunction]
#[pyo3(signature = (data, *, max_size = None, threads = 1))]
pub(crate) fn decompress(
    py: Python<'_>,
    data: Buffer,
    max_size: Option<i128>,
    threads: i64,
) -> PyResult<Bound<'_, PyAny>> {
    let decoder = Decoder::new().max_size(size_limit(max_size)?);
    let (threads, mut output) = (thread_count(threads)?, Output::default());
    let summary = detached(py, || io::decode(data.reader(), &mut output, decoder, threads))?;
    warn(py, summary.warning, 1)?;
    output.into_bytes(py)
}
