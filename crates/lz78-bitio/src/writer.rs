//! Writing bits into a slice.

use crate::MAX_WIDTH;

/// Writes values into a slice, least significant bit first.
///
/// There is nothing to flush: after each call the slice holds every bit, with zeros filling the
/// last byte. Up to eight bytes after the last bit are overwritten with zeros.
#[derive(Debug)]
pub struct BitWriter<'a> {
    bytes: &'a mut [u8],
    /// The index of the byte that receives the next bit.
    index: usize,
    /// The bits that have been written to that byte so far, and how many they are.
    partial: u64,
    partial_len: u32,
}

impl<'a> BitWriter<'a> {
    /// Starts at the first bit.
    #[inline]
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self::at(bytes, 0)
    }

    /// Starts `position` bits in, and keeps the bits before that.
    ///
    /// ```
    /// let mut bytes = [0xff];
    /// lz78_bitio::BitWriter::at(&mut bytes, 3).write(0b10, 2);
    /// assert_eq!(bytes, [0b0001_0111]);
    /// ```
    ///
    /// # Panics
    /// If `position` is past the end.
    #[inline]
    pub fn at(bytes: &'a mut [u8], position: u64) -> Self {
        assert!(position <= bytes.len() as u64 * 8);
        let (index, partial_len) = ((position / 8) as usize, (position % 8) as u32);
        let partial =
            bytes.get(index).map_or(0, |&byte| u64::from(byte) & ((1 << partial_len) - 1));
        Self { bytes, index, partial, partial_len }
    }

    /// The offset of the next bit from the start of the slice.
    #[inline]
    pub const fn position(&self) -> u64 {
        self.index as u64 * 8 + self.partial_len as u64
    }

    /// Appends `value`, which must fit in `width` bits.
    ///
    /// # Panics
    /// If `width` is above [`MAX_WIDTH`], or the slice has no room for it.
    #[inline]
    pub fn write(&mut self, value: u64, width: u32) {
        assert!(width <= MAX_WIDTH);
        debug_assert!(value >> width == 0);
        let bits = self.partial | value << self.partial_len;
        let bit_count = self.partial_len + width;
        // Storing all eight bytes is faster than working out how many of them are needed.
        match self.bytes.get_mut(self.index..self.index + 8) {
            Some(destination) => destination.copy_from_slice(&bits.to_le_bytes()),
            None => write_near_end(&mut self.bytes[self.index..], bits, bit_count),
        }
        // Move past the bytes that are complete, and keep the bits that are left over.
        self.index += bit_count as usize / 8;
        self.partial = bits >> (bit_count / 8 * 8);
        self.partial_len = bit_count % 8;
    }
}

#[cold]
fn write_near_end(destination: &mut [u8], bits: u64, bit_count: u32) {
    let len = bit_count.div_ceil(8) as usize;
    destination[..len].copy_from_slice(&bits.to_le_bytes()[..len]);
}
