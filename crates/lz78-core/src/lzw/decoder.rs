//! The `.Z` decoder: a [`CodeReader`] that keeps every word and writes the word of each code.

use alloc::boxed::Box;

use super::Codes;
use super::reader::{CodeReader, Dictionary, LzwPosition, StopReason};
use crate::buffers::{Input, Output, Status, zeroed_array};
use crate::code::{CODE_COUNT, Code};
use crate::dictionary::{PendingCopies, Phrase, WordTable};
use crate::error::Error;

pub(crate) type LzwDecoder = CodeReader<LzwWords>;

/// The dictionary for decoding.
#[derive(Clone)]
pub(crate) struct LzwWords {
    table: WordTable,
    /// The first byte of each word. In `table` it would take a lookup for each 16 bytes to find.
    first_bytes: Box<[u8; CODE_COUNT]>,
}

impl Dictionary for LzwWords {
    #[inline(never)]
    fn define(&mut self, first_new_code: Code, mut previous: Code, codes: &[Code]) {
        let first_bytes = &mut *self.first_bytes;
        let mut first_byte = first_bytes[usize::from(previous)];
        let phrases = codes.iter().enumerate().map(|(index, &code)| {
            // The new word starts with the same byte as the previous word. Store that before
            // looking up `code`, because `code` may refer to the new word itself.
            first_bytes[usize::from(first_new_code + index as Code)] = first_byte;
            first_byte = first_bytes[usize::from(code)];
            Phrase { prefix: core::mem::replace(&mut previous, code), symbol: first_byte }
        });
        self.table.define(first_new_code, phrases);
    }
}

impl LzwDecoder {
    /// A decoder at the start of a segment, which is at `offset` in the input.
    pub(crate) fn new(codes: Codes, offset: u64) -> Self {
        let mut first_bytes: Box<[u8; CODE_COUNT]> = zeroed_array();
        (0..=u8::MAX).for_each(|byte| first_bytes[usize::from(byte)] = byte);
        let dictionary = LzwWords { table: WordTable::with_bytes(codes.block_mode()), first_bytes };
        Self { dictionary, position: LzwPosition::segment_start(offset, codes) }
    }

    /// Decodes until input or output runs out. The format has no end marker, so it is up to the
    /// caller to notice the end of the input.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Status, Error> {
        let mut pending = PendingCopies::new();
        loop {
            let write_words = |words: &LzwWords, codes: &[Code]| {
                words.table.write(codes.iter().copied(), output, &mut pending)
            };
            match self.read_batches(input, write_words)? {
                StopReason::Cleared => {}
                StopReason::NeedsInput => return Ok(Status::NeedsInput),
                StopReason::Rejected(code) => {
                    return Ok(Status::NeedsOutput(self.dictionary.table.space_needed(code)));
                }
            }
        }
    }
}
