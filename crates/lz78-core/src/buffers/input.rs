//! The slice of compressed input that a decoder reads from.
//!
//! A format's decoder reads only whole *items*: a header, a pair or a code. If the slice ends in
//! the middle of an item, the decoder leaves the item unread and returns [`Status::NeedsInput`].
//! [`Decoder`](crate::Decoder) then joins those bytes to the start of the next slice.

use lz78_bitio::BitReader;

use super::status::Status;
use crate::code::Code;
use crate::error::{Error, Part};

/// An upper bound on the length of an item. The longest is a Huffman header with its tree.
pub(crate) const MAX_ITEM_LEN: usize = 1024;
/// How many pairs or codes are decoded in one batch. It is below 256 so that a `u8` can index a
/// batch without a bounds check. It is a multiple of 2 and 3 for [`Input::peek_batch`], and of 16
/// so that a vectorised loop has no remainder.
pub(crate) const DECODE_BATCH_LEN: Code = 240;

/// One slice of the input, and where it lies in the whole.
pub(crate) struct Input<'a> {
    pub(crate) bits: BitReader<'a>,
    slice_len: usize,
    /// The offset of the slice in the whole input.
    pub(crate) slice_offset: u64,
    /// No more input follows this slice.
    pub(crate) is_last: bool,
}

impl<'a> Input<'a> {
    /// Starts reading `skip_bits` bits into `slice`.
    pub(crate) fn new(slice: &'a [u8], skip_bits: u64, slice_offset: u64, is_last: bool) -> Self {
        let bits = BitReader::at(slice, skip_bits);
        Self { bits, slice_len: slice.len(), slice_offset, is_last }
    }

    /// The offset, in the whole input, of the byte that holds the next bit.
    pub(crate) fn offset(&self) -> u64 {
        self.slice_offset + self.bits.position() / 8
    }

    /// How many whole bytes of the slice have been read, and how many bits after those bytes.
    /// The bits can be more than 7, because `.Z` padding can reach past the end of the slice.
    pub(crate) fn consumed(&self) -> (usize, u64) {
        let position = self.bits.position();
        let bytes = (position / 8).min(self.slice_len as u64);
        (bytes as usize, position - 8 * bytes)
    }

    pub(crate) fn skip_bytes(&mut self, len: usize) {
        self.bits.skip(len as u64 * 8);
    }

    /// Returns the next `wanted` values of `width` bits, or as many as the slice has, without
    /// consuming them. Each value goes through `convert` and is stored in `batch`.
    ///
    /// One 64-bit load serves `GROUP` values, so `GROUP * width` must be at most 56.
    #[inline(never)]
    pub(crate) fn peek_batch<'b, T, const GROUP: usize>(
        &self,
        width: u32,
        wanted: Code,
        batch: &'b mut [T; DECODE_BATCH_LEN as usize],
        convert: impl Fn(u64) -> T,
    ) -> &'b [T] {
        const { assert!((DECODE_BATCH_LEN as usize).is_multiple_of(GROUP)) };
        let mut bits = self.bits;
        let mask = (1 << width) - 1;
        let available = bits.remaining() / u64::from(width);
        let count = available.min(wanted.min(DECODE_BATCH_LEN).into()) as usize;
        // The last group may be filled past `count`, with values that are not returned.
        for group in &mut batch.as_chunks_mut::<GROUP>().0[..count.div_ceil(GROUP)] {
            let mut window = bits.peek();
            bits.skip(GROUP as u64 * u64::from(width));
            for slot in group {
                *slot = convert(window & mask);
                window >>= width;
            }
        }
        &batch[..count]
    }

    /// The result for a decoder whose next item is incomplete: a request for more input, or a
    /// truncation error in `part` if there is no more.
    pub(crate) fn incomplete(&self, part: Part) -> Result<Status, Error> {
        let offset = self.offset() + self.bits.rest().len() as u64;
        if self.is_last { Err(Error::Truncated { part, offset }) } else { Ok(Status::NeedsInput) }
    }
}
