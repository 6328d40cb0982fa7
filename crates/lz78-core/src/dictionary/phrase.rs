//! The unit into which LZ78 and LZW split their input.

use core::fmt;

use crate::code::Code;

/// A dictionary code and the byte that follows it. Together they define a new word.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phrase {
    pub(crate) prefix: Code,
    pub(crate) symbol: u8,
}

impl fmt::Debug for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "({}, '{}')", self.prefix, self.symbol.escape_ascii())
    }
}
