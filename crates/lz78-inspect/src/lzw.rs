//! The codes of a `.Z` file.

use std::io::{self, Read};

use lz78_core::lzw::{self, CLEAR};
use lz78_core::{Code, WordTable};

use crate::phrase::{Entry, Meaning, Phrase, PhraseReader, longest_match};
use crate::scanner::Scanner;

pub(crate) struct CodeReader {
    pub(crate) layout: lzw::Codes,
    words: WordTable,
    /// The last code, if the next one makes a new word of it.
    previous: Option<Code>,
    /// The bits before the next code.
    padding: u32,
}

impl CodeReader {
    /// Takes the header that `file` stands at. `None` if its width is not supported.
    pub(crate) fn new(file: &mut Scanner<impl Read>) -> io::Result<Option<Self>> {
        let &[_, _, flags] = file.peek(3)? else { return Ok(None) };
        file.skip(3);
        Ok(lzw::Codes::new(flags).ok().map(|layout| {
            let words = WordTable::with_bytes(layout.block_mode());
            Self { layout, words, previous: None, padding: 0 }
        }))
    }

    fn word(&self, code: Code) -> Option<Vec<u8>> {
        match self.previous {
            // The code names the very word that it defines, which ends as it starts.
            Some(previous) if code == self.layout.limit() => {
                self.words.get(previous).map(|word| [&word[..], &word[..1]].concat())
            }
            _ if code > self.layout.limit() => None,
            _ => self.words.get(code),
        }
    }

    fn phrase(&self, bit: u64, code: Code) -> Phrase {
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
        Ok(file.read(self.layout.width())?.map(|code| self.phrase(bit, code as Code)))
    }

    fn accept(&mut self, phrase: &Phrase) -> bool {
        let emptied = phrase.meaning == Meaning::Clear;
        if let Some(entry) = phrase.defines {
            self.words.append(entry.parent, entry.symbol);
        } else if emptied {
            self.words.reset();
        }
        self.previous = self.layout.vacant().filter(|_| !emptied).map(|_| phrase.code);
        self.padding = self.layout.advance(phrase.code);
        emptied
    }

    fn greedy(&self, rest: &[u8]) -> Option<Phrase> {
        let (code, len) = longest_match(&self.words, rest)?;
        let newest = self.layout.limit();
        let longer =
            self.word(newest).is_some_and(|word| word.len() > len && rest.starts_with(&word));
        Some(self.phrase(0, if longer { newest } else { code }))
    }
}
