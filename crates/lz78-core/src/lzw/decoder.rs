//! From codes to words.

use alloc::boxed::Box;

use super::{CLEAR, Codes};
use crate::bits::{BATCH, Input, Output, Pause, zeroed};
use crate::code::{CODES, Code};
use crate::dictionary::{PendingCopies, Phrase, WordTable};
use crate::error::Error;

#[derive(Clone)]
pub(crate) struct Decoder {
    words: WordTable,
    /// Each word's first byte.
    initials: Box<[u8; CODES]>,
    codes: Codes,
    /// The last code, if its word and the next one's first byte are to make the word
    /// `codes.limit()`.
    previous: Option<Code>,
}

impl Decoder {
    pub(crate) fn new(flags: u8) -> Result<Self, Error> {
        let mut initials: Box<[u8; CODES]> = zeroed();
        (0..=u8::MAX).for_each(|byte| initials[usize::from(byte)] = byte);
        let codes = Codes::new(flags)?;
        Ok(Self {
            codes,
            words: WordTable::with_bytes(codes.block_mode()),
            initials,
            previous: None,
        })
    }

    /// Decodes every whole code. The format has no end but that of the input.
    pub(crate) fn decode(
        &mut self,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let (mut batch, mut pending) = ([0; BATCH as usize], PendingCopies::new());
        loop {
            let (width, vacant) = (self.codes.width(), self.codes.vacant().is_some());
            // The first code defines no word, and the first with a full table still defines one.
            let wanted =
                if vacant == self.previous.is_some() { self.codes.steady().min(BATCH) } else { 1 };
            let codes = input.peek_batch::<_, 3>(width, wanted, &mut batch, |code| code as Code);
            let codes = &codes[..self.sound(codes)];
            if let Some(previous) = self.previous {
                define(&mut self.words, &mut self.initials, self.codes.limit(), previous, codes);
            }
            let count = self.words.write(codes.iter().copied(), output, &mut pending);
            if let Some(&last) = codes[..count.into()].last() {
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

    /// How many of `codes`, the next ones, stand for words.
    fn sound(&self, codes: &[Code]) -> usize {
        let (limit, growth) = (self.codes.limit(), Code::from(self.previous.is_some()));
        let unsound = |(index, &code): (usize, &Code)| {
            (code > limit + growth * index as Code) | ((code == CLEAR) & self.codes.block_mode())
        };
        // The pass with no branches is vectorised, and nearly always enough.
        match codes.iter().enumerate().map(unsound).fold(false, |any, one| any | one) {
            true => codes.iter().enumerate().take_while(|&code| !unsound(code)).count(),
            false => codes.len(),
        }
    }
}

/// Defines a word from the code `first` on for each of `codes`: the word before it and its first
/// byte.
#[inline(never)]
fn define(
    words: &mut WordTable,
    initials: &mut [u8; CODES],
    first: Code,
    mut previous: Code,
    codes: &[Code],
) {
    let mut initial = initials[usize::from(previous)];
    let phrases = codes.iter().enumerate().map(|(index, &code)| {
        // In this order, `code` may be the very word that is being defined.
        initials[usize::from(first + index as Code)] = initial;
        initial = initials[usize::from(code)];
        Phrase { prefix: core::mem::replace(&mut previous, code), symbol: initial }
    });
    words.define(first, phrases);
}
