//! The course's LZ78: pairs of a known word's code and the symbol that makes it a new word.
//!
//! ```
//! use lz78_bitio::BitReader;
//! use lz78_core::lz78::{EMPTY, NextCode, Pair};
//!
//! let mut bits = BitReader::new(&[0x85, 0x25, 0x96, 0x30, 0x00, 0x00]);
//! let pair = Pair::read(&mut bits, NextCode::new().width());
//! assert_eq!(pair, Some(Pair { code: EMPTY, symbol: b'a' }));
//! ```

mod decoder;
mod encoder;
#[cfg(feature = "std")]
mod epoch;
mod grid;
mod pair;
mod text;

pub(crate) use decoder::Decoder;
pub(crate) use encoder::{Encoder, EpochEnd};
#[cfg(feature = "std")]
pub(crate) use epoch::{EpochDecoder, measure};
pub(crate) use grid::{EPOCH_BYTES, EpochGrid};
pub use pair::{NextCode, Pair};
pub(crate) use text::{EVIDENCE, blanks, is_text};

use crate::code::Code;

/// The magic numbers, the default first.
pub(crate) const MAGICS: [u32; 2] = [0xBAAD_BAAC, 0x8BAD_BEEF];

/// The code that ends a stream.
pub const STOP: Code = 0;
/// The code of the empty word.
pub const EMPTY: Code = 1;
/// The code of the first new word.
pub const START: Code = 2;
/// No word gets this code: the dictionary is emptied instead.
pub const MAX: Code = 65535;
