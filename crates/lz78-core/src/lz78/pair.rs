//! A pair, and the counter that gives its width.

use lz78_bitio::{BitReader, BitWriter};

use super::{MAX, START, STOP};
use crate::code::Code;
use crate::dictionary::Phrase;

/// A known word and the symbol after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    /// The word's code.
    pub code: Code,
    /// The symbol.
    pub symbol: u8,
}

impl Pair {
    /// The last pair of a stream.
    pub(crate) const STOP: Self = Self { code: STOP, symbol: 0 };

    /// Reads a code of `width` bits, at most 16, and a symbol. `None` without moving if they are
    /// not all there.
    #[inline]
    pub fn read(bits: &mut BitReader, width: u32) -> Option<Self> {
        bits.read(width + 8).map(|bits| Self::from_bits(bits, width))
    }

    /// Writes the code, which must fit in `width` bits, at most 16, and then the symbol.
    #[inline]
    pub fn write(self, bits: &mut BitWriter, width: u32) {
        debug_assert!(u64::from(self.code) >> width == 0);
        bits.write(self.to_bits(width), width + 8);
    }

    #[inline]
    pub(crate) fn from_bits(bits: u64, width: u32) -> Self {
        Self { code: (bits & ((1 << width) - 1)) as Code, symbol: (bits >> width) as u8 }
    }

    #[inline]
    pub(super) fn to_bits(self, width: u32) -> u64 {
        u64::from(self.code) | u64::from(self.symbol) << width
    }
}

impl Phrase {
    #[inline]
    pub(super) fn pair(self) -> Pair {
        Pair { code: self.prefix, symbol: self.symbol }
    }
}

/// The code that the next pair's word will get. Each code in that pair must be below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NextCode(Code);

impl NextCode {
    /// At [`START`].
    pub const fn new() -> Self {
        Self(START)
    }

    /// The code.
    #[inline]
    pub const fn get(self) -> Code {
        self.0
    }

    /// How many bits the next pair's code takes.
    #[inline]
    pub const fn width(self) -> u32 {
        (self.0 as u32 | 1).ilog2() + 1
    }

    /// Counts a pair. `true` if it was the last of its epoch, and the dictionary is to be emptied.
    #[inline]
    pub const fn advance(&mut self) -> bool {
        self.advance_by(1)
    }

    /// How many pairs of this epoch still have this width.
    #[inline]
    pub(crate) fn steady(self) -> Code {
        (1 << self.width()).min(u32::from(MAX)) as Code - self.0
    }

    /// Counts up to [`steady`](Self::steady) pairs.
    #[inline]
    pub(crate) const fn advance_by(&mut self, count: Code) -> bool {
        self.0 += count;
        let full = self.0 == MAX;
        if full {
            self.0 = START;
        }
        full
    }
}

impl Default for NextCode {
    fn default() -> Self {
        Self::new()
    }
}
