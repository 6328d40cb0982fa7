//! An LZ78 pair, and the counter that determines how many bits a pair takes.

use lz78_bitio::{BitReader, BitWriter};

use super::{MAX, START};
use crate::code::Code;
use crate::dictionary::Phrase;

/// The code of a word in the dictionary, and the symbol that follows that word.
///
/// It is stored as `symbol << width | code`, least significant bit first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    /// The word's code.
    pub code: Code,
    /// The byte after the word.
    pub symbol: u8,
}

impl Pair {
    /// Reads a code of `width` bits, which must be at most 16, and then a symbol. Returns `None`,
    /// and consumes nothing, if too few bits are left.
    #[inline]
    pub fn read(bits: &mut BitReader, width: u32) -> Option<Self> {
        bits.read(width + 8).map(|bits| Self::from_bits(bits, width))
    }

    /// Writes the code in `width` bits, which must be at most 16, and then the symbol. The code
    /// must fit in that width.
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
    pub(super) fn to_phrase(self) -> Phrase {
        Phrase { prefix: self.code, symbol: self.symbol }
    }

    #[inline]
    pub(super) fn to_bits(self, width: u32) -> u64 {
        u64::from(self.code) | u64::from(self.symbol) << width
    }
}

impl Phrase {
    #[inline]
    pub(super) fn to_pair(self) -> Pair {
        Pair { code: self.prefix, symbol: self.symbol }
    }
}

/// The code that the next new word will get.
///
/// The encoder and the decoder both keep this counter, so they agree on the width of each pair
/// without the file having to store it. A valid pair's code is always below the counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NextCode(Code);

impl NextCode {
    /// The counter at the start of an epoch, where its value is [`START`].
    pub const fn new() -> Self {
        Self(START)
    }

    /// The counter's value.
    #[inline]
    pub const fn get(self) -> Code {
        self.0
    }

    /// How many bits the next pair's code takes: the number of bits in the counter's value.
    #[inline]
    pub const fn width(self) -> u32 {
        // The value is never 0. `| 1` tells the compiler so, and does not change the result.
        (self.0 as u32 | 1).ilog2() + 1
    }

    /// Counts one pair. Returns `true` if that pair ended an epoch. The counter is then back at
    /// [`START`], and the caller must reset its dictionary.
    #[inline]
    pub const fn advance(&mut self) -> bool {
        self.advance_by(1)
    }

    /// How many more pairs there are before the width changes or the epoch ends.
    #[inline]
    pub(crate) fn pairs_left_at_width(self) -> Code {
        (1 << self.width()).min(u32::from(MAX)) as Code - self.0
    }

    /// Like [`advance`](Self::advance), for up to
    /// [`pairs_left_at_width`](Self::pairs_left_at_width) pairs.
    #[inline]
    pub(crate) const fn advance_by(&mut self, count: Code) -> bool {
        self.0 += count;
        let epoch_ended = self.0 == MAX;
        if epoch_ended {
            self.0 = START;
        }
        epoch_ended
    }
}

impl Default for NextCode {
    fn default() -> Self {
        Self::new()
    }
}
