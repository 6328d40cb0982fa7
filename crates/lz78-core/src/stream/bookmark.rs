//! A place to which a decoder can return, without the dictionary that it had there.

use super::decoder::Decoder;
use super::ending::Recent;
use super::frame::{Stage, Stream};
use super::jump::Resume;
use super::summary::Summary;
use super::trailer::Trailer;
use crate::error::Error;
use crate::lz78;

/// The start of an LZ78 epoch, or any point between two Huffman codes.
pub(crate) struct Bookmark {
    pub(crate) summary: Summary,
    skip: u64,
    recent: Recent,
    /// Its trailer is without entries, so that every bookmark has the same small size.
    stream: Stream,
    within: Within,
}

enum Within {
    Lz78 { epochs_before: usize },
    Huffman { symbols_left: u64 },
}

impl Decoder {
    /// Where it stands, if it could return there.
    pub(crate) fn bookmark(&self) -> Option<Bookmark> {
        let (frame, trailer) = (&self.frame, self.frame.stream.trailer.as_ref());
        let within = match &frame.stage {
            _ if self.error.is_some() => return None,
            Stage::Lz78(decoder) if decoder.needs_no_words() => {
                Within::Lz78 { epochs_before: trailer.map_or(0, |trailer| trailer.entries.len()) }
            }
            Stage::Huffman(decoder) => Within::Huffman { symbols_left: decoder.left },
            _ => return None,
        };
        let trailer = trailer.map(|Trailer { header_crc, open, .. }| Trailer {
            header_crc: *header_crc,
            open: open.clone(),
            ..Trailer::default()
        });
        let stream = Stream { trailer, ..frame.stream };
        Some(Bookmark {
            summary: frame.summary,
            skip: frame.skip,
            recent: frame.recent,
            stream,
            within,
        })
    }

    /// The offset of the header that it has to read again to return to `mark`, if any.
    pub(crate) fn header_for(&self, mark: &Bookmark) -> Option<u64> {
        let has_tree = self.huffman().is_some() && self.frame.stream.start == mark.stream.start;
        (matches!(mark.within, Within::Huffman { .. }) && !has_tree).then_some(mark.stream.start)
    }

    /// Goes to `mark`, given the bytes that [`header_for`](Self::header_for) asks for.
    pub(crate) fn return_to(&mut self, mark: &Bookmark, header: &[u8]) -> Result<(), Error> {
        if let Some(start) = self.header_for(mark) {
            self.resume(start, Resume::Stream);
            self.frame.summary.uncompressed = 0;
            // The stage that it enters tells whether the header is still there.
            self.frame.step(header, true, &mut []);
        }
        self.held.clear();
        self.drop_undelivered();
        self.error = None;

        let frame = &mut self.frame;
        (frame.summary, frame.skip, frame.recent) = (mark.summary, mark.skip, mark.recent);
        frame.stream = mark.stream.clone();
        match (&mark.within, &mut frame.stage) {
            (&Within::Lz78 { epochs_before }, stage) => {
                *stage = Stage::Lz78(lz78::Decoder::new(mark.stream.text));
                frame.stream.trailer.iter_mut().for_each(|trailer| trailer.pass_to(epochs_before));
            }
            (&Within::Huffman { symbols_left }, Stage::Huffman(decoder)) => {
                decoder.left = symbols_left;
            }
            (Within::Huffman { .. }, _) => {
                return Err(self.error.insert(Error::InputChanged).clone());
            }
        }
        Ok(())
    }
}
