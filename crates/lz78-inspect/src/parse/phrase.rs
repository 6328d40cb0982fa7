//! A common view of LZ78's pairs and LZW's codes. Each stands for one *phrase*, or piece of the
//! original, and usually adds one word to the dictionary.

use std::fmt;
use std::io::{self, Read};

use lz78_core::{Code, WordTable};

use crate::escape;
use crate::input::Scanner;
use crate::parse::field::Field;

/// One pair of LZ78, or one code of `.Z`. Its `Display` output is printable ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phrase {
    /// The position of its first bit in the file.
    pub bit: u64,
    /// The width of the code in bits.
    pub width: u32,
    /// The dictionary code.
    pub code: Code,
    /// The byte after the code. `None` in `.Z`, or if the file ends before the symbol after STOP.
    pub symbol: Option<u8>,
    /// What the phrase decodes to.
    pub meaning: Meaning,
    /// The word that the phrase adds to the dictionary, if any.
    pub defines: Option<Entry>,
}

impl Phrase {
    /// Returns the bits of the code and of the symbol.
    pub(crate) fn fields(&self) -> Vec<Field> {
        let code = Field::number("code", self.code, self.width);
        [code].into_iter().chain(self.symbol.map(Field::symbol)).collect()
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { code, width, symbol, meaning, .. } = self;
        let symbol = symbol.map(|symbol| format!(", symbol {}", escape::symbol(symbol)));
        write!(f, "code {code} in {width} bits{}: {meaning}", symbol.unwrap_or_default())
    }
}

/// What a [`Phrase`] decodes to. Its `Display` output is printable ASCII, with long words
/// shortened.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// These bytes of the original.
    Word(Vec<u8>),
    /// The end of an LZ78 stream.
    Stop,
    /// The `.Z` code that resets the dictionary.
    Clear,
    /// A code that is not in the dictionary yet, which means that the file is damaged.
    Undefined,
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Word(word) => f.write_str(&escape::word(word)),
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
    /// The code of the new word.
    pub code: Code,
    /// The code of the word without its last byte.
    pub parent: Code,
    /// The last byte of the word.
    pub symbol: u8,
}

/// A parser of phrases.
///
/// Reading a phrase and updating the dictionary are separate calls. When a phrase is wrong, the
/// diagnosis can therefore ask what the encoder should have written with the same dictionary.
pub(crate) trait PhraseReader {
    /// Reads the next phrase. Returns `None` if no complete phrase follows.
    fn read(&mut self, file: &mut Scanner<impl Read>) -> io::Result<Option<Phrase>>;

    /// Updates the dictionary with the phrase just read. Returns `true` if the dictionary was
    /// reset.
    fn update_dictionary(&mut self, phrase: &Phrase) -> bool;

    /// Returns the phrase that a greedy encoder writes next when `rest` is its remaining input, or
    /// `None` if it writes nothing. `rest` may be cut off after the length of the longest word.
    fn greedy_phrase(&self, rest: &[u8]) -> Option<Phrase>;
}

/// Returns the code and length of the longest word that is a prefix of `bytes`.
///
/// This is a linear search. It runs too rarely to be worth maintaining a trie.
pub(crate) fn longest_match(words: &WordTable, bytes: &[u8]) -> Option<(Code, usize)> {
    let all = (0..=Code::MAX).map_while(|code| Some((code, words.get(code)?)));
    let matches = all.filter(|(_, word)| !word.is_empty() && bytes.starts_with(word));
    matches.map(|(code, word)| (code, word.len())).max_by_key(|&(_, len)| len)
}
