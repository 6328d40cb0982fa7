//! The course's LZ78 format.
//!
//! After the header, a stream is a sequence of [`Pair`]s. A pair holds the code of a word that is
//! already in the dictionary, and one symbol. It stands for that word followed by the symbol, and
//! that longer word gets the [`NextCode`]. When the codes run out, the dictionary is reset and a
//! new *epoch* begins. A pair with the code [`STOP`] ends the stream.
//!
//! ```
//! use lz78_core::BitReader;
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
mod layout;
mod pair;
mod text;
mod words;

pub(crate) use decoder::Lz78Decoder;
pub(crate) use encoder::{EpochEnd, Lz78Encoder};
#[cfg(feature = "std")]
pub(crate) use epoch::{EpochDecoder, measure_epoch};
pub(crate) use layout::{EPOCH_BYTES, EpochLayout};
pub use pair::{NextCode, Pair};
pub(crate) use text::{TEXT_SNIFF_LEN, is_text, leading_whitespace_len};
pub(crate) use words::Lz78Words;

use crate::code::Code;

/// The magic numbers, with the default first.
pub(crate) const MAGICS: [u32; 2] = [0xBAAD_BAAC, 0x8BAD_BEEF];

/// The code that ends a stream.
pub const STOP: Code = 0;
/// The code of the empty word.
pub const EMPTY: Code = 1;
/// The code of the first word that is added to the dictionary.
pub const START: Code = 2;
/// When the next code would be this one, the dictionary is reset instead.
pub const MAX: Code = 65535;
