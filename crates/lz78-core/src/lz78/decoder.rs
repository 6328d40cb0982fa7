//! From pairs to words.

use super::text::TextReader;
use super::{EMPTY, NextCode, Pair, STOP};
use crate::bits::{BATCH, Input, Output, Pause};
use crate::code::Code;
use crate::dictionary::{PendingCopies, Phrase, WordTable};
use crate::error::{Error, Part};

#[derive(Clone)]
pub(crate) struct Decoder {
    next: NextCode,
    text: Option<TextReader>,
}

impl Decoder {
    /// Starts an epoch.
    pub(crate) fn new(text: bool) -> Self {
        Self { next: NextCode::new(), text: text.then(TextReader::default) }
    }

    /// Whether the next pair is the first of a binary epoch.
    #[cfg(feature = "std")]
    pub(crate) fn at_epoch(&self) -> bool {
        self.text.is_none() && self.needs_no_words()
    }

    /// Whether a new decoder could go on from here.
    #[cfg(feature = "std")]
    pub(crate) fn needs_no_words(&self) -> bool {
        self.next == NextCode::new() && self.text.as_ref().is_none_or(TextReader::is_between_pairs)
    }

    /// Decodes up to the end of the epoch at most.
    pub(crate) fn decode(
        &mut self,
        words: &mut WordTable,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        match &mut self.text {
            None => decode_binary(&mut self.next, words, input, output),
            Some(reader) => decode_text(reader, &mut self.next, words, input, output),
        }
    }
}

/// Offers `take` the binary pairs that follow, in batches, each with the code of its first word.
/// Moves past as many as it takes, until it leaves one. `true` if that ended the epoch.
#[inline(always)]
pub(super) fn read_pairs(
    next: &mut NextCode,
    input: &mut Input,
    mut take: impl FnMut(Code, &[Pair]) -> Code,
) -> bool {
    let mut batch = [Pair::STOP; BATCH as usize];
    loop {
        let (width, wanted) = (next.width(), next.steady().min(BATCH));
        let pair = |bits| Pair::from_bits(bits, width);
        let count = take(next.get(), input.peek_batch::<_, 2>(width + 8, wanted, &mut batch, pair));
        input.bits.skip(u64::from(count) * u64::from(width + 8));
        let ended = next.advance_by(count);
        if ended || count < wanted {
            return ended;
        }
    }
}

/// The phrases of `pairs`, whose words start at the code `first`, up to STOP or an undefined code.
#[inline(always)]
pub(super) fn phrases(first: Code, pairs: &[Pair]) -> impl Iterator<Item = Phrase> {
    pairs.iter().enumerate().map_while(move |(index, &Pair { code, symbol })| {
        (EMPTY..first + index as Code).contains(&code).then_some(Phrase { prefix: code, symbol })
    })
}

fn decode_binary(
    next: &mut NextCode,
    words: &mut WordTable,
    input: &mut Input,
    output: &mut Output,
) -> Result<Pause, Error> {
    let mut pending = PendingCopies::new();
    if read_pairs(next, input, |first, pairs| expand(first, pairs, words, output, &mut pending)) {
        return Ok(Pause::Epoch);
    }

    let width = next.width();
    let mut bits = input.bits;
    let whole = bits.remaining() >= u64::from(width + 8);
    match bits.read(width).map(|code| code as Code) {
        // Some encoders never flush their last byte, which cuts STOP's symbol short.
        Some(STOP) if whole || input.last => {
            input.bits.skip(input.bits.remaining().min((width + 8).into()));
            Ok(Pause::End)
        }
        Some(code) if whole => refusal(code, *next, words, input.offset()),
        _ => input.starved(Part::Pairs),
    }
}

fn decode_text(
    reader: &mut TextReader,
    next: &mut NextCode,
    words: &mut WordTable,
    input: &mut Input,
    output: &mut Output,
) -> Result<Pause, Error> {
    let mut pending = PendingCopies::new();
    loop {
        let before = (reader.clone(), input.bits);
        let Some((pair, offset)) = reader.read(input, next.width())? else {
            return input.starved(Part::Pairs);
        };
        if pair.code == STOP {
            return Ok(Pause::End);
        } else if expand(next.get(), &[pair], words, output, &mut pending) == 0 {
            (*reader, input.bits) = before;
            return refusal(pair.code, *next, words, offset);
        } else if next.advance() {
            return Ok(Pause::Epoch);
        }
    }
}

/// Defines and writes the words of `pairs`. Returns how many were sound and had room.
#[inline(never)]
fn expand(
    first: Code,
    pairs: &[Pair],
    words: &mut WordTable,
    output: &mut Output,
    pending: &mut PendingCopies,
) -> Code {
    let count = words.define(first, phrases(first, pairs));
    words.write(first..first + count, output, pending)
}

/// Why `expand` did not take a pair other than STOP.
fn refusal(code: Code, next: NextCode, words: &WordTable, offset: u64) -> Result<Pause, Error> {
    if code < next.get() {
        Ok(Pause::Full(words.room(code)))
    } else {
        Err(Error::UndefinedCode { code, limit: next.get() - 1, offset })
    }
}
