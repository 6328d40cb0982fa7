//! Validates the arguments of Python calls, and converts them to the types of `lz78-core`.

use std::num::NonZeroUsize;
use std::thread::available_parallelism;

use lz78_core::internal::MAX_THREADS;
use lz78_core::{Format, OptionError, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The default of `bits`. Formats without a choice of code width accept this value too.
const DEFAULT_BITS: i64 = 16;

/// Validated compression arguments.
///
/// LZ78File creates this before it opens a path, so that a bad argument cannot truncate a file.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Settings {
    pub(crate) options: Options,
    pub(crate) threads: NonZeroUsize,
}

#[pymethods]
impl Settings {
    #[new]
    pub(crate) fn new(format: &str, checksum: bool, bits: i64, threads: i64) -> PyResult<Self> {
        let format = Format::from_name(format).ok_or_else(|| {
            let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
            PyValueError::new_err(format!("format must be one of {names:?}, not {format:?}"))
        })?;
        let value_error = |error: OptionError| PyValueError::new_err(error.to_string());
        let mut options = Options::new(format);
        if bits != DEFAULT_BITS {
            options = options.max_bits(to_unsigned("bits", bits)?).map_err(value_error)?;
        }
        if checksum {
            options = options.checksum().map_err(value_error)?;
        }
        Ok(Self { options, threads: thread_count(threads)? })
    }
}

/// Converts the `max_size` argument. `None` means no limit.
pub(crate) fn size_limit(max_size: Option<i128>) -> PyResult<u64> {
    max_size.map_or(Ok(u64::MAX), |bytes| to_unsigned("max_size", bytes.min(u64::MAX.into())))
}

/// Converts the `threads` argument. Zero means one thread per core.
pub(crate) fn thread_count(threads: i64) -> PyResult<NonZeroUsize> {
    let count = match to_unsigned("threads", threads)? {
        0 => available_parallelism().map_or(1, NonZeroUsize::get),
        count => count,
    };
    Ok(NonZeroUsize::new(count.min(MAX_THREADS)).unwrap_or(NonZeroUsize::MIN))
}

/// Converts the argument called `name`, or raises `ValueError` if it is out of range.
fn to_unsigned<T: TryFrom<i128>>(name: &str, value: impl Into<i128>) -> PyResult<T> {
    let value = value.into();
    T::try_from(value).map_err(|_| PyValueError::new_err(format!("{name} cannot be {value}")))
}
