#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// The levels, lowest first. Each imports only from those before it, and never from this file.

mod code;

mod error;

mod bits;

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

/// What the other crates of this project share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::huffman::header::HuffmanHeader;
    #[cfg(feature = "std")]
    pub use crate::parallel::memory::{WORKER_STACK_SIZE, threads_that_fit};
    pub use crate::stream::trailer::MARK as TRAILER_MARK;

    /// The most threads that the programs and the Python package start. Each thread takes memory,
    /// so a mistyped number must not start a million.
    pub const MAX_THREADS: usize = 256;
}
