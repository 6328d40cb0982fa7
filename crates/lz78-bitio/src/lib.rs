#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "std")]
mod auto_finish;
#[cfg(feature = "std")]
mod block;
mod header;
mod reader;
#[cfg(feature = "std")]
mod stream;
mod writer;

#[cfg(feature = "std")]
pub use auto_finish::AutoFinish;
#[cfg(feature = "std")]
pub use block::{BlockReader, BlockSize, BlockWriter, write_some};
pub use header::FileHeader;
pub use reader::BitReader;
#[cfg(feature = "std")]
pub use stream::{BitSink, BitSource};
pub use writer::BitWriter;

/// The unit of I/O, in bytes.
pub const BLOCK: usize = 4096;

/// The widest value read or written at once: with the bits before it in its first byte, it fits a
/// `u64`.
pub const MAX_WIDTH: u32 = 56;
