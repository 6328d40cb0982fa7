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
        reader::Reader,
        writer::Writer,
        error::Error,
        one_call::{compress, decompress},
        settings::{Settings, suffixes},
    };
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.getattr("Error")?.setattr("offset", module.py().None())?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
