//! The decoders' dictionary: from a code to its bytes.

use alloc::{string::ToString, vec, vec::Vec};
use core::fmt;

use crate::Code;
use crate::bits::cursor::Output;
use crate::dictionary::words::{Debts, Words};
use crate::lz78::START;

/// Words by their codes, each an earlier word and one more symbol.
///
/// ```
/// use lz78_core::{WordTable, lz78::EMPTY};
///
/// let mut words = WordTable::new();
/// let a = words.append(EMPTY, b'a').unwrap();
/// let ab = words.append(a, b'b').unwrap();
/// assert_eq!(words.get(ab).unwrap(), b"ab");
/// words.reset();
/// assert_eq!(words.get(ab), None);
/// ```
#[derive(Clone)]
pub struct WordTable {
    words: Words,
    /// Codes below `first` outlive a reset. Those below `next` are defined.
    first: usize,
    next: usize,
}

impl WordTable {
    /// LZ78's table: the codes below [`START`] stand for the empty word.
    pub fn new() -> Self {
        Self { words: Words::default(), first: START.into(), next: START.into() }
    }

    /// LZW's table: the codes below 256 stand for the bytes, and block mode sets one aside for
    /// CLEAR.
    pub fn with_bytes(block_mode: bool) -> Self {
        let first = 256 + usize::from(block_mode);
        Self { words: Words::with_bytes(), first, next: first }
    }

    /// Defines the word `prefix` followed by `symbol`, and returns its code.
    /// `None` if `prefix` is not defined or no code is left.
    pub fn append(&mut self, prefix: Code, symbol: u8) -> Option<Code> {
        let code = Code::try_from(self.next).ok().filter(|&code| prefix < code)?;
        self.words.define(code, prefix, symbol);
        self.next += 1;
        Some(code)
    }

    /// The word that `code` stands for, if it is defined.
    pub fn get(&self, code: Code) -> Option<Vec<u8>> {
        (usize::from(code) < self.next).then(|| {
            let mut bytes = vec![0; self.words.room(code)];
            let mut output = Output { bytes: &mut bytes, len: 0 };
            self.words.write([code].into_iter(), &mut output, &mut Debts::new());
            let len = output.len;
            bytes.truncate(len);
            bytes
        })
    }

    /// Forgets every word that was appended.
    pub fn reset(&mut self) {
        self.next = self.first;
    }
}

impl Default for WordTable {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints the words that were appended, by code.
impl fmt::Debug for WordTable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let word = |code| Some((code, self.get(code as Code)?.escape_ascii().to_string()));
        f.debug_map().entries((self.first..self.next).filter_map(word)).finish()
    }
}
