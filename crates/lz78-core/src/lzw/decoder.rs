//! From codes to words.

use alloc::boxed::Box;

use lz78_bitio::BitReader;

use super::{CLEAR, Codes};
use crate::cursor::{Input, Output, Pause};
use crate::words::{BATCH, CODES, Debts, Words};
use crate::{Code, Error};

#[derive(Clone)]
pub(crate) struct Decoder {
    words: Words,
    /// Each word's first byte.
    initials: Box<[u8; CODES]>,
    codes: Codes,
    /// The last code, if its word and the next one's first byte are to make the word `codes.limit()`.
    previous: Option<Code>,
}

impl Decoder {
    pub(crate) fn new(flags: u8) -> Result<Self, Error> {
        let mut initials: Box<[u8; CODES]> = crate::zeroed();
        (0..=u8::MAX).for_each(|byte| initials[usize::from(byte)] = byte);
        Ok(Self { codes: Codes::new(flags)?, words: Words::with_bytes(), initials, previous: None })
    }

    /// Decodes every whole code. The format has no end but that of the input.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let mut debts = Debts::new();
        loop {
            let (width, vacant) = (self.codes.width(), self.codes.vacant().is_some());
            // The first code defines no word, and the first with a full table still defines one.
            let wanted =
                if vacant == self.previous.is_some() { self.codes.steady().min(BATCH) } else { 1 };
            let (count, last) = match self.previous {
                Some(_) => self.expand::<true>(wanted, input.bits, output, &mut debts),
                None => self.expand::<false>(wanted, input.bits, output, &mut debts),
            };
            if count > 0 {
                self.previous = vacant.then_some(last);
                input.bits.skip((u32::from(count) * width + self.codes.advance_by(count)).into());
            }
            if count == wanted {
                continue;
            }

            let (mut bits, limit) = (input.bits, self.codes.limit());
            match bits.read(width).map(|code| code as Code) {
                None => return Ok(Pause::Hungry),
                Some(CLEAR) if self.codes.block_mode() => {
                    input.bits.skip((width + self.codes.advance(CLEAR)).into());
                    self.previous = None;
                }
                Some(code) if code <= limit => return Ok(Pause::Full(self.words.room(code))),
                Some(code) => {
                    return Err(Error::UndefinedCode { code, limit, offset: input.offset() });
                }
            }
        }
    }

    /// Writes the words of up to `wanted` codes, each of which defines a word if the table is
    /// `GROWING`. Returns how many it took, and the last.
    #[inline(never)]
    fn expand<const GROWING: bool>(
        &mut self,
        wanted: Code,
        mut bits: BitReader,
        output: &mut Output,
        debts: &mut Debts,
    ) -> (Code, Code) {
        let (words, initials) = (&mut self.words, &mut *self.initials);
        let (width, mut limit) = (self.codes.width().min(Code::BITS), self.codes.limit());
        let clear = if self.codes.block_mode() { CLEAR.into() } else { u64::MAX };
        let (mut batch, mut count, mut last) =
            ([0; BATCH as usize], 0, self.previous.unwrap_or_default());
        for slot in &mut batch[..wanted.into()] {
            let Some(code) = bits.read(width).filter(|&code| code <= limit.into() && code != clear)
            else {
                break;
            };
            let code = code as Code;
            if GROWING {
                // In this order, `code` may be the very word that is being defined.
                initials[usize::from(limit)] = initials[usize::from(last)];
                words.define(limit, last, initials[usize::from(code)]);
                limit = limit.wrapping_add(1);
            }
            (*slot, last, count) = (code, code, count + 1);
        }
        let count = words.write(batch[..count].iter().copied(), output, debts);
        (count, batch[usize::from(count.saturating_sub(1))])
    }
}
