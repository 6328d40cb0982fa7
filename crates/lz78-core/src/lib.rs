#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod huffman;
#[cfg(feature = "std")]
pub mod io;
pub mod lz78;
pub mod lzw;

mod bit_buffer;
mod codec;
mod cursor;
mod decoder;
mod encoder;
mod error;
mod format;
mod frame;
mod options;
mod summary;
mod trailer;
mod trie;
mod word_table;
mod words;

pub use decoder::{Decoder, decode};
pub use encoder::{Encoder, encode};
pub use error::{Check, Error, Part, Warning};
pub use format::{Format, Header};
pub use options::{OptionError, Options};
pub use summary::Summary;
pub use trie::{Trie, TrieNode};
pub use word_table::WordTable;

/// The number of a word in an LZ78 or LZW dictionary.
pub type Code = u16;

/// What one call to an [`Encoder`] or a [`Decoder`] did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes taken from the front of the input.
    pub consumed: usize,
    /// Bytes put at the front of the output. What lies after them may have been overwritten.
    pub produced: usize,
    /// All the output has been produced.
    pub done: bool,
}

/// A table of zeros on the heap. Its pages cost nothing until they are touched.
fn zeroed<T: Copy + Default, const N: usize>() -> alloc::boxed::Box<[T; N]> {
    alloc::vec![T::default(); N].try_into().unwrap_or_else(|_| unreachable!("the length is N"))
}
