//! The extension module `lz78._native`, which runs `lz78-core` on Python's buffers and files.
//!
//! Codecs run with the GIL released. When a codec needs more input or has output to deliver, an
//! adapter takes the GIL for a moment. That is also when Ctrl-C is noticed.

// Each module imports only from the modules above it.

mod interpreter;

mod adapters;

mod streams;

mod api;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::api::{
        compressor::Compressor,
        decompressor::Decompressor,
        formats::{detect_format, suffixes},
        one_shot::{compress, decompress},
        reader::Reader,
        settings::Settings,
        writer::Writer,
    };
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        crate::interpreter::imports::load(module.py())?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
