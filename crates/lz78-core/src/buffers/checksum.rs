//! The length and CRC-32 of a part of the original.

/// The length and CRC-32 of one LZ78 epoch's data, or of a whole Huffman stream's data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Checksum {
    pub(crate) len: u64,
    pub(crate) crc: u32,
}

/// Computes a [`Checksum`] incrementally.
#[derive(Clone, Default)]
pub(crate) struct Digest {
    len: u64,
    crc: crc32fast::Hasher,
}

impl Digest {
    pub(crate) fn update(&mut self, bytes: &[u8]) {
        self.len += bytes.len() as u64;
        self.crc.update(bytes);
    }

    /// Has the same effect as calling [`update`](Self::update) with the bytes that `other` saw.
    #[cfg(feature = "std")]
    pub(crate) fn append(&mut self, other: &Self) {
        self.len += other.len;
        self.crc.combine(&other.crc);
    }

    /// The number of bytes so far.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// The checksum of the bytes so far.
    pub(crate) fn checksum(&self) -> Checksum {
        Checksum { len: self.len, crc: self.crc.clone().finalize() }
    }
}
