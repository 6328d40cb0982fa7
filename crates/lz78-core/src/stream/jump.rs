//! Moving a decoder past input that was decoded elsewhere, is not wanted, or is lost.
//!
//! Threads, seeking and salvage know the decoder only by these methods and by bookmarks.

use core::ops::Range;

use super::decoder::Decoder;
use super::ending::Recent;
use super::format::{Format, Header};
use super::frame::{Extent, Stage, Stream};
use super::trailer::FOOT;
use crate::bits::{Digest, Entry};
use crate::error::Error;
use crate::lz78::{self, EPOCH_BYTES, EpochGrid};
use crate::{huffman, lzw};

/// What comes next where decoding goes on after a gap.
#[derive(Clone, Copy)]
pub(crate) enum Resume {
    Stream,
    /// An epoch of the LZ78 stream that starts at this offset.
    Epoch(u64),
    /// Whatever may follow a stream of this format and its trailer.
    After(Format),
}

/// Where it stands.
impl Decoder {
    /// The offset of the next byte that it wants.
    pub(crate) fn offset(&self) -> u64 {
        self.frame.summary.compressed + self.held.len() as u64
    }

    pub(crate) fn is_done(&self) -> bool {
        self.frame.done()
    }

    /// Whether it will read its input to the end, so that reading ahead does no harm.
    pub(crate) fn takes_all_input(&self) -> bool {
        self.frame.extent == Extent::File
    }

    /// The offset of the current stream, if it is LZ78.
    pub(crate) fn lz78_start(&self) -> Option<u64> {
        let stream = &self.frame.stream;
        (stream.format == Format::Lz78).then_some(stream.start)
    }

    /// The epochs of the current stream, if it is binary LZ78.
    pub(crate) fn epochs(&self) -> Option<EpochGrid> {
        self.lz78_start().filter(|_| !self.frame.stream.text).map(EpochGrid)
    }

    /// The offset of the LZ78 epoch that comes next, if all before it has been delivered.
    pub(crate) fn at_epoch(&self) -> Option<u64> {
        let Stage::Lz78(decoder) = &self.frame.stage else { return None };
        (decoder.at_epoch() && self.is_idle()).then_some(self.frame.summary.compressed)
    }

    /// The offset of the Huffman payload that is being decoded, and its decoder.
    pub(crate) fn huffman(&self) -> Option<(u64, &huffman::Decoder)> {
        let Stage::Huffman(decoder) = &self.frame.stage else { return None };
        Some((self.frame.stream.payload, decoder))
    }

    /// The decoder of a `.Z` stream that has not ended, and the bytes that it has decoded so far.
    pub(crate) fn lzw(&self) -> Option<(&lzw::Decoder, u64)> {
        let Stage::Lzw(decoder) = &self.frame.stage else { return None };
        self.error.is_none().then_some((decoder, self.frame.summary.uncompressed))
    }

    /// The most bytes that it may produce in all.
    pub(crate) fn limit(&self) -> u64 {
        self.frame.max_size
    }

    /// How many more bytes it may produce.
    fn allowance(&self) -> u64 {
        self.frame.max_size.saturating_sub(self.frame.summary.uncompressed)
    }

    /// Whether it has neither output nor an error to give.
    pub(crate) fn is_idle(&self) -> bool {
        self.is_drained() && self.error.is_none()
    }
}

/// Passing over sound input.
impl Decoder {
    /// A new decoder with the same limit.
    pub(crate) fn rewound(&self) -> Self {
        let mut decoder = Self::new().max_size(self.frame.max_size);
        decoder.frame.limits_stated_size = self.frame.limits_stated_size;
        decoder
    }

    /// Passes over the whole epoch that is about to be decoded, unless that would pass `max_size`.
    pub(crate) fn skip_epoch(&mut self, len: u64, crc: Option<u32>) -> bool {
        if self.count_output(len).is_err() {
            return false;
        }
        if let Some(trailer) = &mut self.frame.stream.trailer {
            match crc {
                Some(crc) => trailer.entries.push(Entry { len, crc }),
                None => trailer.pass_to(trailer.entries.len() + 1),
            }
        }
        self.move_to(8 * (self.frame.summary.compressed + EPOCH_BYTES as u64));
        true
    }

