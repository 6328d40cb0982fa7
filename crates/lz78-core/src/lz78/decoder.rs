//! The LZ78 decoder.
//!
//! It does what the decoder in `examples/textbook.rs` does, but in batches. It unpacks up to 240
//! pairs of one width, and then has [`Lz78Words`] define and write all their words.

use super::text::TextReader;
use super::{Lz78Words, NextCode, Pair, STOP};
use crate::buffers::{DECODE_BATCH_LEN, Input, Output, Status};
use crate::code::Code;
use crate::dictionary::Phrase;
use crate::error::{Error, Part};

/// Decodes the payload of one stream. The caller owns the dictionary, so that it can be reused.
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
        words: &mut Lz78Words,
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
    words: &mut Lz78Words,
    input: &mut Input,
    output: &mut Output,
) -> Result<Status, Error> {
    let epoch_ended =
        read_batches(next_code, input, |first_code, pairs| words.decode(first_code, pairs, output));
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
    mut process: impl FnMut(Code, &[Phrase]) -> Code,
) -> bool {
    let mut batch = [Phrase::default(); DECODE_BATCH_LEN as usize];
    loop {
        let width = next_code.width();
        let wanted = next_code.pairs_left_at_width().min(DECODE_BATCH_LEN);
        let pairs = peek_pairs(input, width, wanted, &mut batch);
        let accepted = process(next_code.get(), pairs);
        input.bits.skip(u64::from(accepted) * u64::from(width + 8));
        let epoch_ended = next_code.advance_by(accepted);
        if epoch_ended || accepted < wanted {
            return epoch_ended;
        }
    }
}

/// Returns the next `wanted` pairs, or as many as `input` has, without consuming them.
fn peek_pairs<'a>(
    input: &Input,
    width: u32,
    wanted: Code,
    batch: &'a mut [Phrase; DECODE_BATCH_LEN as usize],
) -> &'a [Phrase] {
    if width < Code::BITS {
        let to_phrase = |bits| Pair::from_bits(bits, width).to_phrase();
        return input.peek_batch::<_, 2>(width + 8, wanted, batch, to_phrase);
    }
    // Half of an epoch's pairs have a 16-bit code. Those always start on a byte boundary, so they
    // can be copied with no shifting.
    let (pairs, _) = input.bits.rest().as_chunks();
    let batch = &mut batch[..pairs.len().min(wanted.into())];
    for (phrase, &[low, high, symbol]) in batch.iter_mut().zip(pairs) {
        *phrase = Phrase { prefix: Code::from_le_bytes([low, high]), symbol };
    }
    batch
}

/// Decodes the text form, one pair at a time.
fn decode_text(
    reader: &mut TextReader,
    next_code: &mut NextCode,
    words: &mut Lz78Words,
    input: &mut Input,
    output: &mut Output,
) -> Result<Status, Error> {
    loop {
        let before_pair = (reader.clone(), input.bits);
        let Some((pair, offset)) = reader.read(input, next_code.width())? else {
            return input.incomplete(Part::Pairs);
        };
        if pair.code == STOP {
            return Ok(Status::EndOfStage);
        }
        if words.decode(next_code.get(), &[pair.to_phrase()], output) == 0 {
            (*reader, input.bits) = before_pair;
            return explain_rejection(pair.code, *next_code, words, offset);
        }
        if next_code.advance() {
            return Ok(Status::EndOfEpoch);
        }
    }
}

/// Says why [`Lz78Words::decode`] rejected a pair other than STOP: either there was no space for
/// its word, or its `code` is undefined.
fn explain_rejection(
    code: Code,
    next_code: NextCode,
    words: &Lz78Words,
    offset: u64,
) -> Result<Status, Error> {
    if code < next_code.get() {
        Ok(Status::NeedsOutput(words.space_needed(code)))
    } else {
        Err(Error::UndefinedCode { code, limit: next_code.get() - 1, offset })
    }
}
