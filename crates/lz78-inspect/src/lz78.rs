//! LZ78's pairs, as the format has them or as a mistaken encoder lays them out.

use std::io::{self, Read};

use lz78_bitio::FileHeader;
use lz78_core::lz78::{EMPTY, MAX, NextCode, Pair, START, STOP};
use lz78_core::{Code, WordTable};

use crate::phrase::{Entry, Meaning, Phrase, PhraseReader, longest_match};
use crate::scanner::Scanner;

/// How a stream departs from the format. The default is the format itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Layout {
    pub(crate) short_header: bool,
    pub(crate) symbol_first: bool,
    pub(crate) msb_first: bool,
    pub(crate) fixed_width: bool,
    pub(crate) late_width: bool,
    pub(crate) late_reset: bool,
}

pub(crate) struct PairReader {
    pub(crate) text: bool,
    layout: Layout,
    words: WordTable,
    next: NextCode,
    /// A late reset has let the epoch run on to [`MAX`].
    overrun: bool,
    /// Where the text form first has other white space than one space.
    pub(crate) odd_space: Option<u64>,
}

impl PairReader {
    /// Takes the header that `file` stands at.
    pub(crate) fn new(file: &mut Scanner<impl Read>, text: bool, layout: Layout) -> Self {
        file.skip(FileHeader::SIZE - if layout.short_header { 2 } else { 0 });
        let (words, next) = (WordTable::new(), NextCode::new());
        Self { text, layout, words, next, overrun: false, odd_space: None }
    }

    /// Whether `bytes` are a word of the dictionary.
    pub(crate) fn knows(&self, bytes: &[u8]) -> bool {
        longest_match(&self.words, bytes).is_some_and(|(_, len)| len == bytes.len())
    }

    fn next_code(&self) -> Code {
        if self.overrun { MAX } else { self.next.get() }
    }

    fn width(&self) -> u32 {
        if self.layout.fixed_width || self.overrun {
            Code::BITS
        } else if self.layout.late_width {
            (self.next.get() - 1).max(START).ilog2() + 1
        } else {
            self.next.width()
        }
    }

    fn value(&mut self, file: &mut Scanner<impl Read>, width: u32) -> io::Result<Option<u16>> {
        let value = if self.text { self.digits(file, width)? } else { file.read(width)? };
        let turn = |value: u64| value.reverse_bits() >> (u64::BITS - width);
        Ok(value.map(|value| if self.layout.msb_first { turn(value) } else { value } as u16))
    }

    fn digits(&mut self, file: &mut Scanner<impl Read>, width: u32) -> io::Result<Option<u64>> {
        let (offset, spaced) = (file.offset(), file.peek(1)? == b" ");
        match file.skip_blanks()? {
            0 => return Ok(None),
            1 if spaced => {}
            _ => self.odd_space = self.odd_space.or(Some(offset)),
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

    /// `None` for a word without its symbol.
    fn phrase(&self, bit: u64, code: Code, symbol: Option<u8>) -> Option<Phrase> {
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
        let usual = !(self.text || self.layout.symbol_first || self.layout.msb_first);
        if usual && let Some(pair) = Pair::read(&mut file.peek_bits(width + u8::BITS)?, width) {
            file.skip_bits((width + u8::BITS).into());
            return Ok(self.phrase(bit, pair.code, Some(pair.symbol)));
        }
        // Any other pair is read a field at a time, and so is one that the end of the file cuts.
        let (code, symbol);
        if self.layout.symbol_first {
            symbol = self.value(file, u8::BITS)?;
            code = self.value(file, width)?.filter(|_| symbol.is_some());
        } else {
            code = self.value(file, width)?;
            symbol = self.value(file, u8::BITS)?;
        }
        // Only the end of the file may cut a pair short.
        if self.text && symbol.is_none() && !file.at_end()? {
            return Ok(None);
        }
        Ok(code.and_then(|code| self.phrase(bit, code, symbol.map(|symbol| symbol as u8))))
    }

    fn accept(&mut self, phrase: &Phrase) -> bool {
        let Some(entry) = phrase.defines else { return false };
        self.words.append(entry.parent, entry.symbol);
        let full = self.overrun || self.next.advance();
        self.overrun = full && self.layout.late_reset && !self.overrun;
        let emptied = full && !self.overrun;
        if emptied {
            self.words.reset();
        }
        emptied
    }

    fn greedy(&self, rest: &[u8]) -> Option<Phrase> {
        // Even the last pair has a symbol, so the last byte is never part of the match.
        let Some((_, most)) = rest.split_last() else { return self.phrase(0, STOP, Some(0)) };
        let (code, len) = longest_match(&self.words, most).unwrap_or((EMPTY, 0));
        self.phrase(0, code, Some(rest[len]))
    }
}
