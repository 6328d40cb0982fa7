//! The LZ78 decoder.
//!
//! It does what the decoder in `examples/textbook.rs` does, but in batches. It reads up to 252
//! pairs of one width, adds all their words to the table, and then writes all those words.

use super::text::TextReader;
use super::{EMPTY, NextCode, Pair, STOP};
use crate::buffers::{DECODE_BATCH_LEN, Input, Output, Status};
use crate::code::Code;
use crate::dictionary::{PendingCopies, Phrase, WordTable};
use crate::error::{Error, Part};

/// Decodes the payload of one stream. The caller owns the word table, so that it can be reused.
#[derive(Clone)]
pub(crate) struct Lz78Decoder {
    next_code: NextCode,
    /// Present if the stream is in the text form.
    text_reader: Option<TextReader>,
}

impl Lz78Decoder {
    /// A decoder at the start of an epoch.
    pub(crate) fn new(is_text: bool) -> Self {
        Self { next_code: NextCode::new(), text_reader: is_text.then(TextReader::default) }
    }

    /// Whether no part of the current epoch has been read yet.
    #[cfg(feature = "std")]
    pub(crate) fn is_at_epoch_start(&self) -> bool {
        self.next_code == NextCode::new()
            && self.text_reader.as_ref().is_none_or(TextReader::is_between_pairs)
    }

    /// Decodes until the epoch or the stream ends, or until input or output runs out.
    pub(crate) fn decode(
        &mut self,
        words: &mut WordTable,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Status, Error> {
        match &mut self.text_reader {
            None => decode_binary(&mut self.next_code, words, input, output),
            Some(reader) => decode_text(reader, &mut self.next_code, words, input, output),
        }
    }
}

fn decode_binary(
    next_code: &mut NextCode,
    words: &mut WordTable,
    input: &mut Input,
    output: &mut Output,
) -> Result<Status, Error> {
    let mut pending = PendingCopies::new();
    let epoch_ended = read_batches(next_code, input, |first_code, pairs| {
        decode_batch(first_code, pairs, words, output, &mut pending)
    });
    if epoch_ended {
        return Ok(Status::EndOfEpoch);
    }

    // The batches stopped at some pair. Look at that pair to find out why.
    let width = next_code.width();
    let mut bits = input.bits;
    let pair_is_complete = bits.remaining() >= u64::from(width + 8);
    match bits.read(width).map(|code| code as Code) {
        // Some encoders never flush their last byte, so STOP's symbol may be cut short.
        Some(STOP) if pair_is_complete || input.is_last => {
            input.bits.skip(input.bits.remaining().min((width + 8).into()));
            Ok(Status::EndOfStage)
        }
        Some(code) if pair_is_complete => {
            explain_rejection(code, *next_code, words, input.offset())
        }
        _ => input.incomplete(Part::Pairs),
    }
}

/// Passes batches of binary pairs to `process`, each with the code that its first word gets.
/// `process` returns how many of the pairs it accepted, and only those are consumed.
///
/// Returns `true` at the end of the epoch, and `false` at a pair that is rejected or incomplete.
#[inline(always)]
pub(super) fn read_batches(
    next_code: &mut NextCode,
    input: &mut Input,
    mut process: impl FnMut(Code, &[Pair]) -> Code,
) -> bool {
    let mut batch = [Pair::STOP; DECODE_BATCH_LEN as usize];
    loop {
        let width = next_code.width();
        let wanted = next_code.pairs_left_at_width().min(DECODE_BATCH_LEN);
        let to_pair = |bits| Pair::from_bits(bits, width);
        let pairs = input.peek_batch::<_, 2>(width + 8, wanted, &mut batch, to_pair);
        let accepted = process(next_code.get(), pairs);
        input.bits.skip(u64::from(accepted) * u64::from(width + 8));
        let epoch_ended = next_code.advance_by(accepted);
        if epoch_ended || accepted < wanted {
            return epoch_ended;
        }
    }
}

/// Adds the words of `pairs` to the table and writes them. Returns how many pairs were valid and
/// fitted in `output`.
#[inline(never)]
fn decode_batch(
    first_code: Code,
    pairs: &[Pair],
    words: &mut WordTable,
    output: &mut Output,
    pending: &mut PendingCopies,
) -> Code {
    let count = words.define(first_code, valid_phrases(first_code, pairs));
    // A pair stands for exactly the word that it has just defined.
    words.write(first_code..first_code + count, output, pending)
}

/// Yields `pairs` as phrases, up to the first that is STOP or has an undefined code. `first_code`
/// is the code that the first pair's word gets.
#[inline(always)]
pub(super) fn valid_phrases(first_code: Code, pairs: &[Pair]) -> impl Iterator<Item = Phrase> {
    pairs.iter().enumerate().map_while(move |(index, &Pair { code, symbol })| {
        let defined_codes = EMPTY..first_code + index as Code;
        defined_codes.contains(&code).then_some(Phrase { prefix: code, symbol })
    })
}

/// Decodes the text form, one pair at a time.
fn decode_text(
    reader: &mut TextReader,
    next_code: &mut NextCode,
    words: &mut WordTable,
    input: &mut Input,
    output: &mut Output,
) -> Result<Status, Error> {
    let mut pending = PendingCopies::new();
    loop {
        let before_pair = (reader.clone(), input.bits);
        let Some((pair, offset)) = reader.read(input, next_code.width())? else {
            return input.incomplete(Part::Pairs);
        };
        if pair.code == STOP {
            return Ok(Status::EndOfStage);
        }
        if decode_batch(next_code.get(), &[pair], words, output, &mut pending) == 0 {
            (*reader, input.bits) = before_pair;
            return explain_rejection(pair.code, *next_code, words, offset);
        }
        if next_code.advance() {
            return Ok(Status::EndOfEpoch);
        }
    }
}

/// Says why [`decode_batch`] rejected a pair other than STOP: either its word does not fit in the
/// output, or its `code` is undefined.
fn explain_rejection(
    code: Code,
    next_code: NextCode,
    words: &WordTable,
    offset: u64,
) -> Result<Status, Error> {
    if code < next_code.get() {
        Ok(Status::NeedsOutput(words.space_needed(code)))
    } else {
        Err(Error::UndefinedCode { code, limit: next_code.get() - 1, offset })
    }
}
