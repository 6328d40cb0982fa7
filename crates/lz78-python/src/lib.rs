//! `lz78._native`: `lz78-core` on Python's buffers and file objects.
//!
//! Every codec runs detached from the interpreter. The adapters in `file`, `input` and `output`
//! attach for a moment when it wants more, which is also when Ctrl-C is noticed.

#![forbid(unsafe_code)]

// The levels, lowest first. Each imports only from those before it.

mod error;

mod detach;

mod file;
mod input;

mod output;
mod settings;
mod stream;

mod compressor;
mod decompressor;
mod one_call;
mod reader;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        compressor::Compressor,
        decompressor::Decompressor,
        error::Error,
        one_call::{compress, decompress},
        reader::Reader,
        settings::{Settings, suffixes},
        writer::Writer,
    };
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        crate::detach::is_finalizing(module.py())?;
        module.getattr("Error")?.setattr("offset", module.py().None())?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
