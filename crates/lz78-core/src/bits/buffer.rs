//! Where the encoders put their bits until somebody takes them.

use alloc::vec::Vec;

use lz78_bitio::BitWriter;

/// How much input an encoder takes at a time: its worst-case output still fits the cache.
pub(crate) const STEP: usize = 32 << 10;

/// A growing run of bits, whose whole bytes are taken from the front.
#[derive(Clone, Default)]
pub(crate) struct BitBuffer {
    bytes: Vec<u8>,
    /// How many of `bytes` have been taken, and how many of their bits written.
    taken: usize,
    position: u64,
}

impl BitBuffer {
    /// Lets `write` append up to `room` bytes.
    #[inline(always)]
    pub(crate) fn write<T>(&mut self, room: usize, write: impl FnOnce(&mut BitWriter) -> T) -> T {
        let len = self.whole() + room + size_of::<u64>();
        if self.bytes.len() < len {
            self.bytes.resize(len, 0);
        }
        let mut bits = BitWriter::at(&mut self.bytes, self.position);
        let result = write(&mut bits);
        self.position = bits.position();
        result
    }

    /// Appends the `value` of each item in `width` bits, with `GROUP` of them in one write.
    #[inline]
    pub(crate) fn pack<T: Copy, const GROUP: usize>(
        &mut self,
        items: &[T],
        width: u32,
        value: impl Fn(T) -> u64,
    ) {
        let join = |items: &[T]| items.iter().rfold(0, |bits, &item| bits << width | value(item));
        self.write((items.len() * width as usize).div_ceil(8), |bits| {
            let (groups, rest) = items.as_chunks::<GROUP>();
            groups.iter().for_each(|group| bits.write(join(group), GROUP as u32 * width));
            bits.write(join(rest), rest.len() as u32 * width);
        });
    }

    /// Appends the first `count` bits of `bytes`.
    pub(crate) fn append_bits(&mut self, bytes: &[u8], count: u64) {
        let Some(&first) = bytes.first() else { return };
        let (end, start, used) = (self.position + count, self.whole(), self.position % 8);
        self.write(bytes.len() + 1, |bits| bits.write(first.into(), u8::BITS));
        // Each further byte takes its bits from two neighbours. This loop becomes vector code.
        let shifted = |low: u8, high: u8| (u16::from_le_bytes([low, high]) << used >> 8) as u8;
        let room = &mut self.bytes[start + 1..][..bytes.len()];
        for ((byte, &low), &high) in room.iter_mut().zip(bytes).zip(&bytes[1..]) {
            *byte = shifted(low, high);
        }
        room[bytes.len() - 1] = shifted(bytes[bytes.len() - 1], 0);
        self.position = end;
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) {
        self.append_bits(bytes, bytes.len() as u64 * 8);
    }

    /// Fills the last byte with zeros.
    pub(crate) fn pad(&mut self) {
        let width = self.position.wrapping_neg() % 8;
        self.write(1, |bits| bits.write(0, width as u32));
    }

    /// The whole bytes that have not been taken.
    pub(crate) fn ready(&self) -> &[u8] {
        &self.bytes[self.taken..self.whole()]
    }

    /// All the bits, and how many they are. Nothing may have been taken.
    pub(crate) fn contents(&self) -> (&[u8], u64) {
        (&self.bytes, self.position)
    }

    /// Drops the first `len` bytes of `ready`. Once all are gone the buffer starts over.
    pub(crate) fn take(&mut self, len: usize) {
        self.taken += len;
        if self.taken > 0 && self.taken == self.whole() {
            self.bytes[0] = self.bytes[self.taken];
            (self.taken, self.position) = (0, self.position % 8);
        }
    }

    fn whole(&self) -> usize {
        (self.position / 8) as usize
    }
}

#[cfg(feature = "std")]
impl BitBuffer {
    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// Goes back to an earlier position. Nothing may have been taken.
    pub(crate) fn truncate(&mut self, position: u64) {
        self.position = position;
    }

    /// All the bits, in runs of a bounded size with their counts. Nothing may have been taken.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&[u8], u64)> {
        let runs = self.bytes[..self.position.div_ceil(8) as usize].chunks(STEP);
        let counts = (1..=self.position).rev().step_by(8 * STEP);
        runs.zip(counts.map(|left| left.min(8 * STEP as u64)))
    }
}
