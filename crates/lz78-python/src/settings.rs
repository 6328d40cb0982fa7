//! Python's arguments, as the core's options.

use std::num::NonZeroUsize;
use std::thread::available_parallelism;

use lz78_core::{Format, Header, OptionError, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The default of `bits`, which formats without a choice of width accept too.
const BITS: i64 = 16;
/// Each thread takes memory, so a slip of the finger must not start a million.
const MOST_THREADS: NonZeroUsize = NonZeroUsize::new(256).unwrap();

/// The suffix of each format by its name, the default format first.
#[pyfunction]
pub(crate) fn suffixes() -> Vec<(&'static str, &'static str)> {
    Format::ALL.iter().map(|format| (format.name(), format.suffix())).collect()
}

/// Options that have been checked, so that no file is opened for ones that are wrong.
#[pyclass(frozen, module = "lz78._native")]
pub(crate) struct Settings(pub(crate) Options);

#[pymethods]
impl Settings {
    #[new]
    pub(crate) fn new(format: &str, checksum: bool, bits: i64) -> PyResult<Self> {
        let format = Format::from_name(format).ok_or_else(|| {
            let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
            PyValueError::new_err(format!("format must be one of {names:?}, not {format:?}"))
        })?;
        let refused = |error: OptionError| PyValueError::new_err(error.to_string());
        let mut options = Options::new(format);
        if bits != BITS {
            options = options.max_bits(natural("bits", bits)?).map_err(refused)?;
        }
        if checksum {
            options = options.checksum().map_err(refused)?;
        }
        Ok(Self(options))
    }

    /// Fails unless such a stream can be appended to a file with this `start`.
    fn check_append(&self, start: &[u8]) -> PyResult<()> {
        let existing = Header::parse(start).ok().map(|header| header.format);
        if [existing, Some(self.0.format())].contains(&Some(Format::Lzw)) {
            return Err(PyValueError::new_err("cannot append, as .Z streams cannot be joined"));
        }
        Ok(())
    }
}

pub(crate) fn size_limit(max_size: Option<i128>) -> PyResult<u64> {
    max_size.map_or(Ok(u64::MAX), |bytes| natural("max_size", bytes.min(u64::MAX.into())))
}

/// Zero stands for one on each core.
pub(crate) fn thread_count(threads: i64) -> PyResult<NonZeroUsize> {
    let cores = || available_parallelism().unwrap_or(NonZeroUsize::MIN);
    Ok(NonZeroUsize::new(natural("threads", threads)?).unwrap_or_else(cores).min(MOST_THREADS))
}

fn natural<T: TryFrom<i128>>(name: &str, value: impl Into<i128>) -> PyResult<T> {
    let value = value.into();
    T::try_from(value).map_err(|_| PyValueError::new_err(format!("{name} cannot be {value}")))
}
