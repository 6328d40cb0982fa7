//! The length and checksum of a stretch of the original.

/// The length and CRC-32 of a stretch of the original: an LZ78 epoch, or all of a Huffman stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) len: u64,
    pub(crate) crc: u32,
}

/// An [`Entry`] in the making.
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

    /// Goes on with the bytes that `other` has seen.
    #[cfg(feature = "std")]
    pub(crate) fn append(&mut self, other: &Self) {
        self.len += other.len;
        self.crc.combine(&other.crc);
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn entry(&self) -> Entry {
        Entry { len: self.len, crc: self.crc.clone().finalize() }
    }
}
