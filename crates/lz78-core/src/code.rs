//! The number of a word.

/// The number of a word in an LZ78 or LZW dictionary.
pub type Code = u16;

/// How many codes there are.
pub(crate) const CODES: usize = 1 << Code::BITS;
