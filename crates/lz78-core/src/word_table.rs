//! The decoders' dictionary: from a code to its bytes.
//!
//! A word is stored as its last piece of up to 16 bytes and the code of all that comes before.
//! So memory is fixed however long words grow, and most words take one 16-byte copy.

use alloc::{boxed::Box, string::ToString, vec, vec::Vec};
use core::fmt;

use crate::Code;
use crate::lz78::START;

const CODES: usize = 1 << Code::BITS;
const PIECE: usize = 16;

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
    /// The bytes of each word from the last multiple of `PIECE` below its length.
    tails: Box<[[u8; PIECE]; CODES]>,
    /// Each word's length, and the code of the word that its tail follows.
    links: Box<[[u16; 2]; CODES]>,
    /// Codes below `first` outlive a reset. Those below `next` are defined.
    first: usize,
    next: usize,
}

impl WordTable {
    /// LZ78's table: the codes below [`START`] stand for the empty word.
    pub fn new() -> Self {
        let first = usize::from(START);
        Self { tails: crate::zeroed(), links: crate::zeroed(), first, next: first }
    }

    /// LZW's table: the codes below 256 stand for the bytes, and block mode sets one aside for CLEAR.
    pub fn with_bytes(block_mode: bool) -> Self {
        let first = 256 + usize::from(block_mode);
        let mut table = Self { first, next: first, ..Self::new() };
        for byte in 0..=u8::MAX {
            table.tails[usize::from(byte)][0] = byte;
            table.links[usize::from(byte)] = [1, 0];
        }
        table
    }

    /// Defines the word `prefix` followed by `symbol`, and returns its code.
    /// `None` if `prefix` is not defined or no code is left.
    #[inline(always)]
    pub fn append(&mut self, prefix: Code, symbol: u8) -> Option<Code> {
        let (code, parent) = (self.next, usize::from(prefix));
        if parent >= code || code >= CODES {
            return None;
        }
        let [len, before] = self.links[parent];
        let used = usize::from(len) % PIECE;
        self.tails[code] = self.tails[parent];
        self.tails[code][used] = symbol;
        self.links[code] = [len + 1, core::hint::select_unpredictable(used == 0, prefix, before)];
        self.next += 1;
        Some(code as Code)
    }

    /// The word that `code` stands for, if it is defined.
    pub fn get(&self, code: Code) -> Option<Vec<u8>> {
        (usize::from(code) < self.next).then(|| {
            let mut word = vec![0; self.room(code)];
            self.write(code, &mut word);
            word.truncate(self.len(code));
            word
        })
    }

    /// Forgets every word that was appended.
    #[inline]
    pub fn reset(&mut self) {
        self.next = self.first;
    }

    #[inline(always)]
    pub(crate) fn len(&self, code: Code) -> usize {
        self.links[usize::from(code)][0].into()
    }

    /// The room that `write` needs for this word, which is also enough for one more symbol.
    #[inline(always)]
    pub(crate) fn room(&self, code: Code) -> usize {
        self.len(code) + PIECE
    }

    /// Puts a defined word at the front of `out`, in whole pieces and from the back.
    #[inline(always)]
    pub(crate) fn write(&self, code: Code, out: &mut [u8]) {
        let mut at = self.len(code).saturating_sub(1) / PIECE * PIECE;
        let mut code = usize::from(code);
        loop {
            out[at..at + PIECE].copy_from_slice(&self.tails[code]);
            if at == 0 {
                return;
            }
            (at, code) = (at - PIECE, self.links[code][1].into());
        }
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
