//! From codes to words.

use super::{CLEAR, Codes};
use crate::cursor::{Input, Output, Pause};
use crate::{Code, Error, WordTable};

#[derive(Clone)]
pub(crate) struct Decoder {
    words: WordTable,
    codes: Codes,
    /// The last code, while its word waits for the byte that will define a new one.
    previous: Option<Code>,
    /// The first byte of the last code's word.
    initial: u8,
}

impl Decoder {
    pub(crate) fn new(flags: u8) -> Result<Self, Error> {
        let codes = Codes::new(flags)?;
        Ok(Self {
            words: WordTable::with_bytes(codes.block_mode()),
            codes,
            previous: None,
            initial: 0,
        })
    }

    /// Decodes every whole code. The format has no end but that of the input.
    #[inline(never)]
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let Self { ref mut words, mut codes, mut previous, mut initial } = *self;
        let mut bits = input.bits;
        let mut room = &mut output.bytes[output.len..];
        let result = loop {
            let mut after = bits;
            let Some(code) = after.read(codes.width()) else { break Ok(Pause::Hungry) };
            let (code, limit) = (code as Code, codes.limit());
            if code > limit {
                break Err(Error::UndefinedCode {
                    code,
                    limit,
                    offset: input.base + bits.position() / 8,
                });
            }
            if code == CLEAR && codes.block_mode() {
                words.reset();
                previous = None;
            } else {
                // A code may name the very word that it defines, which ends as it starts.
                if code == limit
                    && let Some(prefix) = previous.take()
                {
                    words.append(prefix, initial);
                }
                if room.len() < words.room(code) {
                    break Ok(Pause::Full(words.room(code)));
                }
                words.write(code, room);
                initial = room[0];
                room = &mut room[words.len(code)..];
                if let Some(prefix) = previous {
                    words.append(prefix, initial);
                }
                previous = codes.vacant().map(|_| code);
            }
            after.skip(codes.advance(code).into());
            bits = after;
        };
        let left = room.len();
        (input.bits, output.len) = (bits, output.bytes.len() - left);
        (self.codes, self.previous, self.initial) = (codes, previous, initial);
        result
    }
}
