//! The buffer that a decoder writes to.

/// A slice that is being filled from the front.
pub(crate) struct Output<'a> {
    pub(crate) bytes: &'a mut [u8],
    /// `bytes[..len]` is decoded data. A decoder may overwrite any of the bytes after that.
    pub(crate) len: usize,
}

impl<'a> Output<'a> {
    /// An empty output that starts at `buffer[start]`. Grows `buffer` if it is too short.
    #[cfg(feature = "std")]
    pub(crate) fn in_vec(buffer: &'a mut alloc::vec::Vec<u8>, start: usize) -> Self {
        /// Large enough for the longest word, and small enough to stay in the cache.
        const CAPACITY: usize = 128 << 10;
        let len = buffer.len().max(start + CAPACITY);
        // Keeping the capacity at a power of two makes the most memory predictable.
        buffer.reserve_exact(len.next_power_of_two() - buffer.len());
        buffer.resize(len, 0);
        Self { bytes: &mut buffer[start..][..CAPACITY], len: 0 }
    }

    /// How many more bytes fit.
    pub(crate) fn free_len(&self) -> usize {
        self.bytes.len() - self.len
    }

    /// Appends `bytes`, which must fit.
    #[inline]
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }
}
