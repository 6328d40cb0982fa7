//! What a parse yields.

use crate::code::Code;

/// A word that is known, and the symbol that makes it one that is not.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phrase {
    pub(crate) prefix: Code,
    pub(crate) symbol: u8,
}
