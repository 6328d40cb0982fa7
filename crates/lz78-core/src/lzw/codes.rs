//! The width of each `.Z` code, and the padding between codes.
//!
//! `compress` writes codes in groups of eight, so that a group is a whole number of bytes. When the
//! width changes, and after a CLEAR, the rest of the current group is padding.

use super::CLEAR;
use crate::code::Code;
use crate::error::Error;

const MIN_WIDTH: u32 = 9;
/// The header's flags are `block_mode << 7 | max_bits`.
const BLOCK_MODE_FLAG: u8 = 0x80;
const MAX_BITS_MASK: u8 = 0x1f;
const CODES_PER_GROUP: u32 = 8;

/// Tracks the code width and the table size along a `.Z` stream, for both reading and writing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Codes {
    flags: u8,
    width: u32,
    /// The code that the next new word gets. When the table is full this goes one past the table's
    /// size and stays there, because a reader defines each word one code later than a writer.
    next_code: u32,
    /// How many codes the current group has so far.
    codes_in_group: u32,
}

impl Codes {
    /// The state before the first code of a stream whose third byte is `flags`.
    pub fn new(flags: u8) -> Result<Self, Error> {
        match (flags & MAX_BITS_MASK).into() {
            MIN_WIDTH..=Code::BITS => Ok(Self::from_flags(flags)),
            bits => Err(Error::UnsupportedWidth { bits }),
        }
    }

    pub(super) fn in_block_mode(max_bits: u32) -> Self {
        Self::from_flags(BLOCK_MODE_FLAG | max_bits as u8)
    }

    fn from_flags(flags: u8) -> Self {
        let next_code = 256 + u32::from(flags & BLOCK_MODE_FLAG != 0);
        Self { flags, width: MIN_WIDTH, next_code, codes_in_group: 0 }
    }

    /// The state at the start of a segment of the same stream.
    pub(super) fn cleared(self) -> Self {
        Self::from_flags(self.flags)
    }

    pub(super) fn flags(&self) -> u8 {
        self.flags
    }

    /// The maximum code width that the header states. The table holds `1 << max_bits` words.
    pub fn max_bits(&self) -> u32 {
        (self.flags & MAX_BITS_MASK).into()
    }

    /// Whether code 256 means [`CLEAR`]. If not, it is an ordinary code.
    pub fn block_mode(&self) -> bool {
        self.flags & BLOCK_MODE_FLAG != 0
    }

    /// How many bits the next code takes.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The highest value that the next code may have.
    pub fn limit(&self) -> Code {
        (self.next_code.min(self.table_size()) - 1) as Code
    }

    /// The code for the new word that an encoder adds when it writes the next code, or `None` if
    /// the table is full.
    pub fn vacant(&self) -> Option<Code> {
        (self.next_code < self.table_size()).then_some(self.next_code as Code)
    }

    /// Counts `code`, and returns how many bits of padding follow it.
    pub fn advance(&mut self, code: Code) -> u32 {
        if code != CLEAR || !self.block_mode() {
            return self.advance_by(1);
        }
        let padding = (CODES_PER_GROUP - 1 - self.codes_in_group) * self.width;
        *self = self.cleared();
        padding
    }

    /// How many more codes there are before the width changes or the table becomes full, unless a
    /// CLEAR comes first.
    pub(super) fn codes_left_at_width(&self) -> Code {
        match self.table_size().checked_sub(self.next_code) {
            Some(vacant) => vacant.clamp(1, (1 << self.width) + 1 - self.next_code) as Code,
            None => Code::MAX,
        }
    }

    /// Like [`advance`](Self::advance), for up to
    /// [`codes_left_at_width`](Self::codes_left_at_width) codes, none of which is CLEAR.
    pub(super) fn advance_by(&mut self, count: Code) -> u32 {
        self.codes_in_group = (self.codes_in_group + u32::from(count)) % CODES_PER_GROUP;
        self.next_code = (self.next_code + u32::from(count)).min(self.table_size() + 1);
        // With a maximum of 9 bits, gzip and compress switch to 10 bits when the table is full.
        // That is an old bug, but files depend on it.
        let max_width = self.max_bits().max(MIN_WIDTH + 1);
        if self.next_code <= 1 << self.width || self.width == max_width {
            return 0;
        }
        let padding = (CODES_PER_GROUP - self.codes_in_group) % CODES_PER_GROUP * self.width;
        self.width += 1;
        self.codes_in_group = 0;
        padding
    }

    fn table_size(&self) -> u32 {
        1 << self.max_bits()
    }
}
