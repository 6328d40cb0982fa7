//! The type that numbers the words of a dictionary.

/// The number of a word in an LZ78 or LZW dictionary.
pub type Code = u16;

/// How many different codes there are: 65,536.
pub(crate) const CODE_COUNT: usize = 1 << Code::BITS;
