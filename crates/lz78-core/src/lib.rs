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

#[cfg(feature = "std")]
mod access;
mod bits;
mod dictionary;
mod error;
#[cfg(feature = "std")]
mod parallel;
mod stream;

pub use dictionary::trie::{Trie, TrieNode};
pub use dictionary::word_table::WordTable;
pub use error::{Check, Error, Part, Warning};
pub use stream::decoder::{Decoder, decode};
pub use stream::encoder::{Encoder, encode};
pub use stream::format::{Format, Header};
pub use stream::options::{OptionError, Options};
pub use stream::summary::Summary;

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
