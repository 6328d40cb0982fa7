//! The decoder for the payload of a Huffman or HC stream.
//!
//! Nearly all the work is done by `lanes.rs` and `lookup_table.rs`. Those need spare input, so the
//! last few symbols of the input, and of the stream, are decoded one at a time.

use alloc::boxed::Box;

use super::lookup_table::{LaneBuffer, LookupTable};
use super::{Preamble, lanes};
use crate::buffers::{Input, Output, Status};
use crate::error::{Error, Part};

#[derive(Clone)]
pub(crate) struct HuffmanDecoder {
    table: LookupTable,
    lane_buffer: Option<Box<LaneBuffer>>,
    /// How many of the symbols that the header states have not been decoded yet.
    pub(crate) symbols_left: u64,
    /// The bit, from 0 to 7, at which the payload starts in its first byte. Only HC's can be above
    /// 0.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only threads read it"))]
    pub(crate) first_bit: u64,
}

impl HuffmanDecoder {
    /// `input` must be positioned at the start of the payload.
    pub(crate) fn new(preamble: Preamble, input: &Input) -> Self {
        Self {
            table: LookupTable::new(preamble.tree, preamble.original_size),
            lane_buffer: None,
            symbols_left: preamble.original_size,
            first_bit: input.bits.position() % 8,
        }
    }

    /// Decodes until the stream ends, or until input or output runs out.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Status, Error> {
        let start_len = output.len;
        let Self { table, lane_buffer, symbols_left, .. } = self;
        let space_needed =
            lanes::decode(table, lane_buffer, &mut input.bits, *symbols_left, output);
        *symbols_left -= (output.len - start_len) as u64;
        if let Some(len) = space_needed {
            return Ok(Status::NeedsOutput(len));
        }

        while *symbols_left > 0 {
            if output.free_len() == 0 {
                return Ok(Status::NeedsOutput(1));
            }
            let Some(symbol) = table.symbol_decoder.read(&mut input.bits) else {
                return input.incomplete(Part::Payload);
            };
            output.push(&[symbol]);
            *symbols_left -= 1;
        }
        Ok(Status::EndOfStage)
    }
}
