//! The state of a stream that is compressed or decompressed over many calls from Python.

mod background;
mod parallel_decoder;
mod parallel_encoder;

pub(crate) mod decoder;
pub(crate) mod encoder;

pub(crate) mod buffered;
