//! The text form: each code and symbol as white space and then its bits, least significant first.

use lz78_bitio::{BitReader, BitWriter};

use super::{NextCode, Pair, STOP};
use crate::bits::Input;
use crate::code::Code;
use crate::error::Error;

/// The most bytes that a pair takes.
pub(super) const MAX_PAIR: usize = 1 + 16 + 1 + 8;

pub(super) fn write(pair: Pair, bits: &mut BitWriter, width: u32) {
    for (value, width) in [(pair.code, width), (pair.symbol.into(), 8)] {
        bits.write(b' '.into(), 8);
        (0..width).for_each(|bit| bits.write(u64::from(b'0') + u64::from(value >> bit & 1), 8));
    }
}

/// How many bytes after the header may be needed to tell the two forms apart.
pub(crate) const EVIDENCE: usize = 32;

/// Whether the `payload` of a stream is in the text form. `None` if it takes more bytes to tell.
///
/// A tab or a carriage return can start a binary stream too. That ends in a zero byte, so nothing
/// after its end is ever asked for.
pub(crate) fn is_text(payload: &[u8], last: bool) -> Option<bool> {
    let start = &payload[..payload.len().min(EVIDENCE)];
    let textual = start.iter().all(|&byte| is_blank(byte) || matches!(byte, b'0' | b'1'));
    match start {
        [b'\t' | b'\r', ..] if textual && start.len() < EVIDENCE && !last => None,
        [b'\t' | b'\r', ..] => Some(textual && !can_be_binary(start)),
        _ => Some(blanks(start) > 0),
    }
}

/// Whether every pair in `start` names a word.
fn can_be_binary(start: &[u8]) -> bool {
    let (mut bits, mut next) = (BitReader::new(start), NextCode::new());
    while let Some(pair) = Pair::read(&mut bits, next.width()) {
        if pair.code == STOP || pair.code >= next.get() {
            return false;
        }
        next.advance();
    }
    true
}

/// How much white space `bytes` start with.
pub(crate) fn blanks(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| is_blank(byte)).count()
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Reads pairs. White space has no limit, so it may have to stop between a code and its symbol.
#[derive(Clone, Default)]
pub(super) struct TextReader {
    /// A code whose symbol is still to come, and its offset.
    code: Option<(Code, u64)>,
}

impl TextReader {
    #[cfg(feature = "std")]
    pub(super) fn is_between_pairs(&self) -> bool {
        self.code.is_none()
    }

    /// The next pair and its offset, or `None` if the input ends first.
    pub(super) fn read(
        &mut self,
        input: &mut Input,
        width: u32,
    ) -> Result<Option<(Pair, u64)>, Error> {
        if self.code.is_none() {
            self.code = value(input, width)?.map(|code| (code, input.offset() - u64::from(width)));
        }
        let Some((code, offset)) = self.code else { return Ok(None) };
        let symbol = match value(input, 8)? {
            Some(symbol) => symbol as u8,
            None if code == STOP && input.last => {
                input.skip_bytes(input.bits.rest().len());
                0
            }
            None => return Ok(None),
        };
        self.code = None;
        Ok(Some((Pair { code, symbol }, offset)))
    }
}

/// Reads white space and `width` digits. If they are not all there, one blank stays unread.
fn value(input: &mut Input, width: u32) -> Result<Option<u16>, Error> {
    input.skip_bytes(blanks(input.bits.rest()).saturating_sub(1));
    let (bytes, len) = (input.bits.rest(), 1 + width as usize);
    let mut value = 0;
    for (index, &byte) in bytes.iter().take(len).enumerate() {
        let offset = input.offset() + index as u64;
        match (index, byte, is_blank(byte)) {
            (0, _, true) => {}
            (1.., b'0' | b'1', _) => value |= u16::from(byte & 1) << (index - 1),
            (0, b'0' | b'1', _) | (_, _, true) => return Err(Error::DigitCount { offset }),
            _ => return Err(Error::NotADigit { byte, offset }),
        }
    }
    if bytes.len() < len {
        return Ok(None);
    }
    input.skip_bytes(len);
    Ok(Some(value))
}
