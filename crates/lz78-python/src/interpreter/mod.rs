//! Working with the interpreter: calls into Python, exceptions, the GIL and per-object locks.

pub(crate) mod call;
pub(crate) mod error;
pub(crate) mod gil;
pub(crate) mod imports;
pub(crate) mod lock;
