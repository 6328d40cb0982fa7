//! Bits from a slice.

use crate::MAX_WIDTH;

/// Reads values from a slice, least significant bit first.
///
/// Its only state is a position, so a copy is a bookmark.
#[derive(Clone, Copy, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> BitReader<'a> {
    /// Starts at the first bit.
    #[inline]
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    /// Starts `position` bits in, which may be past the end.
    #[inline]
    pub const fn at(bytes: &'a [u8], position: u64) -> Self {
        Self { bytes, position }
    }

    /// How many bits lie before the next one.
    #[inline]
    pub const fn position(&self) -> u64 {
        self.position
    }

    /// How many bits are left.
    #[inline]
    pub const fn remaining(&self) -> u64 {
        (self.bytes.len() as u64 * 8).saturating_sub(self.position)
    }

    /// The bytes from the one that holds the next bit.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.index()..).unwrap_or_default()
    }

    /// At least the next [`MAX_WIDTH`] bits, without moving. Bits past the end read as zero.
    ///
    /// ```
    /// let mut bits = lz78_bitio::BitReader::new(&[0xab, 0xcd]);
    /// bits.skip(4);
    /// assert_eq!((bits.peek(), bits.remaining()), (0xcda, 12));
    /// ```
    #[inline]
    pub fn peek(&self) -> u64 {
        self.peek_whole().unwrap_or_else(|| pad(self.rest()) >> (self.position % 8))
    }

    /// Moves on by `count` bits, past the end too. The position must still fit a `u64`.
    #[inline]
    pub const fn skip(&mut self, count: u64) {
        self.position += count;
    }

    /// The next `width` bits, or `None` without moving if fewer are left.
    ///
    /// # Panics
    /// If `width` is above [`MAX_WIDTH`].
    #[inline]
    pub fn read(&mut self, width: u32) -> Option<u64> {
        assert!(width <= MAX_WIDTH);
        let bits = match self.peek_whole() {
            Some(bits) => bits,
            None if self.remaining() >= width.into() => self.peek(),
            None => return None,
        };
        self.skip(width.into());
        Some(bits & ((1 << width) - 1))
    }

    /// The usual case: one unaligned load, with eight bytes left.
    #[inline]
    fn peek_whole(&self) -> Option<u64> {
        let index = self.index();
        let bytes = self.bytes.get(index..index.checked_add(8)?)?.first_chunk()?;
        Some(u64::from_le_bytes(*bytes) >> (self.position % 8))
    }

    #[inline]
    fn index(&self) -> usize {
        usize::try_from(self.position / 8).unwrap_or(usize::MAX)
    }
}

#[cold]
fn pad(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
