//! From pairs to words.

use super::text::TextReader;
use super::{EMPTY, NextCode, Pair, STOP};
use crate::bits::cursor::{Input, Output, Pause};
use crate::dictionary::words::{BATCH, Debts, Words};
use crate::{Code, Error, Part};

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
        self.text.is_none() && self.next == NextCode::new()
    }

    /// Decodes up to the end of the epoch at most.
    pub(crate) fn decode(
        &mut self,
        words: &mut Words,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        match &mut self.text {
            None => decode_binary(&mut self.next, words, input, output),
            Some(reader) => decode_text(reader, &mut self.next, words, input, output),
        }
    }
}

fn decode_binary(
    next: &mut NextCode,
    words: &mut Words,
    input: &mut Input,
    output: &mut Output,
) -> Result<Pause, Error> {
    let (mut batch, mut debts) = ([Pair::STOP; BATCH as usize], Debts::new());
    let width = loop {
        let (width, wanted) = (next.width(), next.steady().min(BATCH));
        let pair = |bits| Pair::from_bits(bits, width);
        let pairs = input.peek_batch::<_, 2>(width + 8, wanted, &mut batch, pair);
        let count = expand(*next, pairs, words, output, &mut debts);
        input.bits.skip(u64::from(count) * u64::from(width + 8));
        if next.advance_by(count) {
            return Ok(Pause::Epoch);
        } else if count < wanted {
            break width;
        }
    };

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
    words: &mut Words,
    input: &mut Input,
    output: &mut Output,
) -> Result<Pause, Error> {
    let mut debts = Debts::new();
    loop {
        let before = (reader.clone(), input.bits);
        let Some((pair, offset)) = reader.read(input, next.width())? else {
            return input.starved(Part::Pairs);
        };
        if pair.code == STOP {
            return Ok(Pause::End);
        } else if expand(*next, &[pair], words, output, &mut debts) == 0 {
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
    next: NextCode,
    pairs: &[Pair],
    words: &mut Words,
    output: &mut Output,
    debts: &mut Debts,
) -> Code {
    let mut end = next.get();
    for &Pair { code, symbol } in pairs {
        if !(EMPTY..end).contains(&code) {
            break;
        }
        words.define(end, code, symbol);
        end += 1;
    }
    words.write(next.get()..end, output, debts)
}

/// Why `expand` did not take a pair other than STOP.
fn refusal(code: Code, next: NextCode, words: &Words, offset: u64) -> Result<Pause, Error> {
    if code < next.get() {
        Ok(Pause::Full(words.room(code)))
    } else {
        Err(Error::UndefinedCode { code, limit: next.get() - 1, offset })
    }
}
