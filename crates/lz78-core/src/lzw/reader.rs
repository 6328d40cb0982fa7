//! The loop that reads the codes of a `.Z` stream.
//!
//! A code's width, and whether the code is defined, depend only on how many codes have come since
//! the last CLEAR. They do not depend on the words. So one loop serves three purposes, each with
//! its own [`Dictionary`]:
//!
//! | Reader          | Keeps of each word | Used to                                  |
//! |-----------------|--------------------|------------------------------------------|
//! | `LzwDecoder`    | Its bytes          | Decode                                   |
//! | `LengthCounter` | Its length         | Find an offset of the original, to seek  |
//! | `ClearScanner`  | Nothing            | Find each CLEAR, to divide among threads |

use super::{CLEAR, Codes};
use crate::buffers::{DECODE_BATCH_LEN, Input};
use crate::code::Code;
use crate::error::Error;

/// What a [`CodeReader`] remembers about the words.
pub(crate) trait Dictionary {
    /// Defines the words that `codes` add to the dictionary. The codes are valid, and follow
    /// `position`. Returns how many it has processed, which is 0 only if `codes` is empty.
    #[cfg_attr(
        not(feature = "std"),
        expect(dead_code, reason = "only seeking and threads call it")
    )]
    fn define(&mut self, position: &LzwPosition, codes: &[Code]) -> Code;
}

/// The dictionary that remembers nothing.
impl Dictionary for () {
    fn define(&mut self, _: &LzwPosition, codes: &[Code]) -> Code {
        codes.len() as Code
    }
}

/// A position between two codes. With the dictionary, it is the whole state of a reader.
#[derive(Clone, Copy)]
pub(crate) struct LzwPosition {
    /// The next code starts `skip_bits` bits after the start of the byte at `offset`. Padding that
    /// has not arrived yet can make `skip_bits` more than 7.
    pub(crate) offset: u64,
    pub(crate) skip_bits: u64,
    /// The offset at which the current segment starts.
    #[cfg_attr(
        not(feature = "std"),
        expect(dead_code, reason = "only seeking and threads read it")
    )]
    pub(crate) segment_offset: u64,
    pub(super) counter: Codes,
    /// The code before this position, if the next code will define a word. `None` at the start of a
    /// segment, and once the table is full.
    pub(super) previous: Option<Code>,
}

impl LzwPosition {
    pub(super) fn segment_start(offset: u64, counter: Codes) -> Self {
        let counter = counter.cleared();
        Self { offset, skip_bits: 0, segment_offset: offset, counter, previous: None }
    }

    /// Whether every word of the segment has been defined.
    pub(super) fn is_dictionary_complete(&self) -> bool {
        self.counter.vacant().is_none() && self.previous.is_none()
    }
}

/// Why [`CodeReader::read_batches`] returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StopReason {
    /// The rest of the input is shorter than a code.
    NeedsInput,
    /// A CLEAR has just been consumed.
    Cleared,
    /// The caller did not accept this code, which is valid.
    Rejected(Code),
}

/// Reads codes, and keeps the dictionary `D` up to date.
#[derive(Clone)]
pub(crate) struct CodeReader<D> {
    pub(super) dictionary: D,
    pub(super) position: LzwPosition,
}

