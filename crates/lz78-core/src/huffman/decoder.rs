//! From the payload to symbols.

use alloc::boxed::Box;

use super::runs::{Runs, Scratch};
use super::{Head, lanes};
use crate::bits::{Input, Output, Pause};
use crate::error::{Error, Part};

#[derive(Clone)]
pub(crate) struct Decoder {
    runs: Runs,
    scratch: Option<Box<Scratch>>,
    /// How many symbols the header still promises.
    pub(crate) left: u64,
    /// The bit of its byte at which the payload starts.
    #[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only threads ask"))]
    pub(crate) first_bit: u64,
}

impl Decoder {
    /// Starts on the payload at which `input` stands.
    pub(crate) fn new(head: Head, input: &Input) -> Self {
        Self {
            runs: Runs::new(head.tree, head.size),
            scratch: None,
            left: head.size,
            first_bit: input.bits.position() % 8,
        }
    }

    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let (bits, room) = (&mut input.bits, &mut output.bytes[output.len..]);
        let wanted = self.left.min(room.len() as u64) as usize;
        let mut symbols = Output { bytes: &mut room[..wanted], len: 0 };

        lanes::decode(&self.runs, &mut self.scratch, bits, &mut symbols);
        while symbols.len < wanted
            && let Some(symbol) = self.runs.symbols.read(bits)
        {
            symbols.push(&[symbol]);
        }

        let len = symbols.len;
        output.len += len;
        self.left -= len as u64;
        match self.left {
            0 => Ok(Pause::End),
            _ if len == wanted => Ok(Pause::Full(1)),
            _ => input.starved(Part::Payload),
        }
    }
}
