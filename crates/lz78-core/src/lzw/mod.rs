//! The `.Z` format of Unix `compress`, which uses LZW.
//!
//! LZW is LZ78 without the symbols. The dictionary starts with all 256 single bytes, and the stream
//! holds only codes. Each code after the first also defines a new word: the previous code's word
//! followed by the first byte of this code's word.
//!
//! Codes grow from 9 bits to a maximum that the header states. A full table stays as it is until
//! the encoder writes [`CLEAR`]. The codes from the header or from a CLEAR up to the next CLEAR are
//! called a *segment*.
//!
//! ```
//! use lz78_core::BitReader;
//! use lz78_core::lzw::Codes;
//!
//! let file = [0x1f, 0x9d, 0x90, 0x61, 0xc4, 0x04, 0x1c, 0x28, 0x06];
//! let (mut codes, mut bits) = (Codes::new(file[2])?, BitReader::new(&file[3..]));
//! let mut found = Vec::new();
//! while let Some(code) = bits.read(codes.width()) {
//!     found.push(code);
//!     let padding = codes.advance(code as u16);
//!     bits.skip(padding.into());
//! }
//! assert_eq!(found, [97, 98, 257, 259, 98]);
//! # Ok::<(), lz78_core::Error>(())
//! ```

mod clear_policy;
mod codes;
mod decoder;
mod encoder;
mod reader;
#[cfg(feature = "std")]
mod seek;
mod words;

pub use codes::Codes;
pub(crate) use decoder::LzwDecoder;
pub(crate) use encoder::LzwEncoder;
#[cfg(feature = "std")]
pub(crate) use reader::{LzwPosition, StopReason};
#[cfg(feature = "std")]
pub(crate) use seek::{ClearScanner, LengthCounter};

use crate::code::Code;

/// In block mode, the code that resets the dictionary.
pub const CLEAR: Code = 256;

/// The magic number, which is stored in two bytes.
pub(crate) const MAGIC: u32 = 0x9D1F;

/// The length of the header, which is the magic number and one byte of flags.
pub(crate) const HEADER_LEN: usize = 3;
