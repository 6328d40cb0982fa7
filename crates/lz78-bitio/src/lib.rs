//! Bit I/O, least significant bit first, and a file header that is the same on every byte order.
//!
//! This is the lowest layer of the `lz78` programs, and can be used alone. It has no dependencies
//! and no `unsafe`.
//!
//! ```
//! use lz78_bitio::{BitSink, BitSource};
//!
//! let mut sink = BitSink::new(Vec::new());
//! sink.write(1, 2)?;
//! sink.write(0x61, 8)?;
//! let bytes = sink.finish()?;
//! assert_eq!(bytes, [0x85, 0x01]);
//!
//! let mut source = BitSource::new(&bytes[..]);
//! assert_eq!((source.read(2)?, source.read(8)?), (Some(1), Some(0x61)));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Which API to use
//!
//! | To work with | Read with | Write with |
//! |---|---|---|
//! | Bits in a file or a pipe | [`BitSource`] | [`BitSink`] |
//! | Bits in a slice, which is faster | [`BitReader`] | [`BitWriter`] |
//! | Bytes, in whole multiples of 4 KiB | [`BlockReader`] | [`BlockWriter`] |
//! | A magic number and a file mode | [`FileHeader::from_bytes`] | [`FileHeader::to_bytes`] |
//!
//! `BitSink` and `BlockWriter` write nothing when they are dropped. Call their `finish` method, or
//! wrap them in [`AutoFinish`].
//!
//! The types that do I/O need the default `std` feature. Without it the crate is `no_std`.

#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "std")]
mod auto_finish;
#[cfg(feature = "std")]
mod block_reader;
#[cfg(feature = "std")]
mod block_size;
#[cfg(feature = "std")]
mod block_writer;
mod header;
mod reader;
#[cfg(feature = "std")]
mod stream;
mod writer;

pub use header::FileHeader;
pub use reader::BitReader;
pub use writer::BitWriter;
#[cfg(feature = "std")]
pub use {
    auto_finish::AutoFinish,
    block_reader::BlockReader,
    block_size::BlockSize,
    block_writer::{BlockWriter, write_some},
    stream::{BitSink, BitSource},
};

/// The unit of I/O, in bytes.
pub const BLOCK: usize = 4096;

/// The most bits that can be read or written in one call. A value can start up to seven bits into a
/// byte, and must still fit in a `u64`.
pub const MAX_WIDTH: u32 = 56;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
