//! Parses the LZW codes of a `.Z` file.

use std::io::{self, Read};

use lz78_core::lzw::{self, CLEAR};
use lz78_core::{Code, WordTable};

use crate::input::Scanner;
use crate::parse::phrase::{Entry, Meaning, Phrase, PhraseReader, longest_match};

/// Reads codes and builds the dictionary that they define.
pub(crate) struct CodeReader {
    pub(crate) layout: lzw::Codes,
    words: WordTable,
    /// The previous code, whose word the next code extends. `None` at the start, after CLEAR, and
    /// while the dictionary is full.
    previous: Option<Code>,
    /// The number of padding bits to skip before the next code.
    padding: u32,
}

impl CodeReader {
    /// Reads the header at the position of `file`. Returns `None` if the header is incomplete or
    /// asks for an unsupported code width.
    pub(crate) fn new(file: &mut Scanner<impl Read>) -> io::Result<Option<Self>> {
        let &[_, _, flags] = file.peek(3)? else { return Ok(None) };
        file.skip(3);
        Ok(lzw::Codes::new(flags).ok().map(|layout| {
            let words = WordTable::with_bytes(layout.block_mode());
            Self { layout, words, previous: None, padding: 0 }
        }))
    }

    /// Returns the word for `code`, or `None` if the code is not defined yet.
    fn word(&self, code: Code) -> Option<Vec<u8>> {
        match self.previous {
            // LZW's special case: the code is the one that this step defines. Its word is the
            // previous word followed by that word's own first byte.
            Some(previous) if code == self.layout.limit() => {
                self.words.get(previous).map(|word| [&word[..], &word[..1]].concat())
            }
            _ if code > self.layout.limit() => None,
            _ => self.words.get(code),
        }
    }

    fn look_up(&self, bit: u64, code: Code) -> Phrase {
        let (meaning, defines) = match self.word(code) {
            _ if code == CLEAR && self.layout.block_mode() => (Meaning::Clear, None),
            None => (Meaning::Undefined, None),
            Some(word) => {
                let (code, symbol) = (self.layout.limit(), word[0]);
                (Meaning::Word(word), self.previous.map(|parent| Entry { code, parent, symbol }))
            }
        };
        Phrase { bit, width: self.layout.width(), code, symbol: None, meaning, defines }
    }
}

impl PhraseReader for CodeReader {
    fn read(&mut self, file: &mut Scanner<impl Read>) -> io::Result<Option<Phrase>> {
        file.skip_bits(std::mem::take(&mut self.padding).into());
        let bit = file.bit();
        Ok(file.read(self.layout.width())?.map(|code| self.look_up(bit, code as Code)))
    }

    fn update_dictionary(&mut self, phrase: &Phrase) -> bool {
        let is_clear = phrase.meaning == Meaning::Clear;
        if let Some(entry) = phrase.defines {
            self.words.append(entry.parent, entry.symbol);
        } else if is_clear {
            self.words.reset();
        }
        self.previous = self.layout.vacant().filter(|_| !is_clear).map(|_| phrase.code);
        self.padding = self.layout.advance(phrase.code);
        is_clear
    }

    fn greedy_phrase(&self, rest: &[u8]) -> Option<Phrase> {
        let (code, len) = longest_match(&self.words, rest)?;
        // The word that this step defines is not in the table yet, but may be the longest match.
        let newest = self.layout.limit();
        let newest_is_longer =
            self.word(newest).is_some_and(|word| word.len() > len && rest.starts_with(&word));
        Some(self.look_up(0, if newest_is_longer { newest } else { code }))
    }
}
