//! The result of checking one stream, and the notes on harmless differences that are found on the
//! way.

use lz78_core::Summary;

use super::diagnosis::{Fault, Note};
use super::inputs::StreamStart;
use crate::parse::stream_end::StreamEnd;

/// Whether a stream matches its part of the original.
pub(super) enum StreamResult {
    Wrong(Fault),
    /// The stream is correct. The fields are what follows it, and where a next stream would start.
    Correct(StreamEnd, StreamStart),
}

/// The notes collected so far. Each kind of note is kept once, with the first offset where it
/// applies.
#[derive(Default)]
pub(super) struct Notes {
    notes: Vec<Note>,
    /// The offset after the last stream and its trailer. `None` for `.Z`, which has no end marker.
    pub(super) end: Option<u64>,
}

impl Notes {
    pub(super) fn add(&mut self, what: &'static str, offset: u64) {
        if self.notes.iter().all(|note| note.what != what) {
            self.notes.push(Note { what, offset });
        }
    }

    pub(super) fn add_stream_end(&mut self, stream_end: &StreamEnd) {
        if stream_end.padding != 0 {
            self.add("padding bits that are not zero", stream_end.offset - 1);
        }
        if stream_end.whitespace_len > 0 {
            self.add("unusual white space", stream_end.offset);
        }
        if let Some(trailer) = &stream_end.trailer {
            self.add("a checksum trailer", trailer.start);
        }
    }

    /// Returns the notes sorted by offset. Adds one for any trailing bytes that the decoder
    /// accepted without a warning.
    pub(super) fn finish(mut self, summary: &Summary) -> Vec<Note> {
        if let Some(end) = self.end.filter(|_| summary.warning.is_none()) {
            match summary.compressed.saturating_sub(end) {
                0 => {}
                1 => self.add("one extra byte", end),
                _ => self.add("padding after the stream", end),
            }
        }
        self.notes.sort_by_key(|note| note.offset);
        self.notes
    }
}
