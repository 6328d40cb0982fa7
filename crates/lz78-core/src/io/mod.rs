//! The codecs on top of `Read`, `Write` and `Seek`.
//!
//! - [`EncodeWriter`] and [`DecodeReader`] wrap a writer and a reader. Start with these.
//! - [`StreamReader`] decodes one stream that is embedded in other data.
//! - [`SeekReader`] decodes any part of a file, and [`salvage`] recovers a damaged one.
//! - [`encode`], [`decode`] and [`count`] process a whole input on as many threads as they are
//!   given. A small input starts no threads. Only the calling thread reads and writes, and the
//!   caller has to flush the output.
//!
//! # Errors
//!
//! A damaged input gives an [`std::io::Error`] of the kind `InvalidData`, or `UnexpectedEof` if the
//! input is truncated. Its `downcast` method returns the [`Error`](crate::Error) with the details.
//!
//! An error of the underlying reader or writer, such as `WouldBlock`, is passed on. The wrappers
//! neither lose nor repeat a byte after such an error, so the failed call can be tried again.

mod read;
mod write;

pub use crate::access::SeekReader;
pub use crate::access::{Loss, salvage};
pub use crate::parallel::decode;
pub use crate::parallel::{Sizes, count, encode};
pub use lz78_bitio::AutoFinish;
pub use read::{DecodeReader, StreamReader};
pub use write::EncodeWriter;
