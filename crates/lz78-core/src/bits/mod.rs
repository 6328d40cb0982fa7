//! The buffers that codecs read from and write to.

pub(crate) mod buffer;
pub(crate) mod cursor;
