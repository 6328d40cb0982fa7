//! Saving a decoder's position in LZ78 or Huffman, and returning to it later.
//!
//! A bookmark is small because it holds no dictionary. So it can be made only where none is needed:
//! at the start of an LZ78 epoch, or between two Huffman codes, where the tree can be read again.

use super::decoder::Decoder;
use super::ending::LastBytes;
use super::frame::{Stage, StreamInfo};
use super::resume::ResumeAt;
use super::summary::Summary;
use super::trailer::Trailer;
use crate::error::Error;
use crate::lz78::Lz78Decoder;

/// The state of a [`Decoder`] at one position, apart from its dictionary or tree.
pub(crate) struct Bookmark {
    pub(crate) summary: Summary,
    skip_bits: u64,
    last_bytes: LastBytes,
    /// The entries of its trailer are left out, so that every bookmark has the same small size.
    stream: StreamInfo,
    payload: PayloadPosition,
}

enum PayloadPosition {
    Lz78 { epoch_index: usize },
    Huffman { symbols_left: u64 },
}

impl Decoder {
    /// A bookmark for the current position, or `None` if one cannot be made here.
    pub(crate) fn bookmark(&self) -> Option<Bookmark> {
        let (frame, trailer) = (&self.frame, self.frame.stream.trailer.as_ref());
        let payload = match &frame.stage {
            _ if self.error.is_some() => return None,
            Stage::Lz78(decoder) if decoder.is_at_epoch_start() => {
                let epoch_index = trailer.map_or(0, |trailer| trailer.entries.len());
                PayloadPosition::Lz78 { epoch_index }
            }
            Stage::Huffman(decoder) => {
                PayloadPosition::Huffman { symbols_left: decoder.symbols_left }
            }
            _ => return None,
        };
        let trailer = trailer.map(|Trailer { header_crc, current, .. }| Trailer {
            header_crc: *header_crc,
            current: current.clone(),
            ..Trailer::default()
        });
        Some(Bookmark {
            summary: frame.summary,
            skip_bits: frame.skip_bits,
            last_bytes: frame.last_bytes,
            stream: StreamInfo { trailer, ..frame.stream },
            payload,
        })
    }

    /// If returning to `bookmark` needs a Huffman tree that the decoder does not have, returns the
    /// offset of the header that the tree follows.
    pub(crate) fn header_needed_for(&self, bookmark: &Bookmark) -> Option<u64> {
        let header_offset = bookmark.stream.header_offset;
        let needs_tree = matches!(bookmark.payload, PayloadPosition::Huffman { .. });
        let has_tree =
            self.huffman_decoder().is_some() && self.frame.stream.header_offset == header_offset;
        (needs_tree && !has_tree).then_some(header_offset)
    }

    /// Returns to `bookmark`. `header` must be the file's bytes from the offset that
    /// [`header_needed_for`](Self::header_needed_for) gave, if it gave one.
    pub(crate) fn return_to(&mut self, bookmark: &Bookmark, header: &[u8]) -> Result<(), Error> {
        if let Some(header_offset) = self.header_needed_for(bookmark) {
            self.resume(header_offset, ResumeAt::Header);
            self.frame.summary.uncompressed = 0;
            // If this fails, the stage will not be `Huffman`, which is checked below.
            self.frame.step(header, true, &mut []);
        }
        self.discard_buffers();
        self.error = None;

        let frame = &mut self.frame;
        frame.summary = bookmark.summary;
        frame.skip_bits = bookmark.skip_bits;
        frame.last_bytes = bookmark.last_bytes;
        frame.stream = bookmark.stream.clone();
        match (&bookmark.payload, &mut frame.stage) {
            (&PayloadPosition::Lz78 { epoch_index }, stage) => {
                *stage = Stage::Lz78(Lz78Decoder::new(bookmark.stream.is_text));
                if let Some(trailer) = &mut frame.stream.trailer {
                    trailer.skip_to_epoch(epoch_index);
                }
            }
            (&PayloadPosition::Huffman { symbols_left }, Stage::Huffman(decoder)) => {
                decoder.symbols_left = symbols_left;
            }
            (PayloadPosition::Huffman { .. }, _) => {
                self.error = Some(Error::InputChanged);
                return Err(Error::InputChanged);
            }
        }
        Ok(())
    }
}
