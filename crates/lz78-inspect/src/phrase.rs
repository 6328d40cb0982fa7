//! LZ78's pairs and LZW's codes, seen alike.

use std::{fmt, io};

use lz78_core::{Code, WordTable};

use crate::scanner::Scanner;
use crate::show;

/// One pair or code of a stream.
pub(super) struct Phrase {
    /// Where it starts in the file.
    pub(super) bit: u64,
    /// The bits in its code.
    pub(super) width: u32,
    pub(super) code: Code,
    /// LZW has none, and the one after STOP may be cut short.
    pub(super) symbol: Option<u8>,
    pub(super) meaning: Meaning,
    pub(super) defines: Option<Entry>,
}

#[derive(PartialEq)]
pub(super) enum Meaning {
    Word(Vec<u8>),
    Stop,
    Clear,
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

/// A new word of the dictionary: `code` stands for the word of `parent`, then `symbol`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) code: Code,
    pub(super) parent: Code,
    pub(super) symbol: u8,
}

/// A stream of steps. Reading one changes no word, so that a wrong step can be held against the
/// dictionary that its encoder had.
pub(super) trait PhraseReader {
    /// What the format calls a step.
    const NAME: &str;

    /// The next step, or `None` if there is no whole one.
    fn read(&mut self, file: &mut Scanner) -> io::Result<Option<Phrase>>;

    /// Updates the dictionary with the step just read. `true` if that empties it.
    fn accept(&mut self, step: &Phrase) -> bool;

    /// The step that a greedy encoder takes when `rest` is left of its input, if it takes one.
    /// `rest` need not go beyond the longest word.
    fn greedy(&self, rest: &[u8]) -> Option<Phrase>;
}

/// The longest of `words` that `bytes` start with, as its code and length. It looks at every word,
/// which is cheaper than keeping a trie for the one time that it is asked.
pub(super) fn longest_match(words: &WordTable, bytes: &[u8]) -> Option<(Code, usize)> {
    let all = (0..=Code::MAX).map_while(|code| Some((code, words.get(code)?)));
    let matches = all.filter(|(_, word)| !word.is_empty() && bytes.starts_with(word));
    matches.map(|(code, word)| (code, word.len())).max_by_key(|&(_, len)| len)
}
