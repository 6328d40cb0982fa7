//! The widths of codes and the padding between them.

use super::CLEAR;
use crate::code::Code;
use crate::error::Error;

const MIN_WIDTH: u32 = 9;
const BLOCK_MODE: u8 = 0x80;
const WIDTH_MASK: u8 = 0x1f;
/// Codes travel in groups of this many.
const GROUP: u32 = 8;

/// Follows a `.Z` stream code by code, for a reader and a writer alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Codes {
    flags: u8,
    width: u32,
    /// The code of the word that starts with the next code's. It stops one past the table's end.
    next: u32,
    /// How many codes the current group has.
    grouped: u32,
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

    fn start(flags: u8) -> Self {
        Self { flags, width: MIN_WIDTH, next: 256 + u32::from(flags & BLOCK_MODE != 0), grouped: 0 }
    }

    /// As it is after a CLEAR.
    pub(super) fn cleared(self) -> Self {
        Self::start(self.flags)
    }

    pub(super) fn flags(&self) -> u8 {
        self.flags
    }

    /// The widest code that the header names. The table holds two to this power of words.
    pub fn max_bits(&self) -> u32 {
        (self.flags & WIDTH_MASK).into()
    }

    /// Whether [`CLEAR`] is special.
    pub fn block_mode(&self) -> bool {
        self.flags & BLOCK_MODE != 0
    }

    /// How many bits the next code takes.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The highest value that the next code may have.
    pub fn limit(&self) -> Code {
        (self.next.min(self.size()) - 1) as Code
    }

    /// The code for the next code's word followed by one more byte, unless the table is full.
    pub fn vacant(&self) -> Option<Code> {
        (self.next < self.size()).then_some(self.next as Code)
    }

    /// Counts `code`, and returns how many bits of padding follow it.
    pub fn advance(&mut self, code: Code) -> u32 {
        if code != CLEAR || !self.block_mode() {
            return self.advance_by(1);
        }
        let padding = (GROUP - 1 - self.grouped) * self.width;
        *self = self.cleared();
        padding
    }

    /// For how many codes, CLEAR aside, the width stays as it is, and so does whether the table is
    /// full.
    pub(super) fn steady(&self) -> Code {
        match self.size().checked_sub(self.next) {
            Some(vacant) => vacant.clamp(1, (1 << self.width) + 1 - self.next) as Code,
            None => Code::MAX,
        }
    }

    /// Counts up to [`steady`](Self::steady) codes other than CLEAR.
    pub(super) fn advance_by(&mut self, count: Code) -> u32 {
        self.grouped = (self.grouped + u32::from(count)) % GROUP;
        self.next = (self.next + u32::from(count)).min(self.size() + 1);
        // A full 9-bit table goes on in 10 bits: an old slip that gzip and compress have kept.
        if self.next <= 1 << self.width || self.width == self.max_bits().max(MIN_WIDTH + 1) {
            return 0;
        }
        let padding = (GROUP - self.grouped) % GROUP * self.width;
        (self.width, self.grouped) = (self.width + 1, 0);
        padding
    }

    fn size(&self) -> u32 {
        1 << self.max_bits()
    }
}
