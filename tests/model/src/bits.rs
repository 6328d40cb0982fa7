//! Reads and writes bits one at a time. Each byte is filled from its least significant bit up.

use crate::Damage;

/// The number of bits needed to write `value`. For example, 3 needs two bits and 4 needs three.
pub(crate) fn bit_length(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

/// The low `width` bits of `value`, least significant first.
pub(crate) fn bits_of(value: usize, width: usize) -> impl Iterator<Item = bool> {
    (0..width).map(move |i| value >> i & 1 == 1)
}

/// Packs bits into bytes and pads the last byte with zeros.
pub(crate) fn pack(bits: impl IntoIterator<Item = bool>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (i, bit) in bits.into_iter().enumerate() {
        if i % 8 == 0 {
            bytes.push(0);
        }
        bytes[i / 8] |= u8::from(bit) << (i % 8);
    }
    bytes
}

/// Reads bits from a slice. Reading past the end gives [`Damage::Truncated`].
pub(crate) struct BitCursor<'a> {
    bytes: &'a [u8],
    /// The number of bits read so far.
    position: usize,
}

impl<'a> BitCursor<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub(crate) fn read_bit(&mut self) -> Result<bool, Damage> {
        let byte = self.bytes.get(self.position / 8).ok_or(Damage::Truncated)?;
        let bit = byte >> (self.position % 8) & 1 == 1;
        self.position += 1;
        Ok(bit)
    }

    /// Reads a number of `width` bits, least significant bit first.
    pub(crate) fn read_value(&mut self, width: usize) -> Result<usize, Damage> {
        let mut value = 0;
        for i in 0..width {
            value |= usize::from(self.read_bit()?) << i;
        }
        Ok(value)
    }

    pub(crate) fn bits_left(&self) -> usize {
        8 * self.bytes.len() - self.position
    }

    /// The bytes after the last one that has been read from.
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position.div_ceil(8)..]
    }
}
