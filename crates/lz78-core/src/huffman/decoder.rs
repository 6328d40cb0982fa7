//! The decoder for the payload of a Huffman or HC stream.
//!
//! Nearly all the work is done by `lanes.rs` and `lookup_table.rs`. Those need spare input and
//! output, so the last few symbols of each call are decoded one at a time.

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
        // Limiting the output to `symbols_left` keeps the decoder from reading past the payload.
        let free_space = &mut output.bytes[output.len..];
        let wanted = self.symbols_left.min(free_space.len() as u64) as usize;
        let mut symbols = Output { bytes: &mut free_space[..wanted], len: 0 };

        lanes::decode(&self.table, &mut self.lane_buffer, &mut input.bits, &mut symbols);
        while symbols.len < wanted
            && let Some(symbol) = self.table.symbol_decoder.read(&mut input.bits)
        {
            symbols.push(&[symbol]);
        }

        let decoded = symbols.len;
        output.len += decoded;
        self.symbols_left -= decoded as u64;
        if self.symbols_left == 0 {
            Ok(Status::EndOfStage)
        } else if decoded == wanted {
            Ok(Status::NeedsOutput(1))
        } else {
            input.incomplete(Part::Payload)
        }
    }
}