impl<D: Dictionary> CodeReader<D> {
    /// Passes batches of valid codes to `process`, each with the position that it follows.
    /// `process` must define their words. It returns how many of the codes it accepted, and only
    /// those are consumed.
    #[inline(always)]
    pub(super) fn read_batches(
        &mut self,
        input: &mut Input,
        mut process: impl FnMut(&mut D, &LzwPosition, &[Code]) -> Code,
    ) -> Result<StopReason, Error> {
        let Self { dictionary, position } = self;
        let mut batch = [0; DECODE_BATCH_LEN as usize];
        loop {
            // 1. Choose a batch in which all codes have one width, and either all or none define a
            //    word. Two codes need a batch of their own: the first of a segment, which defines
            //    no word, and the one that defines the last word of the table.
            let width = position.counter.width();
            let table_has_space = position.counter.vacant().is_some();
            let wanted = if table_has_space == position.previous.is_some() {
                position.counter.codes_left_at_width().min(DECODE_BATCH_LEN)
            } else {
                1
            };

            // 2. Unpack the codes, and keep those before any CLEAR or undefined code.
            let codes = peek_codes(input, width, wanted, &mut batch);
            let codes = &codes[..count_word_codes(position, codes)];

            // 3. Hand them to the caller.
            let accepted = process(dictionary, position, codes);

            // 4. Consume the accepted codes, and any padding after them.
            if let Some(&last) = codes[..accepted.into()].last() {
                position.previous = table_has_space.then_some(last);
                let padding = position.counter.advance_by(accepted);
                input.bits.skip((u32::from(accepted) * width + padding).into());
            }
            if accepted < wanted {
                return stop_at_next_code(position, input);
            }
        }
    }
}

/// Finds out why the next code was not accepted, consumes it if it is CLEAR, and brings the offset
/// in `position` up to date.
fn stop_at_next_code(position: &mut LzwPosition, input: &mut Input) -> Result<StopReason, Error> {
    let (width, limit) = (position.counter.width(), position.counter.limit());
    let mut bits = input.bits;
    let reason = match bits.read(width).map(|code| code as Code) {
        None => Ok(StopReason::NeedsInput),
        Some(CLEAR) if position.counter.block_mode() => {
            input.bits.skip((width + position.counter.advance(CLEAR)).into());
            *position = LzwPosition::segment_start(input.offset(), position.counter);
            Ok(StopReason::Cleared)
        }
        Some(code) if code <= limit => Ok(StopReason::Rejected(code)),
        Some(code) => Err(Error::UndefinedCode { code, limit, offset: input.offset() }),
    };
    let (consumed, skip_bits) = input.consumed();
    position.offset = input.slice_offset + consumed as u64;
    position.skip_bits = skip_bits;
    reason
}

/// Returns the next `wanted` codes, or as many as `input` has, without consuming them.
fn peek_codes<'a>(
    input: &Input,
    width: u32,
    wanted: Code,
    batch: &'a mut [Code; DECODE_BATCH_LEN as usize],
) -> &'a [Code] {
    if width < Code::BITS {
        return input.peek_batch::<_, 3>(width, wanted, batch, |code| code as Code);
    }
    // Most codes of a large file have 16 bits. Those always start on a byte boundary, so they can
    // be copied with no shifting.
    let (codes, _) = input.bits.rest().as_chunks();
    let batch = &mut batch[..codes.len().min(wanted.into())];
    batch.iter_mut().zip(codes).for_each(|(code, &bytes)| *code = Code::from_le_bytes(bytes));
    batch
}

/// How many of `codes`, which follow `position`, come before the first CLEAR or undefined code.
fn count_word_codes(position: &LzwPosition, codes: &[Code]) -> usize {
    let words_per_code = Code::from(position.previous.is_some());
    let block_mode = position.counter.block_mode();
    // Checks one code, and raises `limit` for the next. `|` and `&` avoid branches.
    let is_not_a_word = |limit: &mut Code, code: Code| {
        let is_undefined = code > core::mem::replace(limit, limit.wrapping_add(words_per_code));
        is_undefined | ((code == CLEAR) & block_mode)
    };
    // Nearly always all the codes are words. Check that first, in a loop with no early exit, which
    // the compiler can vectorise.
    let mut limit = position.counter.limit();
    let found =
        codes.iter().fold(0, |any, &code| any | Code::from(is_not_a_word(&mut limit, code)));
    if found == 0 {
        return codes.len();
    }
    let mut limit = position.counter.limit();
    codes.iter().take_while(|&&code| !is_not_a_word(&mut limit, code)).count()
}
