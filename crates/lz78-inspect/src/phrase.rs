//! LZ78's pairs and LZW's codes, seen alike.

use std::fmt;
use std::io::{self, Read};

use lz78_core::{Code, WordTable};

use crate::field::Field;
use crate::scanner::Scanner;
use crate::show;

/// One pair of LZ78, or one code of `.Z`. It prints as printable ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// Its first bit in the file.
    pub bit: u64,
    /// The bits in its code.
    pub width: u32,
    /// The code.
    pub code: Code,
    /// `.Z` has none, and the one after STOP may be cut short.
    pub symbol: Option<u8>,
    /// What it stands for.
    pub meaning: Meaning,
    /// What it adds to the dictionary.
    pub defines: Option<Entry>,
}

impl Phrase {
    pub(crate) fn fields(&self) -> Vec<Field> {
        let code = Field::number("code", self.code, self.width);
        [code].into_iter().chain(self.symbol.map(Field::symbol)).collect()
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { code, width, symbol, meaning, .. } = self;
        let symbol = symbol.map(|symbol| format!(", symbol {}", show::symbol(symbol)));
        write!(f, "code {code} in {width} bits{}: {meaning}", symbol.unwrap_or_default())
    }
}

/// What a [`Phrase`] stands for. It prints as printable ASCII, a long word with only its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// These bytes of the original.
    Word(Vec<u8>),
    /// The end of an LZ78 stream.
    Stop,
    /// An order to empty the dictionary of `.Z`.
    Clear,
    /// Nothing: no word has the code yet.
    Undefined,
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Word(word) => f.write_str(&show::word(word)),
            Self::Stop => f.write_str("STOP"),
            Self::Clear => f.write_str("CLEAR"),
            Self::Undefined => f.write_str("not defined yet"),
        }
    }
}

/// A new word of the dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The code that it gets.
    pub code: Code,
    /// The code of the word without its last byte.
    pub parent: Code,
    /// That byte.
    pub symbol: u8,
}

/// A stream of phrases. Reading one changes no word, so that a wrong phrase can be held against the
/// dictionary that its encoder had.
pub(crate) trait PhraseReader {
    /// The next phrase, or `None` if there is no whole one.
    fn read(&mut self, file: &mut Scanner<impl Read>) -> io::Result<Option<Phrase>>;

    /// Updates the dictionary with the phrase just read. `true` if that empties it.
    fn accept(&mut self, phrase: &Phrase) -> bool;

    /// The phrase that a greedy encoder writes when `rest` is left of its input, if it writes one.
    /// `rest` need not go beyond the longest word.
    fn greedy(&self, rest: &[u8]) -> Option<Phrase>;
}

/// The longest of `words` that `bytes` start with, as its code and length. It looks at every word,
/// which is cheaper than keeping a trie for the one time that it is asked.
pub(crate) fn longest_match(words: &WordTable, bytes: &[u8]) -> Option<(Code, usize)> {
    let all = (0..=Code::MAX).map_while(|code| Some((code, words.get(code)?)));
    let matches = all.filter(|(_, word)| !word.is_empty() && bytes.starts_with(word));
    matches.map(|(code, word)| (code, word.len())).max_by_key(|&(_, len)| len)
}
