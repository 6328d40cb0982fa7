//! The widths of codes and the padding between them.

use super::CLEAR;
use crate::{Code, Error};

const MIN_WIDTH: u32 = 9;
const BLOCK_MODE: u8 = 0x80;
const WIDTH_MASK: u8 = 0x1f;

/// Follows a `.Z` stream code by code, for a reader and a writer alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Codes {
    flags: u8,
    width: u32,
    /// The code of the word that starts with the next code's. It stops one past the table's end.
    next: u32,
    /// How many codes have had this width, modulo a multiple of the group of eight.
    count: u8,
}

impl Codes {
    /// Before the first code of a stream whose third byte is `flags`.
    pub fn new(flags: u8) -> Result<Self, Error> {
        match (flags & WIDTH_MASK).into() {
            MIN_WIDTH..=Code::BITS => Ok(Self::start(flags)),
            bits => Err(Error::UnsupportedWidth { bits }),
        }
    }

    pub(super) fn in_block_mode(max_bits: u32) -> Self {
        Self::start(BLOCK_MODE | max_bits as u8)
    }

    #[inline]
    fn start(flags: u8) -> Self {
        Self { flags, width: MIN_WIDTH, next: 256 + u32::from(flags & BLOCK_MODE != 0), count: 0 }
    }

    pub(super) fn flags(&self) -> u8 {
        self.flags
    }

    /// The widest code that the header names. The table holds two to this power of words.
    #[inline]
    pub fn max_bits(&self) -> u32 {
        (self.flags & WIDTH_MASK).into()
    }

    /// Whether [`CLEAR`] is special.
    #[inline]
    pub fn block_mode(&self) -> bool {
        self.flags & BLOCK_MODE != 0
    }

    /// How many bits the next code takes.
    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The highest value that the next code may have.
    #[inline]
    pub fn limit(&self) -> Code {
        (self.next.min(1 << self.max_bits()) - 1) as Code
    }

    /// The code for the next code's word followed by one more byte, unless the table is full.
    #[inline]
    pub fn vacant(&self) -> Option<Code> {
        (self.next < 1 << self.max_bits()).then_some(self.next as Code)
    }

    /// Counts `code`, and returns how many bits of padding follow it.
    #[inline]
    pub fn advance(&mut self, code: Code) -> u32 {
        self.count = self.count.wrapping_add(1);
        self.next += u32::from(self.next <= 1 << self.max_bits());
        let padding = u32::from(self.count.wrapping_neg() % 8) * self.width;
        if code == CLEAR && self.block_mode() {
            *self = Self::start(self.flags);
            padding
        // A full 9-bit table goes on in 10 bits: an old slip that gzip and compress have kept.
        } else if self.next > 1 << self.width && self.width < self.max_bits().max(MIN_WIDTH + 1) {
            (self.width, self.count) = (self.width + 1, 0);
            padding
        } else {
            0
        }
    }
}
