//! The text form of LZ78, which `encode -a` writes.
//!
//! The header stays binary. Each code and each symbol is written as a space and then its bits as
//! the characters `0` and `1`, least significant first. `abab` becomes:
//!
//! ```text
//!  10 10000110 10 01000110 010 01000110 000 00000000
//! ```
//!
//! People edit these files, so the reader accepts any run of whitespace in place of a space.

use lz78_bitio::{BitReader, BitWriter};

use super::{NextCode, Pair, STOP};
use crate::buffers::Input;
use crate::code::Code;
use crate::error::Error;

/// The most bytes that are written for one pair: a space, a code, a space and a symbol.
pub(super) const MAX_PAIR_LEN: usize = 1 + 16 + 1 + 8;
/// How many bytes after the header may be needed to tell the text form from the binary form.
pub(crate) const TEXT_SNIFF_LEN: usize = 32;

pub(super) fn write_pair(pair: Pair, bits: &mut BitWriter, width: u32) {
    for (value, width) in [(pair.code, width), (pair.symbol.into(), 8)] {
        bits.write(b' '.into(), 8);
        (0..width).for_each(|bit| bits.write(u64::from(b'0') + u64::from(value >> bit & 1), 8));
    }
}

/// Whether the `payload` of a stream is in the text form. Returns `None` if that cannot be decided
/// without more input.
///
/// The text form starts with whitespace. The only whitespace bytes that can also start a binary
/// payload are a tab and a carriage return, so only those need a closer look. A binary payload
/// ends in a zero byte, which is not text, so this never asks for input past the end of one.
pub(crate) fn is_text(payload: &[u8], is_last: bool) -> Option<bool> {
    let start = &payload[..payload.len().min(TEXT_SNIFF_LEN)];
    let all_text = start.iter().all(|&byte| is_whitespace(byte) || matches!(byte, b'0' | b'1'));
    match start {
        [b'\t' | b'\r', ..] if all_text && start.len() < TEXT_SNIFF_LEN && !is_last => None,
        [b'\t' | b'\r', ..] => Some(all_text && !is_valid_as_binary(start)),
        _ => Some(leading_whitespace_len(start) > 0),
    }
}

/// Whether every pair in `bytes` has a defined code when the bytes are read as the binary form.
fn is_valid_as_binary(bytes: &[u8]) -> bool {
    let (mut bits, mut next_code) = (BitReader::new(bytes), NextCode::new());
    while let Some(pair) = Pair::read(&mut bits, next_code.width()) {
        if pair.code == STOP || pair.code >= next_code.get() {
            return false;
        }
        next_code.advance();
    }
    true
}

pub(crate) fn leading_whitespace_len(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| is_whitespace(byte)).count()
}

/// The same as C's `isspace`. Unlike `u8::is_ascii_whitespace`, it includes the vertical tab.
fn is_whitespace(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Reads pairs in the text form.
///
/// A pair can contain any amount of whitespace, so it may be too long to buffer whole. This reader
/// can therefore stop between a code and its symbol.
#[derive(Clone, Default)]
pub(super) struct TextReader {
    /// A code whose symbol has not been read yet, and the offset of that code.
    pending_code: Option<(Code, u64)>,
}

impl TextReader {
    #[cfg(feature = "std")]
    pub(super) fn is_between_pairs(&self) -> bool {
        self.pending_code.is_none()
    }

    /// Returns the next pair and its offset, or `None` if the input ends first.
    pub(super) fn read(
        &mut self,
        input: &mut Input,
        width: u32,
    ) -> Result<Option<(Pair, u64)>, Error> {
        if self.pending_code.is_none() {
            let code = read_value(input, width)?;
            self.pending_code = code.map(|code| (code, input.offset() - u64::from(width)));
        }
        let Some((code, offset)) = self.pending_code else { return Ok(None) };
        let symbol = match read_value(input, 8)? {
            Some(symbol) => symbol as u8,
            // As in the binary form, STOP's symbol may be cut short.
            None if code == STOP && input.is_last => {
                input.skip_bytes(input.bits.rest().len());
                0
            }
            None => return Ok(None),
        };
        self.pending_code = None;
        Ok(Some((Pair { code, symbol }, offset)))
    }
}

/// Reads whitespace and then `width` binary digits. If the input ends first, returns `None` and
/// leaves one whitespace byte unread, so that the next call still finds the separator.
fn read_value(input: &mut Input, width: u32) -> Result<Option<u16>, Error> {
    input.skip_bytes(leading_whitespace_len(input.bits.rest()).saturating_sub(1));
    let bytes = input.bits.rest();
    let len = 1 + width as usize;
    let mut value = 0;
    for (index, &byte) in bytes.iter().take(len).enumerate() {
        let offset = input.offset() + index as u64;
        match (index, byte) {
            (0, _) if is_whitespace(byte) => {}
            (1.., b'0' | b'1') => value |= u16::from(byte - b'0') << (index - 1),
            // The previous value has too many digits.
            (0, b'0' | b'1') => return Err(Error::DigitCount { offset }),
            // This value has too few.
            _ if is_whitespace(byte) => return Err(Error::DigitCount { offset }),
            _ => return Err(Error::NotADigit { byte, offset }),
        }
    }
    if bytes.len() < len {
        return Ok(None);
    }
    input.skip_bytes(len);
    Ok(Some(value))
}
