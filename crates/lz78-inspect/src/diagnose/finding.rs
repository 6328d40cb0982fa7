//! What the examination of one stream finds.

use lz78_core::Summary;

use super::case::Start;
use super::diagnosis::{Fault, Note};
use crate::gap::Gap;

/// How a stream compares with its part of the original.
pub(super) enum Finding {
    Wrong(Fault),
    /// It is right. This follows it, and a further stream would start there.
    Ended(Gap, Start),
}

/// The notes so far, each with its first offset.
#[derive(Default)]
pub(super) struct Notes {
    notes: Vec<Note>,
    /// The offset after the last stream and its trailer. A `.Z` stream has no end of its own.
    pub(super) end: Option<u64>,
}

impl Notes {
    pub(super) fn add(&mut self, what: &'static str, offset: u64) {
        if self.notes.iter().all(|note| note.what != what) {
            self.notes.push(Note { what, offset });
        }
    }

    pub(super) fn add_gap(&mut self, gap: &Gap) {
        if gap.padding != 0 {
            self.add("padding bits that are not zero", gap.start - 1);
        }
        if gap.blanks > 0 {
            self.add("other white space", gap.start);
        }
        if let Some(trailer) = &gap.trailer {
            self.add("a checksum trailer", trailer.start);
        }
    }

    /// The notes in order, with one for any last bytes that the decoder passed over in silence.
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
