//! Any format as a stream of bytes, with no I/O.

pub(crate) mod decoder;
pub(crate) mod encoder;
pub(crate) mod format;
pub(crate) mod format_encoder;
pub(crate) mod frame;
pub(crate) mod options;
pub(crate) mod summary;
pub(crate) mod trailer;
