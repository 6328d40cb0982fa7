//! The `.Z` decoder: a [`CodeReader`] that keeps every word and writes the word of each code.

use super::Codes;
use super::reader::{CodeReader, LzwPosition, StopReason};
use super::words::LzwWords;
use crate::buffers::{Input, Output, Status};
use crate::error::Error;

pub(crate) type LzwDecoder = CodeReader<LzwWords>;

impl LzwDecoder {
    /// A decoder at the start of a segment, which is at `offset` in the input.
    pub(crate) fn new(codes: Codes, offset: u64) -> Self {
        Self {
            dictionary: LzwWords::new(codes),
            position: LzwPosition::segment_start(offset, codes),
        }
    }

    /// Decodes until input or output runs out. The format has no end marker, so it is up to the
    /// caller to notice the end of the input.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Status, Error> {
        loop {
            match self.read_batches(input, |words, position, codes| {
                words.decode(position, codes, output)
            })? {
                StopReason::Cleared => {}
                StopReason::NeedsInput => return Ok(Status::NeedsInput),
                StopReason::Rejected(code) => {
                    return Ok(Status::NeedsOutput(self.dictionary.space_needed(code)));
                }
            }
        }
    }
}