    /// Passes over the codes in these `bits` of the input, if they come next in that `payload`.
    pub(crate) fn skip_codes(&mut self, payload: u64, bits: Range<u64>, symbols: &Digest) -> bool {
        let next = (self.frame.stream.payload, 8 * self.frame.summary.compressed + self.frame.skip);
        let (is_next, allowed) =
            (self.is_idle() && next == (payload, bits.start), self.allowance());
        let Stage::Huffman(decoder) = &mut self.frame.stage else { return false };
        // A stream's last bytes have to pass through `recent`.
        if !is_next || symbols.len() + 8 * FOOT as u64 > decoder.left.min(allowed) {
            return false;
        }
        decoder.left -= symbols.len();
        if let Some(trailer) = &mut self.frame.stream.trailer {
            trailer.open.append(symbols);
        }
        self.frame.summary.uncompressed += symbols.len();
        self.move_to(bits.end);
        true
    }

    /// Goes to `place` in its `.Z` stream, with `decoded` bytes before it. See
    /// [`lzw::Decoder::jump`].
    pub(crate) fn jump(
        &mut self,
        place: lzw::Place,
        decoded: u64,
        head: &[u8],
    ) -> Result<(), Error> {
        let Stage::Lzw(decoder) = &mut self.frame.stage else { unreachable!("only .Z has places") };
        if let Err(error) = decoder.jump(place, head) {
            return Err(self.error.insert(error).clone());
        }
        let frame = &mut self.frame;
        (frame.summary.compressed, frame.skip) = (place.offset, place.skip);
        frame.summary.uncompressed = decoded;
        self.held.clear();
        self.drop_undelivered();
        Ok(())
    }

    /// Counts `len` bytes of output that were made elsewhere, unless that would pass `max_size`.
    pub(crate) fn count_output(&mut self, len: u64) -> Result<(), Error> {
        if len > self.allowance() {
            return Err(Error::TooLarge { limit: self.frame.max_size });
        }
        self.frame.summary.uncompressed += len;
        Ok(())
    }

    fn move_to(&mut self, bit: u64) {
        (self.frame.summary.compressed, self.frame.skip) = (bit / 8, bit % 8);
        self.held.clear();
    }
}

/// Going on after damage.
impl Decoder {
    /// Does not hold the size that a header states against `max_size`: it may be what is damaged.
    pub(crate) fn ignoring_stated_sizes(mut self) -> Self {
        self.frame.limits_stated_size = false;
        self
    }

    /// The error that has stopped it.
    pub(crate) fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// How many bytes at the end of the input were nothing known. It tells only once.
    pub(crate) fn take_ignored(&mut self) -> u64 {
        core::mem::take(&mut self.frame.ignored)
    }

    pub(crate) fn forget_warning(&mut self) {
        self.frame.summary.warning = None;
    }

    /// Counts a stream that was decoded elsewhere, whose header may be lost.
    pub(crate) fn count_stream(&mut self, header: Option<Header>, is_verified: bool) {
        self.frame.summary.add_stream(header);
        self.frame.summary.checksums += u64::from(is_verified);
    }

    /// Forgets an error, and gives up on all input before `offset`.
    pub(crate) fn resume(&mut self, offset: u64, what: Resume) {
        self.move_to(8 * offset);
        self.error = None;
        let frame = &mut self.frame;
        let former = core::mem::replace(&mut frame.stream, Stream::lz78(offset));
        frame.recent = Recent::NONE;
        frame.stage = match what {
            Resume::Stream => Stage::Header,
            Resume::After(format) => {
                (frame.stream.format, frame.stream.may_be_padded) = (format, true);
                Stage::Between
            }
            Resume::Epoch(start) => {
                let mut trailer = former.trailer.filter(|_| former.start == start);
                if let Some(trailer) = &mut trailer {
                    trailer.pass_to(EpochGrid(start).index_from(offset) as usize);
                }
                frame.stream = Stream { trailer, ..Stream::lz78(start) };
                Stage::Lz78(lz78::Decoder::new(false))
            }
        };
    }
}
