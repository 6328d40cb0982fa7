//! The decoders' dictionary: from a code to its bytes.
//!
//! A word is stored as its last piece of up to 16 bytes and the code of all that comes before.
//! So memory is fixed however long words grow, and most words take one 16-byte copy.

use alloc::{string::ToString, vec, vec::Vec};
use core::fmt;
use core::hint::select_unpredictable;

use super::phrase::Phrase;
use crate::bits::Output;
use crate::code::{CODES, Code};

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
    tails: Vec<[u8; PIECE]>,
    /// Each word's [`Link`]. Only plain numbers get zeroed memory for free.
    links: Vec<u32>,
    /// Codes below `first` outlive a reset. Those below `next` are defined.
    first: usize,
    next: usize,
}

impl WordTable {
    /// LZ78's table: the codes below [`START`](crate::lz78::START) stand for the empty word.
    pub fn new() -> Self {
        Self { tails: vec![[0; PIECE]; 2], links: vec![0; 2], first: 2, next: 2 }
    }

    /// LZW's table: the codes below 256 stand for the bytes, and block mode sets one aside for
    /// CLEAR.
    pub fn with_bytes(block_mode: bool) -> Self {
        let (mut words, first) = (Self::new(), 256 + usize::from(block_mode));
        words.define(0, (0..=u8::MAX).map(|symbol| Phrase { prefix: 256, symbol }));
        Self { first, next: first, ..words }
    }

    /// Defines the word `prefix` followed by `symbol`, and returns its code.
    /// `None` if `prefix` is not defined or no code is left.
    pub fn append(&mut self, prefix: Code, symbol: u8) -> Option<Code> {
        let code = Code::try_from(self.next).ok().filter(|&code| prefix < code)?;
        self.define(code, [Phrase { prefix, symbol }].into_iter());
        Some(code)
    }

    /// The word that `code` stands for, if it is defined.
    pub fn get(&self, code: Code) -> Option<Vec<u8>> {
        (usize::from(code) < self.next).then(|| {
            let mut bytes = vec![0; self.room(code)];
            let mut output = Output { bytes: &mut bytes, len: 0 };
            self.write([code].into_iter(), &mut output, &mut PendingCopies::new());
            let len = output.len;
            bytes.truncate(len);
            bytes
        })
    }

    /// Forgets every word that was appended.
    pub fn reset(&mut self) {
        self.next = self.first;
    }

    /// Appends `phrases` in place of the words from `first` on, and returns how many there were.
    /// Each must have a defined prefix.
    #[inline(always)]
    pub(crate) fn define(&mut self, first: Code, phrases: impl Iterator<Item = Phrase>) -> Code {
        let most = usize::from(first) + phrases.size_hint().1.unwrap_or(CODES);
        if most > self.links.len() {
            self.grow(most);
        }
        // At the full size no code is out of bounds, and a copy of the loop that knows so is
        // faster.
        match self.links.len() {
            CODES => self.define_within(CODES, first, phrases),
            size => self.define_within(size, first, phrases),
        }
    }

    #[inline(always)]
    fn define_within(
        &mut self,
        size: usize,
        first: Code,
        phrases: impl Iterator<Item = Phrase>,
    ) -> Code {
        let (tails, links) = (&mut self.tails[..size], &mut self.links[..size]);
        let mut count = 0;
        for Phrase { prefix, symbol } in phrases {
            let (code, link) = (usize::from(first + count), Link(links[usize::from(prefix)]));
            links[code] = link.extended(prefix).0;
            tails[code] = tails[usize::from(prefix)];
            tails[code][link.len() % PIECE] = symbol;
            count += 1;
        }
        self.next = usize::from(first) + usize::from(count);
        count
    }

    /// Grows with the input, so that a small one does not pay for clearing a megabyte.
    #[cold]
    fn grow(&mut self, words: usize) {
        let (old, new) = (self.links.len(), (2 * words).next_power_of_two().min(CODES));
        let (mut tails, mut links) = (vec![[0; PIECE]; new], vec![0; new]);
        tails[..old].copy_from_slice(&self.tails);
        links[..old].copy_from_slice(&self.links);
        (self.tails, self.links) = (tails, links);
    }

    /// The room that is enough to write this word, or it and one more symbol.
    pub(crate) fn room(&self, code: Code) -> usize {
        Link(self.links[usize::from(code)]).len() + PIECE
    }

    /// Appends the words of up to [`BATCH`](crate::bits::BATCH) `codes`, and returns how many had
    /// room.
    ///
    /// No branch depends on a word's length, which nothing could predict. Every word's tail is
    /// written first, and then in rounds the pieces before them. So the loads that miss overlap.
    #[inline(never)]
    pub(crate) fn write(
        &self,
        codes: impl Iterator<Item = Code>,
        output: &mut Output,
        pending: &mut PendingCopies,
    ) -> Code {
        match self.links.len() {
            CODES => self.write_within(CODES, codes, output, pending),
            size => self.write_within(size, codes, output, pending),
        }
    }

    #[inline(always)]
    fn write_within(
        &self,
        size: usize,
        codes: impl Iterator<Item = Code>,
        output: &mut Output,
        pending: &mut PendingCopies,
    ) -> Code {
        let (tails, links) = (&self.tails[..size], &self.links[..size]);
        let (bytes, mut start) = (&mut *output.bytes, output.len);
        let (mut count, mut waiting) = (0, 0_u8);
        for code in codes.map(usize::from) {
            let link = Link(links[code]);
            // Only `get` asks for the empty word, and it gives no room for this.
            let at = start + link.len().wrapping_sub(1) % CODES / PIECE * PIECE;
            let Some(room) = bytes.get_mut(at..at + PIECE) else { break };
            room.copy_from_slice(&tails[code]);
            pending.0[usize::from(waiting)] = (at, link.before());
            waiting += u8::from(link.len() > PIECE);
            (start, count) = (start + link.len(), count + 1);
        }
        while waiting > 0 {
            for index in 0..core::mem::take(&mut waiting) {
                let (end, code) = pending.0[usize::from(index)];
                let link = Link(links[usize::from(code)]);
                bytes[end - PIECE..end].copy_from_slice(&tails[usize::from(code)]);
                pending.0[usize::from(waiting)] = (end - PIECE, link.before());
                waiting += u8::from(link.len() > PIECE);
            }
        }
        output.len = start;
        count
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

/// A word's length, and above it the code of the word that its tail follows.
#[derive(Clone, Copy)]
struct Link(u32);

impl Link {
    fn len(self) -> usize {
        usize::from(self.0 as u16)
    }

    fn before(self) -> Code {
        (self.0 >> Code::BITS) as Code
    }

    /// The link of a word that is one byte longer than `prefix`, whose link this is.
    fn extended(self, prefix: Code) -> Self {
        let new_tail = u32::from(prefix) << Code::BITS | self.len() as u32;
        Self(select_unpredictable(self.len().is_multiple_of(PIECE), new_tail, self.0) + 1)
    }
}

/// For each word of a batch that is not whole yet, where its missing start ends, and the code of
/// that.
pub(crate) struct PendingCopies([(usize, Code); 256]);

impl PendingCopies {
    pub(crate) fn new() -> Self {
        Self([(0, 0); _])
    }
}
