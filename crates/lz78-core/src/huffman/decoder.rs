//! From the payload to symbols.

use alloc::vec::Vec;

use super::table::{BURST_BITS, Bursts, Symbols};
use super::{Head, SHORT, lanes};
use crate::bits::{Input, Output, Pause};
use crate::error::{Error, Part};

#[derive(Clone)]
pub(crate) struct Decoder {
    symbols: Symbols,
    /// Built once the stream has proved long enough to repay that.
    bursts: Option<Bursts>,
    decoded: u64,
    scratch: Vec<u8>,
    /// How many symbols the header still promises.
    pub(crate) left: u64,
    /// The bit of its byte at which the payload starts.
    pub(crate) first_bit: u64,
}

impl Decoder {
    /// Starts on the payload at which `input` stands.
    pub(crate) fn new(head: &Head, input: &Input) -> Self {
        Self {
            symbols: Symbols::new(&head.tree),
            bursts: None,
            decoded: 0,
            scratch: Vec::new(),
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

        if self.bursts.is_none() && self.decoded + bits.remaining().min(wanted as u64) > SHORT {
            self.bursts = Some(Bursts::new(self.symbols.clone()));
        }
        if let Some(bursts) = &self.bursts {
            while lanes::decode(bursts, &mut self.scratch, bits, &mut symbols) {}
            let end = bits.position() + bits.remaining().saturating_sub(BURST_BITS);
            bursts.read_to(end, bits, &mut symbols);
        }
        while symbols.len < wanted
            && let Some(symbol) = self.symbols.read(bits)
        {
            symbols.push(&[symbol]);
        }

        let len = symbols.len;
        output.len += len;
        self.decoded += len as u64;
        self.left -= len as u64;
        match self.left {
            0 => Ok(Pause::End),
            _ if len == wanted => Ok(Pause::Full(1)),
            _ => input.starved(Part::Payload),
        }
    }
}
