//! From pairs to words.

use super::{NextCode, Pair, STOP, TextReader};
use crate::cursor::{Input, Output, Pause};
use crate::{Error, Part, WordTable};

#[derive(Clone)]
pub(crate) struct Decoder {
    next: NextCode,
    text: Option<TextReader>,
}

impl Decoder {
    /// Starts an epoch.
    pub(crate) fn new(text: bool, words: &mut WordTable) -> Self {
        words.reset();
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
        words: &mut WordTable,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let pause = match self.text {
            None => self.decode_binary(words, input, output)?,
            Some(_) => self.decode_text(words, input, output)?,
        };
        match pause {
            Pause::Hungry => return input.starved(Part::Pairs),
            Pause::Epoch => words.reset(),
            Pause::Full(_) | Pause::End => {}
        }
        Ok(pause)
    }

    #[inline(never)]
    fn decode_binary(
        &mut self,
        words: &mut WordTable,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        let (mut bits, mut next) = (input.bits, self.next);
        let mut room = &mut output.bytes[output.len..];
        let mut start;
        let result = loop {
            start = bits;
            let Some(pair) = Pair::read(&mut bits, next.width()) else { break Ok(Pause::Hungry) };
            if let Some(result) =
                expand(pair, &mut next, words, &mut room, || input.base + start.position() / 8)
            {
                break result;
            }
        };
        let left = room.len();
        (self.next, output.len) = (next, output.bytes.len() - left);
        input.bits = if matches!(result, Ok(Pause::Epoch | Pause::End)) { bits } else { start };

        // Some encoders never flush their last byte, which cuts STOP's symbol short.
        if result == Ok(Pause::Hungry) && input.last && bits.read(next.width()) == Some(STOP.into())
        {
            input.bits.skip(input.bits.remaining());
            return Ok(Pause::End);
        }
        result
    }

    fn decode_text(
        &mut self,
        words: &mut WordTable,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<Pause, Error> {
        while let Some(reader) = &mut self.text {
            let before = (reader.clone(), input.bits);
            let Some((pair, offset)) = reader.read(input, self.next.width())? else { break };
            let mut room = &mut output.bytes[output.len..];
            let result = expand(pair, &mut self.next, words, &mut room, || offset);
            let left = room.len();
            output.len = output.bytes.len() - left;
            if let Some(Ok(Pause::Full(_))) = result {
                (*reader, input.bits) = before;
            }
            if let Some(result) = result {
                return result;
            }
        }
        Ok(Pause::Hungry)
    }
}

/// Defines a pair's word and moves `room` past a copy of it, or says why to stop.
#[inline(always)]
fn expand(
    Pair { code, symbol }: Pair,
    next: &mut NextCode,
    words: &mut WordTable,
    room: &mut &mut [u8],
    offset: impl FnOnce() -> u64,
) -> Option<Result<Pause, Error>> {
    if code == STOP {
        return Some(Ok(Pause::End));
    }
    if code >= next.get() {
        return Some(Err(Error::UndefinedCode { code, limit: next.get() - 1, offset: offset() }));
    }
    let len = words.len(code);
    if room.len() < words.room(code) {
        return Some(Ok(Pause::Full(words.room(code))));
    }
    words.write(code, room);
    room[len] = symbol;
    *room = &mut core::mem::take(room)[len + 1..];
    words.append(code, symbol);
    next.advance().then_some(Ok(Pause::Epoch))
}
