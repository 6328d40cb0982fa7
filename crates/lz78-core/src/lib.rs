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
pub use stream::{
    Decoder, Encoder, Format, Header, OptionError, Options, Progress, Summary, decode, encode,
};
