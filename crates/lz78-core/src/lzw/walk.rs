//! Going through a stream's codes, with a dictionary or without one.
//!
//! A code's width, and whether it is defined, depend only on how many codes came since the last
//! CLEAR. So one loop serves to decode, to add up lengths, and merely to find each CLEAR.

use super::{CLEAR, Codes};
use crate::bits::{BATCH, Input};
use crate::code::Code;
use crate::error::Error;

/// What is kept of the words.
pub(crate) trait Dictionary {
    /// Defines a word from the code `first` on for each of `codes`: the word before it, which is
    /// `previous` for the first, and its own first byte.
    fn define(&mut self, first: Code, previous: Code, codes: &[Code]);
}

/// Keeps nothing.
impl Dictionary for () {
    fn define(&mut self, _: Code, _: Code, _: &[Code]) {}
}

/// A point between two codes, with all that is known there but the words.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// The next code starts `skip` bits after the byte at `offset`. Padding can make that more than
    /// seven, and may lie beyond the end of the input.
    pub(crate) offset: u64,
    pub(crate) skip: u64,
    /// The offset of the segment: the codes since the last CLEAR, or since the header.
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    pub(crate) segment: u64,
    pub(super) codes: Codes,
    /// The last code, if its word and the next one's first byte are to make the word
    /// `codes.limit()`.
    pub(super) previous: Option<Code>,
}

impl Place {
    /// The start of a segment.
    pub(super) fn start(offset: u64, codes: Codes) -> Self {
        Self { offset, skip: 0, segment: offset, codes: codes.cleared(), previous: None }
    }
}

/// Why a walk has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The rest of the input is less than a code.
    Hungry,
    /// It has just passed a CLEAR.
    Cleared,
    /// The caller did not take this code.
    Refused(Code),
}

#[derive(Clone)]
pub(crate) struct Walker<D> {
    pub(super) dictionary: D,
    pub(super) place: Place,
}

impl<D: Dictionary> Walker<D> {
    /// Offers `take` the codes of `input` in batches, with their words defined, and moves past as
    /// many as it takes.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        input: &mut Input,
        mut take: impl FnMut(&D, &[Code]) -> Code,
    ) -> Result<Halt, Error> {
        let (Self { dictionary, place }, mut batch) = (self, [0; BATCH as usize]);
        loop {
            let (width, vacant) = (place.codes.width(), place.codes.vacant().is_some());
            // The first code defines no word, and the first with a full table still defines one.
            let wanted = if vacant == place.previous.is_some() {
                place.codes.steady().min(BATCH)
            } else {
                1
            };
            let codes = peek_codes(input, width, wanted, &mut batch);
            let codes = &codes[..count_sound(place, codes)];
            if let Some(previous) = place.previous {
                dictionary.define(place.codes.limit(), previous, codes);
            }
            let count = take(dictionary, codes);
            if let Some(&last) = codes[..count.into()].last() {
                place.previous = vacant.then_some(last);
                input.bits.skip((u32::from(count) * width + place.codes.advance_by(count)).into());
            }
            if count < wanted {
                return halt(place, input);
            }
        }
    }
}

/// Finds out why the next code was not taken, and passes it if it is CLEAR.
fn halt(place: &mut Place, input: &mut Input) -> Result<Halt, Error> {
    let (mut bits, width, limit) = (input.bits, place.codes.width(), place.codes.limit());
    let halt = match bits.read(width).map(|code| code as Code) {
        None => Ok(Halt::Hungry),
        Some(CLEAR) if place.codes.block_mode() => {
            input.bits.skip((width + place.codes.advance(CLEAR)).into());
            *place = Place::start(input.offset(), place.codes);
            Ok(Halt::Cleared)
        }
        Some(code) if code <= limit => Ok(Halt::Refused(code)),
        Some(code) => Err(Error::UndefinedCode { code, limit, offset: input.offset() }),
    };
    let (consumed, skip) = input.consumed();
    (place.offset, place.skip) = (input.base + consumed as u64, skip);
    halt
}

fn peek_codes<'a>(
    input: &Input,
    width: u32,
    wanted: Code,
    batch: &'a mut [Code; BATCH as usize],
) -> &'a [Code] {
    if width < Code::BITS {
        return input.peek_batch::<_, 3>(width, wanted, batch, |code| code as Code);
    }
    // Most codes have 16 bits, and those always start on a byte.
    let (codes, _) = input.bits.rest().as_chunks();
    let batch = &mut batch[..codes.len().min(wanted.into())];
    batch.iter_mut().zip(codes).for_each(|(code, &bytes)| *code = Code::from_le_bytes(bytes));
    batch
}

/// How many of `codes`, the next ones, stand for words.
fn count_sound(place: &Place, codes: &[Code]) -> usize {
    let (growth, block_mode) = (Code::from(place.previous.is_some()), place.codes.block_mode());
    let is_unsound = |limit: &mut Code, code: Code| {
        let is_undefined = code > core::mem::replace(limit, limit.wrapping_add(growth));
        is_undefined | ((code == CLEAR) & block_mode)
    };
    let [mut limit, mut again] = [place.codes.limit(); 2];
    // The pass with no branches is vectorised, and nearly always enough.
    match codes.iter().fold(0, |any, &code| any | Code::from(is_unsound(&mut limit, code))) {
        0 => codes.len(),
        _ => codes.iter().take_while(|&&code| !is_unsound(&mut again, code)).count(),
    }
}
