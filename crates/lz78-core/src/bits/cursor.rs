//! What each stage of decoding is given, and what it answers.
//!
//! A stage reads only whole items: a header, a pair, a code. Where the input ends inside one, it
//! leaves that item alone and says so, and [`Decoder`](crate::Decoder) joins the pieces.

use lz78_bitio::BitReader;

use crate::code::Code;
use crate::error::{Error, Part};

/// No item is longer than this: the longest is a Huffman header with its tree.
pub(crate) const MAX_ITEM: usize = 1024;
/// The most items that are handled at once. A byte counts them, which needs no bounds check.
pub(crate) const BATCH: Code = 252;

pub(crate) struct Input<'a> {
    pub(crate) bits: BitReader<'a>,
    /// The length of the slice that `bits` reads, and its offset in the whole input.
    len: usize,
    pub(crate) base: u64,
    /// Nothing follows this slice.
    pub(crate) last: bool,
}

impl<'a> Input<'a> {
    /// Starts `skip` bits into `bytes`, which lie at `base` and are the `last` or not.
    pub(crate) fn new(bytes: &'a [u8], skip: u64, base: u64, last: bool) -> Self {
        Self { bits: BitReader::at(bytes, skip), len: bytes.len(), base, last }
    }

    /// The offset of the byte that holds the next bit.
    pub(crate) fn offset(&self) -> u64 {
        self.base + self.bits.position() / 8
    }

    /// How many bytes of the slice have been passed, and how many bits after those.
    pub(crate) fn consumed(&self) -> (usize, u64) {
        let position = self.bits.position();
        let consumed = (position / 8).min(self.len as u64);
        (consumed as usize, position - 8 * consumed)
    }

    pub(crate) fn skip_bytes(&mut self, len: usize) {
        self.bits.skip(len as u64 * 8);
    }

    /// Reads ahead up to `wanted` items of `width` bits into `batch`, `GROUP` of them with one
    /// load, and returns those that are all there. The position stays.
    #[inline(never)]
    pub(crate) fn peek_batch<'b, T, const GROUP: usize>(
        &self,
        width: u32,
        wanted: Code,
        batch: &'b mut [T; BATCH as usize],
        item: impl Fn(u64) -> T,
    ) -> &'b [T] {
        const { assert!((BATCH as usize).is_multiple_of(GROUP)) };
        let (mut bits, mask) = (self.bits, (1 << width) - 1);
        let count = (bits.remaining() / u64::from(width)).min(wanted.min(BATCH).into()) as usize;
        for group in &mut batch.as_chunks_mut::<GROUP>().0[..count.div_ceil(GROUP)] {
            let mut window = bits.peek();
            bits.skip(GROUP as u64 * u64::from(width));
            for slot in group {
                (*slot, window) = (item(window & mask), window >> width);
            }
        }
        &batch[..count]
    }

    /// The answer of a stage whose next item is not all there.
    pub(crate) fn starved(&self, part: Part) -> Result<Pause, Error> {
        let offset = self.offset() + self.bits.rest().len() as u64;
        if self.last { Err(Error::Truncated { part, offset }) } else { Ok(Pause::Hungry) }
    }
}

pub(crate) struct Output<'a> {
    pub(crate) bytes: &'a mut [u8],
    /// How many of `bytes` hold decoded data.
    pub(crate) len: usize,
}

impl<'a> Output<'a> {
    /// The room that follows the first `kept` bytes of `buffer`, which grows as needed.
    #[cfg(feature = "std")]
    pub(crate) fn growing(buffer: &'a mut alloc::vec::Vec<u8>, kept: usize) -> Self {
        /// Enough for the longest word, and little enough to stay in the cache.
        const ROOM: usize = 128 << 10;
        buffer.resize(buffer.len().max(kept + ROOM), 0);
        Self { bytes: &mut buffer[kept..][..ROOM], len: 0 }
    }

    #[inline]
    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }
}

/// Why a stage returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// The rest of the input is less than an item.
    Hungry,
    /// The next item needs this much room.
    Full(usize),
    /// An LZ78 epoch has ended.
    Epoch,
    /// The stage has ended.
    End,
    /// There is more to do with the same input.
    Again,
}
