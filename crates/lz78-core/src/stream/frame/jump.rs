//! Passing over input that was decoded elsewhere, is not wanted, or is lost.

use core::ops::Range;

use super::{Frame, Stage, Stream};
use crate::lz78::{self, EPOCH_BYTES};
use crate::stream::trailer::{Digest, Entry};
use crate::{Format, huffman};

const EPOCH: u64 = EPOCH_BYTES as u64;

/// What comes next where decoding goes on after a gap.
#[derive(Clone, Copy)]
pub(crate) enum Resume {
    Stream,
    /// An epoch of the LZ78 stream that starts at this offset.
    Epoch(u64),
    /// Whatever may follow a stream of this format and its trailer.
    After(Format),
}

impl Frame {
    /// The offset of the epoch that is about to be decoded, if one is.
    pub(crate) fn at_epoch(&self) -> Option<u64> {
        matches!(&self.stage, Stage::Lz78(decoder) if decoder.at_epoch())
            .then_some(self.summary.compressed)
    }

    /// The offset of the current stream, if it is LZ78.
    pub(crate) fn lz78_start(&self) -> Option<u64> {
        (self.stream.format == Format::Lz78).then_some(self.stream.start)
    }

    /// The first offset from `offset` on at which the current stream would start a binary epoch.
    pub(crate) fn epoch_from(&self, offset: u64) -> Option<u64> {
        self.lz78_start().filter(|_| !self.stream.text).map(|start| lz78::epoch_from(start, offset))
    }

    /// Passes over the whole epoch that is about to be decoded, unless that would pass `max_size`.
    pub(crate) fn skip_epoch(&mut self, len: u64, crc: Option<u32>) -> bool {
        let total = self.summary.uncompressed.checked_add(len);
        let Some(total) = total.filter(|&total| total <= self.max_size) else { return false };
        if let Some(trailer) = &mut self.stream.trailer {
            match crc {
                Some(crc) => trailer.entries.push(Entry { len, crc }),
                None => trailer.pass_to(trailer.entries.len() + 1),
            }
        }
        self.summary.compressed += EPOCH;
        self.summary.uncompressed = total;
        true
    }

    /// The offset of the Huffman payload that is being decoded, and its decoder.
    pub(crate) fn huffman(&self) -> Option<(u64, &huffman::Decoder)> {
        let Stage::Huffman(decoder) = &self.stage else { return None };
        Some((self.stream.payload, decoder))
    }

    /// Passes over the codes in these `bits` of the input, if they come next in that `payload`.
    pub(crate) fn skip_codes(&mut self, payload: u64, bits: Range<u64>, symbols: &Digest) -> bool {
        let next = (self.stream.payload, 8 * self.summary.compressed + self.skip);
        let Stage::Huffman(decoder) = &mut self.stage else { return false };
        // A stream's last eight bytes have to pass through `recent`.
        let allowed = self.max_size.saturating_sub(self.summary.uncompressed);
        if next != (payload, bits.start) || symbols.len() + 64 > decoder.left.min(allowed) {
            return false;
        }
        decoder.left -= symbols.len();
        if let Some(trailer) = &mut self.stream.trailer {
            trailer.open.append(symbols);
        }
        (self.summary.compressed, self.skip) = (bits.end / 8, bits.end % 8);
        self.summary.uncompressed += symbols.len();
        true
    }

    /// Gives up on all input before `offset`.
    pub(crate) fn resume(&mut self, offset: u64, what: Resume) {
        (self.summary.compressed, self.skip, self.recent) = (offset, 0, 0);
        let former = core::mem::replace(&mut self.stream, Stream::lz78(offset));
        self.stage = match what {
            Resume::Stream => Stage::Header,
            Resume::After(format) => {
                self.stream.format = format;
                Stage::Between
            }
            Resume::Epoch(start) => {
                let trailer = former.trailer.filter(|_| former.start == start);
                self.stream = Stream { trailer, ..Stream::lz78(start) };
                if let Some(trailer) = &mut self.stream.trailer {
                    trailer.pass_to(((offset - self.stream.payload) / EPOCH) as usize);
                }
                Stage::Lz78(lz78::Decoder::new(false))
            }
        };
    }
}
