//! The methods with which threads and seeking find out where a [`Decoder`] is, and move it past
//! input that another thread has decoded or that the caller does not want.

use core::ops::Range;

use super::decoder::Decoder;
use super::format::Format;
use super::frame::{Stage, StopAfter};
use super::trailer::FOOTER_LEN;
use crate::buffers::{Checksum, Digest};
use crate::error::Error;
use crate::huffman::HuffmanDecoder;
use crate::lz78::{EPOCH_BYTES, EpochLayout};
use crate::lzw::{LzwDecoder, LzwPosition};

/// Queries about the decoder's position and settings.
impl Decoder {
    /// The offset in the file of the next byte that the caller must pass in.
    pub(crate) fn input_offset(&self) -> u64 {
        self.frame.summary.compressed + self.partial_input.len() as u64
    }

    pub(crate) fn is_done(&self) -> bool {
        self.frame.is_done()
    }

    /// Whether the decoder has neither buffered output nor an error to return.
    pub(crate) fn is_idle(&self) -> bool {
        !self.has_overflow() && self.error.is_none()
    }

    /// Whether the decoder will read to the end of its input, so that reading ahead is harmless.
    pub(crate) fn reads_whole_input(&self) -> bool {
        self.frame.stop_after == StopAfter::WholeFile
    }

    /// The limit that [`max_size`](Self::max_size) has set.
    pub(crate) fn size_limit(&self) -> u64 {
        self.frame.max_size
    }

    /// The offset of the current stream, if that stream is LZ78.
    pub(crate) fn lz78_stream_offset(&self) -> Option<u64> {
        let stream = &self.frame.stream;
        (stream.format == Format::Lz78).then_some(stream.header_offset)
    }

    /// The layout of the current stream, if that stream is binary LZ78.
    pub(crate) fn epoch_layout(&self) -> Option<EpochLayout> {
        self.lz78_stream_offset().filter(|_| !self.frame.stream.is_text).map(EpochLayout::new)
    }

    /// If the decoder is idle at the start of a binary LZ78 epoch, returns that epoch's offset.
    pub(crate) fn epoch_start(&self) -> Option<u64> {
        let Stage::Lz78(decoder) = &self.frame.stage else { return None };
        let is_at_start = decoder.is_at_epoch_start() && !self.frame.stream.is_text;
        (is_at_start && self.is_idle()).then_some(self.frame.summary.compressed)
    }

    /// If the decoder is in a Huffman payload, returns the payload's offset and its decoder.
    pub(crate) fn huffman_decoder(&self) -> Option<(u64, &HuffmanDecoder)> {
        let Stage::Huffman(decoder) = &self.frame.stage else { return None };
        Some((self.frame.stream.payload_offset, decoder))
    }

    /// If the decoder is in a `.Z` payload and has not failed, returns the payload's decoder and
    /// the number of bytes decoded so far, including any that are still buffered.
    pub(crate) fn lzw_decoder(&self) -> Option<(&LzwDecoder, u64)> {
        let Stage::Lzw(decoder) = &self.frame.stage else { return None };
        self.error.is_none().then_some((decoder, self.frame.summary.uncompressed))
    }

    /// How many more bytes the size limit allows.
    fn output_allowed(&self) -> u64 {
        self.frame.max_size.saturating_sub(self.frame.summary.uncompressed)
    }
}

/// Moving the decoder.
impl Decoder {
    /// Applies the size limit only to actual output, and not to the size that a Huffman header
    /// states. Seeking may need just a part of the output, and salvage cannot trust the header.
    pub(crate) fn ignore_stated_sizes(mut self) -> Self {
        self.frame.checks_stated_size = false;
        self
    }

    /// Goes back to the start of the file, and keeps the size limit.
    pub(crate) fn restart(&mut self) {
        let checks_stated_size = self.frame.checks_stated_size;
        *self = Self::new().max_size(self.frame.max_size);
        self.frame.checks_stated_size = checks_stated_size;
    }

    /// Skips the complete epoch that comes next, which decodes to `len` bytes. Without its `crc`,
    /// the epoch counts as unverified.
    ///
    /// Returns `false`, and does nothing, if the epoch would exceed the size limit.
    pub(crate) fn skip_epoch(&mut self, len: u64, crc: Option<u32>) -> bool {
        if self.count_output(len).is_err() {
            return false;
        }
        if let Some(trailer) = &mut self.frame.stream.trailer {
            match crc {
                Some(crc) => trailer.entries.push(Checksum { len, crc }),
                None => trailer.skip_to_epoch(trailer.entries.len() + 1),
            }
        }
        self.move_to_bit(8 * (self.frame.summary.compressed + EPOCH_BYTES as u64));
        true
    }

    /// Skips the Huffman codes in these `bits` of the file. They belong to the payload at
    /// `payload_offset`, and `symbols` is the digest of what they decode to.
    ///
    /// Returns `false`, and does nothing, unless those codes come next and end well before both the
    /// end of the payload and the size limit.
    pub(crate) fn skip_huffman_codes(
        &mut self,
        payload_offset: u64,
        bits: Range<u64>,
        symbols: &Digest,
    ) -> bool {
        let come_next = self.is_idle()
            && self.frame.stream.payload_offset == payload_offset
            && 8 * self.frame.summary.compressed + self.frame.skip_bits == bits.start;
        let allowed = self.output_allowed();
        let Stage::Huffman(decoder) = &mut self.frame.stage else { return false };
        // The decoder must read the end of the payload itself, to fill `last_bytes`. This many
        // symbols are sure to take enough bytes for that.
        let margin = 8 * FOOTER_LEN as u64;
        if !come_next || symbols.len() + margin > decoder.symbols_left.min(allowed) {
            return false;
        }
        decoder.symbols_left -= symbols.len();
        if let Some(trailer) = &mut self.frame.stream.trailer {
            trailer.current.append(symbols);
        }
        self.frame.summary.uncompressed += symbols.len();
        self.move_to_bit(bits.end);
        true
    }

    /// Moves to `position` in the current `.Z` stream. The codes before `position` decode to
    /// `decoded_len` bytes. For `head`, see [`LzwDecoder::seek`].
    pub(crate) fn seek_lzw(
        &mut self,
        position: LzwPosition,
        decoded_len: u64,
        head: &[u8],
    ) -> Result<(), Error> {
        let Stage::Lzw(decoder) = &mut self.frame.stage else {
            unreachable!("a position comes from a .Z stream, which is the only stream in its file")
        };
        if let Err(error) = decoder.seek(position, head) {
            self.error = Some(error.clone());
            return Err(error);
        }
        self.frame.summary.compressed = position.offset;
        self.frame.skip_bits = position.skip_bits;
        self.frame.summary.uncompressed = decoded_len;
        self.discard_buffers();
        Ok(())
    }

    /// Counts `len` bytes of output that were decoded elsewhere. Fails, and counts nothing, if they
    /// would exceed the size limit.
    pub(crate) fn count_output(&mut self, len: u64) -> Result<(), Error> {
        if len > self.output_allowed() {
            return Err(Error::TooLarge { limit: self.frame.max_size });
        }
        self.frame.summary.uncompressed += len;
        Ok(())
    }

    pub(super) fn move_to_bit(&mut self, bit_offset: u64) {
        self.frame.summary.compressed = bit_offset / 8;
        self.frame.skip_bits = bit_offset % 8;
        self.partial_input.clear();
    }
}
