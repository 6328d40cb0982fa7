//! From codes to words.

use alloc::boxed::Box;

use super::Codes;
use super::walk::{Dictionary, Halt, Place, Walker};
use crate::bits::{Input, Output, Pause, zeroed};
use crate::code::{CODES, Code};
use crate::dictionary::{PendingCopies, Phrase, WordTable};
use crate::error::Error;

pub(crate) type Decoder = Walker<Words>;

#[derive(Clone)]
pub(crate) struct Words {
    table: WordTable,
    /// Each word's first byte.
    initials: Box<[u8; CODES]>,
}

impl Dictionary for Words {
    #[inline(never)]
    fn define(&mut self, first: Code, mut previous: Code, codes: &[Code]) {
        let initials = &mut *self.initials;
        let mut initial = initials[usize::from(previous)];
        let phrases = codes.iter().enumerate().map(|(index, &code)| {
            // In this order, `code` may be the very word that is being defined.
            initials[usize::from(first + index as Code)] = initial;
            initial = initials[usize::from(code)];
            Phrase { prefix: core::mem::replace(&mut previous, code), symbol: initial }
        });
        self.table.define(first, phrases);
    }
}

impl Decoder {
    /// Starts on the codes at `offset`.
    pub(crate) fn new(codes: Codes, offset: u64) -> Self {
        let mut initials: Box<[u8; CODES]> = zeroed();
        (0..=u8::MAX).for_each(|byte| initials[usize::from(byte)] = byte);
        let dictionary = Words { table: WordTable::with_bytes(codes.block_mode()), initials };
        Self { dictionary, place: Place::start(offset, codes) }
    }

    /// Decodes every whole code. The format has no end but that of the input.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let mut pending = PendingCopies::new();
        loop {
            let write = |words: &Words, codes: &[Code]| {
                words.table.write(codes.iter().copied(), output, &mut pending)
            };
            match self.walk(input, write)? {
                Halt::Cleared => {}
                Halt::Hungry => return Ok(Pause::Hungry),
                Halt::Refused(code) => return Ok(Pause::Full(self.dictionary.table.room(code))),
            }
        }
    }
}
