//! Bit streams, one bit at a time: each byte fills from its least significant bit.

use crate::Damage;

/// The number of bits up to and including the highest one that is set.
pub(crate) fn bit_length(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

/// The low `width` bits of `value`, least significant first.
pub(crate) fn bits_of(value: usize, width: usize) -> impl Iterator<Item = bool> {
    (0..width).map(move |i| value >> i & 1 == 1)
}

/// Packs bits into bytes and fills the last one with zeros.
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

pub(crate) struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub(crate) fn bit(&mut self) -> Result<bool, Damage> {
        let byte = self.bytes.get(self.position / 8).ok_or(Damage::Truncated)?;
        let bit = byte >> (self.position % 8) & 1 == 1;
        self.position += 1;
        Ok(bit)
    }

    pub(crate) fn value(&mut self, width: usize) -> Result<usize, Damage> {
        (0..width).try_fold(0, |value, i| Ok(value | usize::from(self.bit()?) << i))
    }

    pub(crate) fn remaining(&self) -> usize {
        8 * self.bytes.len() - self.position
    }

    /// The bytes that no read has touched.
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position.div_ceil(8)..]
    }
}
