//! Bits into a slice.

use crate::MAX_WIDTH;

/// Writes values into a slice, least significant bit first.
///
/// There is nothing to flush: after each call the slice holds every bit, with zeros filling the
/// last byte. Up to eight bytes after the last bit are overwritten with zeros.
#[derive(Debug)]
pub struct BitWriter<'a> {
    bytes: &'a mut [u8],
    /// The byte that takes the next bit, and the `count` bits that it has so far.
    index: usize,
    partial: u64,
    count: u32,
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
        let (index, count) = ((position / 8) as usize, (position % 8) as u32);
        let partial = bytes.get(index).map_or(0, |&byte| u64::from(byte) & ((1 << count) - 1));
        Self { bytes, index, partial, count }
    }

    /// How many bits lie before the next one.
    #[inline]
    pub const fn position(&self) -> u64 {
        self.index as u64 * 8 + self.count as u64
    }

    /// Appends `value`, which must fit in `width` bits.
    ///
    /// # Panics
    /// If `width` is above [`MAX_WIDTH`], or the slice has no room for it.
    #[inline]
    pub fn write(&mut self, value: u64, width: u32) {
        assert!(width <= MAX_WIDTH);
        debug_assert!(value >> width == 0);
        let (bits, count) = (self.partial | value << self.count, self.count + width);
        match self.bytes.get_mut(self.index..self.index + 8) {
            Some(room) => room.copy_from_slice(&bits.to_le_bytes()),
            None => write_near_end(&mut self.bytes[self.index..], bits, count),
        }
        self.index += count as usize / 8;
        self.partial = bits >> (count & !7);
        self.count = count % 8;
    }
}

#[cold]
fn write_near_end(room: &mut [u8], bits: u64, count: u32) {
    let len = count.div_ceil(8) as usize;
    room[..len].copy_from_slice(&bits.to_le_bytes()[..len]);
}
