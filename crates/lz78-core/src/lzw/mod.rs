//! Unix `compress`: LZW codes that grow from 9 bits to at most 16.
//!
//! ```
//! use lz78_bitio::BitReader;
//! use lz78_core::lzw::Codes;
//!
//! let file = [0x1f, 0x9d, 0x90, 0x61, 0xc4, 0x04, 0x1c, 0x28, 0x06];
//! let (mut codes, mut bits) = (Codes::new(file[2])?, BitReader::new(&file[3..]));
//! let mut found = Vec::new();
//! while let Some(code) = bits.read(codes.width()) {
//!     found.push(code);
//!     bits.skip(codes.advance(code as u16).into());
//! }
//! assert_eq!(found, [97, 98, 257, 259, 98]);
//! # Ok::<(), lz78_core::Error>(())
//! ```

mod clear_policy;
mod codes;
mod decoder;
mod encoder;
#[cfg(feature = "std")]
mod jump;
mod walk;

pub use codes::Codes;
pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
#[cfg(feature = "std")]
pub(crate) use jump::{Counter, HEAD, Scanner};
#[cfg(feature = "std")]
pub(crate) use walk::{Halt, Place};

use crate::code::Code;

/// In block mode, the code that empties the dictionary.
pub const CLEAR: Code = 256;

/// The magic number, which is stored in two bytes.
pub(crate) const MAGIC: u32 = 0x9D1F;

/// The header's size: the magic number and a byte of flags.
pub(crate) const HEADER: usize = 3;
