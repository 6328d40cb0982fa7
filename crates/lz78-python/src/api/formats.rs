//! Tells the Python modules which formats exist and how to recognize them.

use lz78_core::{Format, Header};
use pyo3::prelude::*;

/// Return the name and the file suffix of each format. The default format comes first.
#[pyfunction]
pub(crate) fn suffixes() -> Vec<(&'static str, &'static str)> {
    Format::ALL.iter().map(|format| (format.name(), format.suffix())).collect()
}

/// Return the name of the format, given the first bytes of a file, or None if it is unknown.
#[pyfunction]
pub(crate) fn detect_format(head: &[u8]) -> Option<&'static str> {
    Header::parse(head).ok().map(|header| header.format.name())
}
