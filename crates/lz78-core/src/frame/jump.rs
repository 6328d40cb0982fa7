//! Passing over input that was decoded elsewhere, is not wanted, or is lost.

use core::ops::Range;

use super::{Frame, Stage};
use crate::lz78::{self, EPOCH_BYTES};
use crate::trailer::{Digest, Entry};
use crate::{Format, huffman};

const EPOCH: u64 = EPOCH_BYTES as u64;

/// What starts where decoding goes on after damage.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resume {
    Stream,
    /// A later epoch of the current stream.
    Epoch,
}

impl Frame {
    /// The offset of the epoch that is about to be decoded, if one is.
    pub(crate) fn at_epoch(&self) -> Option<u64> {
        matches!(&self.stage, Stage::Lz78(decoder) if decoder.at_epoch())
            .then_some(self.summary.compressed)
    }

    /// The first offset from `offset` on at which the current stream would start an epoch, if it has any.
    pub(crate) fn epoch_from(&self, offset: u64) -> Option<u64> {
        let stream = &self.stream;
        let epochs = stream.format == Format::Lz78 && !stream.text;
        epochs
            .then(|| stream.payload + offset.saturating_sub(stream.payload).next_multiple_of(EPOCH))
    }

    /// Passes over the whole epoch that is about to be decoded, unless that would pass `max_size`.
    pub(crate) fn skip_epoch(&mut self, len: u64, crc: Option<u32>) -> bool {
        let total = self.summary.uncompressed.checked_add(len);
        let Some(total) = total.filter(|&total| total <= self.max_size) else { return false };
        if let Some(trailer) = &mut self.stream.trailer {
            trailer.entries.push(Entry { len, crc: crc.unwrap_or_default() });
        }
        self.stream.gaps |= crc.is_none();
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
        if next != (payload, bits.start) || decoder.left < symbols.len() + 64 {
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
        self.stage = Stage::Header;
        if what == Resume::Epoch {
            self.stage = Stage::Lz78(lz78::Decoder::new(false));
            self.stream.gaps = true;
            if let Some(trailer) = &mut self.stream.trailer {
                trailer
                    .entries
                    .resize(((offset - self.stream.payload) / EPOCH) as usize, Entry::default());
            }
        }
    }
}
