//! Reading bits from a slice.

use crate::MAX_WIDTH;

/// Reads values from a slice, least significant bit first.
///
/// Its only state is a position. To look ahead, copy the reader and read from the copy.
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

    /// The offset of the next bit from the start of the slice.
    #[inline]
    pub const fn position(&self) -> u64 {
        self.position
    }

    /// How many bits are left.
    #[inline]
    pub const fn remaining(&self) -> u64 {
        (self.bytes.len() as u64 * 8).saturating_sub(self.position)
    }

    /// The rest of the slice, starting with the byte that holds the next bit.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.bytes.get(self.byte_index()..).unwrap_or_default()
    }

    /// Returns at least the next [`MAX_WIDTH`] bits, without consuming them. Bits past the end of
    /// the slice are zero.
    ///
    /// ```
    /// let mut bits = lz78_bitio::BitReader::new(&[0xab, 0xcd]);
    /// bits.skip(4);
    /// assert_eq!((bits.peek(), bits.remaining()), (0xcda, 12));
    /// ```
    #[inline]
    pub fn peek(&self) -> u64 {
        self.peek_fast().unwrap_or_else(|| load_partial(self.rest()) >> (self.position % 8))
    }

    /// Skips `count` bits. The new position may be past the end, but must fit in a `u64`.
    #[inline]
    pub const fn skip(&mut self, count: u64) {
        self.position += count;
    }

    /// Reads a value of `width` bits. Returns `None`, and consumes nothing, if fewer bits are left.
    ///
    /// # Panics
    /// If `width` is above [`MAX_WIDTH`].
    #[inline]
    pub fn read(&mut self, width: u32) -> Option<u64> {
        assert!(width <= MAX_WIDTH);
        let bits = match self.peek_fast() {
            Some(bits) => bits,
            None if self.remaining() >= width.into() => self.peek(),
            None => return None,
        };
        self.skip(width.into());
        Some(bits & ((1 << width) - 1))
    }

    /// The fast path: one unaligned 64-bit load. Returns `None` if fewer than eight bytes are left.
    #[inline]
    fn peek_fast(&self) -> Option<u64> {
        let index = self.byte_index();
        let bytes = self.bytes.get(index..index.checked_add(8)?)?.first_chunk()?;
        Some(u64::from_le_bytes(*bytes) >> (self.position % 8))
    }

    #[inline]
    fn byte_index(&self) -> usize {
        usize::try_from(self.position / 8).unwrap_or(usize::MAX)
    }
}

/// Reads fewer than eight bytes as a little-endian number.
#[cold]
fn load_partial(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
