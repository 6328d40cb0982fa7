//! The codecs on `Read`, `Write` and `Seek`.
//!
//! Damage is an [`std::io::Error`] of the kind `InvalidData`, or `UnexpectedEof` for
//! truncation, that holds an [`Error`](crate::Error).
//!
//! [`count`], [`encode`] and [`decode`] run a whole input on as many threads as they are given.
//! Small inputs start none. Only the calling thread reads and writes, and it is left to the caller
//! to flush.

mod read;
mod write;

pub use crate::access::SeekReader;
pub use crate::access::{Loss, salvage};
pub use crate::parallel::decode;
pub use crate::parallel::{Sizes, count, encode};
pub use lz78_bitio::AutoFinish;
pub use read::{DecodeReader, StreamReader};
pub use write::EncodeWriter;
