//! The size of the blocks in which I/O is done.

use crate::BLOCK;

/// How many bytes one `read` or `write` asks for: a multiple of [`BLOCK`], 128 KiB by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockSize(usize);

impl BlockSize {
    /// Returns `None` unless `bytes` is a positive multiple of [`BLOCK`].
    pub const fn new(bytes: usize) -> Option<Self> {
        if bytes > 0 && bytes.is_multiple_of(BLOCK) { Some(Self(bytes)) } else { None }
    }

    /// The size in bytes.
    pub const fn get(self) -> usize {
        self.0
    }
}

impl Default for BlockSize {
    fn default() -> Self {
        Self(32 * BLOCK)
    }
}
