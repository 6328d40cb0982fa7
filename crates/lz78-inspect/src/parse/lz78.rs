//! Parses the pairs of an LZ78 stream, in the binary or the text form.
//!
//! The parser can also read the layouts that some buggy encoders write. The diagnosis uses that to
//! test whether a known bug explains a file.

use std::io::{self, Read};

use lz78_bitio::FileHeader;
use lz78_core::lz78::{EMPTY, MAX, NextCode, Pair, START, STOP};
use lz78_core::{Code, WordTable};

use crate::input::Scanner;
use crate::parse::phrase::{Entry, Meaning, Phrase, PhraseReader, longest_match};

/// The ways in which a stream's layout differs from the format. The default is the correct layout.
#[derive(Clone, Copy, Default)]
pub(crate) struct PairLayout {
    /// The header has 6 bytes instead of 8.
    pub(crate) short_header: bool,
    /// Each symbol comes before its code.
    pub(crate) symbol_first: bool,
    /// Codes and symbols are stored most significant bit first.
    pub(crate) msb_first: bool,
    /// Every code has 16 bits.
    pub(crate) fixed_width: bool,
    /// Codes get wider one pair too late.
    pub(crate) late_width: bool,
    /// The dictionary is reset one pair too late.
    pub(crate) late_reset: bool,
}

/// Reads pairs and builds the dictionary that they define.
pub(crate) struct PairReader {
    /// Whether the stream is in the text form, where each bit is the character `0` or `1`.
    pub(crate) is_text: bool,
    layout: PairLayout,
    words: WordTable,
    next: NextCode,
    /// With `late_reset`: the dictionary is full, and one more pair comes before the reset.
    reset_is_overdue: bool,
    /// The offset of the first separator in the text form that is not exactly one space.
    pub(crate) unusual_space: Option<u64>,
}

impl PairReader {
    /// Skips the header at the position of `file`, and starts with an empty dictionary.
    pub(crate) fn new(file: &mut Scanner<impl Read>, is_text: bool, layout: PairLayout) -> Self {
        file.skip(FileHeader::SIZE - if layout.short_header { 2 } else { 0 });
        let (words, next) = (WordTable::new(), NextCode::new());
        Self { is_text, layout, words, next, reset_is_overdue: false, unusual_space: None }
    }

    /// Returns whether `bytes` is a word in the dictionary.
    pub(crate) fn contains_word(&self, bytes: &[u8]) -> bool {
        longest_match(&self.words, bytes).is_some_and(|(_, len)| len == bytes.len())
    }

    fn next_code(&self) -> Code {
        if self.reset_is_overdue { MAX } else { self.next.get() }
    }

    fn width(&self) -> u32 {
        if self.layout.fixed_width || self.reset_is_overdue {
            Code::BITS
        } else if self.layout.late_width {
            (self.next.get() - 1).max(START).ilog2() + 1
        } else {
            self.next.width()
        }
    }

    /// Reads one code or symbol of `width` bits.
    fn read_field(&mut self, file: &mut Scanner<impl Read>, width: u32) -> io::Result<Option<u16>> {
        let value = if self.is_text { self.read_digits(file, width)? } else { file.read(width)? };
        let reverse = |value: u64| value.reverse_bits() >> (u64::BITS - width);
        Ok(value.map(|value| if self.layout.msb_first { reverse(value) } else { value } as u16))
    }

    /// Reads white space and then `width` binary digits, least significant first.
    fn read_digits(
        &mut self,
        file: &mut Scanner<impl Read>,
        width: u32,
    ) -> io::Result<Option<u64>> {
        let (offset, starts_with_space) = (file.offset(), file.peek(1)? == b" ");
        match file.skip_whitespace()? {
            0 => return Ok(None),
            1 if starts_with_space => {}
            _ => self.unusual_space = self.unusual_space.or(Some(offset)),
        }
        let digits = file.peek(width as usize)?;
        if !digits.iter().all(|digit| matches!(digit, b'0' | b'1')) {
            return Ok(None);
        }
        let value = digits.iter().rfold(0, |value, digit| value << 1 | u64::from(digit & 1));
        let len = digits.len();
        file.skip(len);
        Ok((len == width as usize).then_some(value))
    }

    /// Looks up a pair in the dictionary. Returns `None` if the code is a word but the symbol is
    /// missing.
    fn look_up(&self, bit: u64, code: Code, symbol: Option<u8>) -> Option<Phrase> {
        let (meaning, defines) = match self.words.get(code) {
            _ if code == STOP => (Meaning::Stop, None),
            None => (Meaning::Undefined, None),
            Some(mut word) => {
                word.push(symbol?);
                let entry = Entry { code: self.next_code(), parent: code, symbol: symbol? };
                (Meaning::Word(word), Some(entry))
            }
        };
        Some(Phrase { bit, width: self.width(), code, symbol, meaning, defines })
    }
}

impl PhraseReader for PairReader {
    fn read(&mut self, file: &mut Scanner<impl Read>) -> io::Result<Option<Phrase>> {
        let (bit, width) = (file.bit(), self.width());
        let is_standard = !(self.is_text || self.layout.symbol_first || self.layout.msb_first);
        if is_standard && let Some(pair) = Pair::read(&mut file.peek_bits(width + u8::BITS)?, width)
        {
            file.skip_bits((width + u8::BITS).into());
            return Ok(self.look_up(bit, pair.code, Some(pair.symbol)));
        }
        // Read one field at a time if the layout is unusual or the file ends inside the pair.
        let (code, symbol);
        if self.layout.symbol_first {
            symbol = self.read_field(file, u8::BITS)?;
            code = self.read_field(file, width)?.filter(|_| symbol.is_some());
        } else {
            code = self.read_field(file, width)?;
            symbol = self.read_field(file, u8::BITS)?;
        }
        // In the text form, a missing symbol before the end of the file means invalid digits.
        if self.is_text && symbol.is_none() && !file.at_end()? {
            return Ok(None);
        }
        Ok(code.and_then(|code| self.look_up(bit, code, symbol.map(|symbol| symbol as u8))))
    }

    fn update_dictionary(&mut self, phrase: &Phrase) -> bool {
        let Some(entry) = phrase.defines else { return false };
        self.words.append(entry.parent, entry.symbol);
        let is_full = self.reset_is_overdue || self.next.advance();
        self.reset_is_overdue = is_full && self.layout.late_reset && !self.reset_is_overdue;
        let resets = is_full && !self.reset_is_overdue;
        if resets {
            self.words.reset();
        }
        resets
    }

    fn greedy_phrase(&self, rest: &[u8]) -> Option<Phrase> {
        // Every pair needs a symbol, so the last byte of the input cannot be part of the match.
        let Some((_, all_but_last)) = rest.split_last() else {
            return self.look_up(0, STOP, Some(0));
        };
        let (code, len) = longest_match(&self.words, all_but_last).unwrap_or((EMPTY, 0));
        self.look_up(0, code, Some(rest[len]))
    }
}
