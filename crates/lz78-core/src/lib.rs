//! Fast codecs in safe Rust for Unix `.Z` and for the LZ78, Huffman and HC formats of UC Santa
//! Cruz's course CSE 13S.
//!
//! ```
//! use lz78_core::{Format, Options, decode, encode};
//!
//! let compressed = encode(b"abababab", &Options::new(Format::Lzw));
//! assert_eq!(compressed, [0x1f, 0x9d, 0x90, 0x61, 0xc4, 0x04, 0x1c, 0x28, 0x06]);
//! assert_eq!(decode(&compressed)?, b"abababab");
//! # Ok::<(), lz78_core::Error>(())
//! ```
//!
//! # Which API to use
//!
//! | You have | To encode | To decode |
//! |---|---|---|
//! | All the data in memory | [`encode`] | [`decode`] |
//! | A `Write` or a `Read` to wrap | [`io::EncodeWriter`] | [`io::DecodeReader`] |
//! | A whole input to copy, on several threads | [`io::encode`] | [`io::decode`] |
//! | Slices as they arrive, and no I/O | [`Encoder`] | [`Decoder`] |
//! | A stream inside other data | | [`io::StreamReader`] |
//! | A need for only part of the original | | [`io::SeekReader`] |
//! | A damaged file | | [`io::salvage`] |
//!
//! [`Options`] chooses the [`Format`] to write. The decoders recognise the format by themselves.
//! A small file can decode to gigabytes, so set a [`max_size`](Decoder::max_size) for input that
//! you do not trust.
//!
//! To build a codec of your own, use [`Trie`], [`WordTable`] and the modules [`lz78`], [`lzw`] and
//! [`huffman`]. `examples/textbook.rs` shows the LZ78 algorithm written with these parts.
//!
//! The [`io`] module needs the default `std` feature. Without that feature the crate is `no_std`,
//! and needs only `alloc`.
//!
//! # Terms
//!
//! - The **original** is the uncompressed data, and a **symbol** is one byte of it.
//! - A **word** is a sequence of symbols in the dictionary, and a [`Code`] is its number.
//! - A **stream** is one header and its compressed data, the **payload**. A file can hold several
//!   streams, one after another.
//! - An **epoch** is the part of an LZ78 stream between two resets of the dictionary. The same
//!   thing in `.Z` is called a **segment**.
//! - A **trailer** is an optional block of checksums after a stream.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// The modules are listed from the lowest level to the highest. Each imports only from the modules
// above it in this list, and never from this file.

mod code;

mod error;

mod buffers;

mod dictionary;

pub mod huffman;
pub mod lz78;
pub mod lzw;

mod stream;

#[cfg(feature = "std")]
mod parallel;

#[cfg(feature = "std")]
mod access;

#[cfg(feature = "std")]
pub mod io;

pub use code::Code;
pub use dictionary::{Trie, TrieNode, WordTable};
pub use error::{Check, Error, Part, Warning};
pub use lz78_bitio::{BitReader, BitWriter};
pub use stream::{
    Decoder, Encoder, Format, Header, OptionError, Options, Progress, Summary, decode, encode,
};

/// Items that the other crates of this project share with this one. They may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::huffman::header::HuffmanHeader;
    #[cfg(feature = "std")]
    pub use crate::parallel::memory::{WORKER_STACK_SIZE, threads_that_fit};
    pub use crate::stream::trailer::TRAILER_MARK;

    /// The most threads that the programs and the Python package start. Each thread takes memory,
    /// so a mistyped number must not start a million.
    pub const MAX_THREADS: usize = 256;
}

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
