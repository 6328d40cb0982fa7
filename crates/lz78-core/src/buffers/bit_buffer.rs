//! The buffer that an encoder writes to.

use alloc::vec::Vec;

use lz78_bitio::BitWriter;

/// How many bytes of input an encoder takes at a time. The output for this many always fits in the
/// cache.
pub(crate) const ENCODE_CHUNK_LEN: usize = 32 << 10;

/// A queue of bits. An encoder appends bits at the back, and its caller removes whole bytes from
/// the front.
#[derive(Clone, Default)]
pub(crate) struct BitBuffer {
    bytes: Vec<u8>,
    /// How many bytes at the start of `bytes` the caller has already removed.
    consumed: usize,
    /// How many bits of `bytes` have been written, including those of the consumed bytes.
    bit_len: u64,
}

impl BitBuffer {
    /// Calls `write` with a [`BitWriter`] that can append up to `max_len` bytes.
    #[inline(always)]
    pub(crate) fn write<T>(
        &mut self,
        max_len: usize,
        write: impl FnOnce(&mut BitWriter) -> T,
    ) -> T {
        // The spare bytes let the writer always store a whole `u64`, which is its fast path.
        let len = self.whole_bytes() + max_len + size_of::<u64>();
        if self.bytes.len() < len {
            self.bytes.resize(len, 0);
        }
        let mut bits = BitWriter::at(&mut self.bytes, self.bit_len);
        let result = write(&mut bits);
        self.bit_len = bits.position();
        result
    }

    /// Appends `to_bits(item)` for each item, in `width` bits.
    ///
    /// One store serves `GROUP` items, so `GROUP * width` must be at most 56.
    #[inline]
    pub(crate) fn write_batch<T: Copy, const GROUP: usize>(
        &mut self,
        items: &[T],
        width: u32,
        to_bits: impl Fn(T) -> u64,
    ) {
        // `first | second << width | third << 2 * width`
        let join = |items: &[T]| items.iter().rfold(0, |bits, &item| bits << width | to_bits(item));
        self.write((items.len() * width as usize).div_ceil(8), |bits| {
            let (groups, rest) = items.as_chunks::<GROUP>();
            groups.iter().for_each(|group| bits.write(join(group), GROUP as u32 * width));
            bits.write(join(rest), rest.len() as u32 * width);
        });
    }

    /// Appends the first `bit_count` bits of `bytes`.
    pub(crate) fn append_bits(&mut self, bytes: &[u8], bit_count: u64) {
        let Some(&first) = bytes.first() else { return };
        let end = self.bit_len + bit_count;
        let (start, shift) = (self.whole_bytes(), self.bit_len % 8);
        // The first byte is merged with the `shift` bits that the buffer already ends in.
        self.write(bytes.len() + 1, |bits| bits.write(first.into(), u8::BITS));
        // Each later byte gets the high bits of one source byte and the low bits of the next.
        // The compiler vectorises this loop.
        let merge = |low: u8, high: u8| (u16::from_le_bytes([low, high]) << shift >> 8) as u8;
        let destination = &mut self.bytes[start + 1..][..bytes.len()];
        for ((byte, &low), &high) in destination.iter_mut().zip(bytes).zip(&bytes[1..]) {
            *byte = merge(low, high);
        }
        destination[bytes.len() - 1] = merge(bytes[bytes.len() - 1], 0);
        self.bit_len = end;
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) {
        self.append_bits(bytes, bytes.len() as u64 * 8);
    }

    /// Fills the rest of the last byte with zeros.
    pub(crate) fn pad_to_byte(&mut self) {
        let width = self.bit_len.next_multiple_of(8) - self.bit_len;
        self.write(1, |bits| bits.write(0, width as u32));
    }

    /// The whole bytes that have not been consumed yet.
    pub(crate) fn pending(&self) -> &[u8] {
        &self.bytes[self.consumed..self.whole_bytes()]
    }

    /// Removes the first `len` of the [`pending`](Self::pending) bytes.
    pub(crate) fn consume(&mut self, len: usize) {
        self.consumed += len;
        if self.consumed > 0 && self.consumed == self.whole_bytes() {
            // Only a partial byte is left. Move it to the front, so that the buffer is reused.
            self.bytes[0] = self.bytes[self.consumed];
            self.consumed = 0;
            self.bit_len %= 8;
        }
    }

    /// The bytes that hold the bits written, followed by some unused bytes.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How many bits have been written since the buffer last had no pending bytes.
    pub(crate) fn bit_len(&self) -> u64 {
        self.bit_len
    }

    fn whole_bytes(&self) -> usize {
        (self.bit_len / 8) as usize
    }
}

/// For the output of a thread, from which no bytes are ever consumed.
#[cfg(feature = "std")]
impl BitBuffer {
    /// Keeps only the first `bit_len` bits.
    pub(crate) fn truncate(&mut self, bit_len: u64) {
        self.bit_len = bit_len;
    }

    /// Splits the contents into chunks, and yields each chunk with its number of bits.
    pub(crate) fn chunks(&self) -> impl Iterator<Item = (&[u8], u64)> {
        const CHUNK_BITS: u64 = 8 * ENCODE_CHUNK_LEN as u64;
        let chunks = self.bytes[..self.bit_len.div_ceil(8) as usize].chunks(ENCODE_CHUNK_LEN);
        let bit_count = |index: u64| (self.bit_len - index * CHUNK_BITS).min(CHUNK_BITS);
        chunks.zip((0..).map(bit_count))
    }
}
