//! Python's file objects and buffers, adapted to Rust's `Read`, `Write` and `Seek`.

pub(crate) mod file;
pub(crate) mod input;
pub(crate) mod output;
pub(crate) mod sink;
