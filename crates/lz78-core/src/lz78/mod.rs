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
pub(crate) mod epoch;
mod pair;
mod text;

pub(crate) use decoder::Decoder;
pub(crate) use encoder::{Encoder, EpochEnd};
pub use pair::{NextCode, Pair};
pub(crate) use text::{EVIDENCE, blanks, is_text};

use crate::Code;

/// The code that ends a stream.
pub const STOP: Code = 0;
/// The code of the empty word.
pub const EMPTY: Code = 1;
/// The code of the first new word.
pub const START: Code = 2;
/// No word gets this code: the dictionary is emptied instead.
pub const MAX: Code = 65535;

/// The size of an epoch, the pairs from one empty dictionary to the next.
/// It is a whole number of bytes, so each epoch has a fixed offset and decodes alone.
pub(crate) const EPOCH_BYTES: usize = 188_411;

/// The first offset from `offset` on at which a stream that begins at `start` has an epoch.
#[cfg(feature = "std")]
pub(crate) fn epoch_from(start: u64, offset: u64) -> u64 {
    let payload = start + lz78_bitio::FileHeader::SIZE as u64;
    payload + offset.saturating_sub(payload).next_multiple_of(EPOCH_BYTES as u64)
}
