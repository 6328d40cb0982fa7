//! A dictionary for decoding. It answers one question: which bytes does this code stand for?
//!
//! The decoders use it when their words no longer fit in the faster [`History`](super::History).
//!
//! The textbook table holds a full copy of each word. But a word can be 65,533 bytes long, so such
//! a table can take 2 GB. The other classic design stores only a prefix code and a last symbol for
//! each word, and then needs one lookup for every byte of output.
//!
//! This table lies in between. It splits a word into *chunks* of 16 bytes, and stores only the last
//! chunk, the *tail*. The bytes before the tail are a shorter word, so a code is enough for them:
//!
//! ```text
//! code  length  head code  tail                 the whole word
//!   17      16     (none)  "abcdefghijklmnop"   abcdefghijklmnop
//!   18      17         17  "q"                  abcdefghijklmnopq
//!   19      18         17  "qr"                 abcdefghijklmnopqr
//! ```
//!
//! So the table never takes more than 1.25 MiB, and most words are written with one 16-byte copy.

use alloc::{string::ToString, vec, vec::Vec};
use core::fmt;
use core::hint::select_unpredictable;

use super::phrase::Phrase;
use crate::buffers::Output;
use crate::code::{CODE_COUNT, Code};

const CHUNK_LEN: usize = 16;

/// A table from codes to words, in which each word is an earlier word followed by one symbol.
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
    /// The last chunk of each word. The bytes past the end of the word have no meaning.
    tails: Vec<[u8; CHUNK_LEN]>,
    /// The [`WordInfo`] of each word. Stored as `u32` so that `vec![0; n]` can use `calloc`.
    infos: Vec<u32>,
    /// The codes below this are predefined, and a reset keeps them.
    first_code: usize,
    /// The codes below this are defined.
    next_code: usize,
}

impl WordTable {
    /// A table for LZ78. The codes below [`START`](crate::lz78::START) stand for the empty word.
    pub fn new() -> Self {
        Self { tails: vec![[0; CHUNK_LEN]; 2], infos: vec![0; 2], first_code: 2, next_code: 2 }
    }

    /// A table for LZW. The codes below 256 stand for single bytes. In `block_mode`, code 256 is
    /// reserved for [`CLEAR`](crate::lzw::CLEAR).
    pub fn with_bytes(block_mode: bool) -> Self {
        let mut words = Self::new();
        // Code 256 has not been defined, so its length is 0 and it can serve as the empty prefix.
        words.define(0, (0..=u8::MAX).map(|symbol| Phrase { prefix: 256, symbol }));
        let first_code = 256 + usize::from(block_mode);
        Self { first_code, next_code: first_code, ..words }
    }

    /// Adds the word `prefix` followed by `symbol`, and returns its code. Returns `None` if
    /// `prefix` is not defined or the table is full.
    pub fn append(&mut self, prefix: Code, symbol: u8) -> Option<Code> {
        let code = Code::try_from(self.next_code).ok().filter(|&code| prefix < code)?;
        self.define(code, [Phrase { prefix, symbol }].into_iter());
        Some(code)
    }

    /// The word that `code` stands for, or `None` if `code` is not defined.
    pub fn get(&self, code: Code) -> Option<Vec<u8>> {
        (usize::from(code) < self.next_code).then(|| {
            let mut bytes = vec![0; self.space_needed(code)];
            let mut output = Output { bytes: &mut bytes, len: 0 };
            self.write([code].into_iter(), &mut output);
            let len = output.len;
            bytes.truncate(len);
            bytes
        })
    }

    /// Removes every word that was appended.
    pub fn reset(&mut self) {
        self.next_code = self.first_code;
    }

    /// Defines a word for each of `phrases`, with consecutive codes from `first_code`, and returns
    /// how many it defined. Any words that had these or higher codes are removed. The caller must
    /// have checked that each phrase's prefix is defined.
    #[inline(always)]
    pub(crate) fn define(
        &mut self,
        first_code: Code,
        phrases: impl Iterator<Item = Phrase>,
    ) -> Code {
        let max_words = usize::from(first_code) + phrases.size_hint().1.unwrap_or(CODE_COUNT);
        if max_words > self.infos.len() {
            self.grow(max_words);
        }
        // This compiles the loop twice. In the first copy the table is known to have an entry for
        // every `u16`, so the compiler removes the bounds checks.
        match self.infos.len() {
            CODE_COUNT => self.define_with_len(CODE_COUNT, first_code, phrases),
            table_len => self.define_with_len(table_len, first_code, phrases),
        }
    }

    #[inline(always)]
    fn define_with_len(
        &mut self,
        table_len: usize,
        first_code: Code,
        phrases: impl Iterator<Item = Phrase>,
    ) -> Code {
        let (tails, infos) = (&mut self.tails[..table_len], &mut self.infos[..table_len]);
        let mut count = 0;
        for Phrase { prefix, symbol } in phrases {
            let code = usize::from(first_code + count);
            let prefix_info = WordInfo(infos[usize::from(prefix)]);
            infos[code] = prefix_info.with_one_more_byte(prefix).0;
            // Copy the prefix's tail and append the symbol. If that tail was full, the index wraps
            // around to 0, and so the symbol starts a new tail.
            tails[code] = tails[usize::from(prefix)];
            tails[code][prefix_info.len() % CHUNK_LEN] = symbol;
            count += 1;
        }
        self.next_code = usize::from(first_code) + usize::from(count);
        count
    }

    /// Makes space for at least `words` words. The table grows on demand so that a small input does
    /// not pay for clearing a megabyte.
    #[cold]
    fn grow(&mut self, words: usize) {
        let (old_len, new_len) =
            (self.infos.len(), (2 * words).next_power_of_two().min(CODE_COUNT));
        let (mut tails, mut infos) = (vec![[0; CHUNK_LEN]; new_len], vec![0; new_len]);
        tails[..old_len].copy_from_slice(&self.tails);
        infos[..old_len].copy_from_slice(&self.infos);
        (self.tails, self.infos) = (tails, infos);
    }

    /// How much free output is enough to write this word, or this word followed by one symbol. It
    /// is more than the word's length because whole chunks are written.
    pub(crate) fn space_needed(&self, code: Code) -> usize {
        WordInfo(self.infos[usize::from(code)]).len() + CHUNK_LEN
    }

    /// Appends the word of each of `codes` to `output`, and returns how
    /// many words fitted. There may be at most
    /// [`DECODE_BATCH_LEN`](crate::buffers::DECODE_BATCH_LEN) codes.
    #[inline(never)]
    pub(crate) fn write(&self, codes: impl Iterator<Item = Code>, output: &mut Output) -> Code {
        // As in `define`, the first copy of the loop has no bounds checks on the table.
        match self.infos.len() {
            CODE_COUNT => self.write_with_len(CODE_COUNT, codes, output),
            table_len => self.write_with_len(table_len, codes, output),
        }
    }

    /// The obvious loop would write one word at a time, chunk by chunk. But the processor cannot
    /// predict how many chunks a word has, so this writes the last chunk of *every* word first, and
    /// then goes back for the words that have more. No branch depends on one word's length, and the
    /// cache misses of different words overlap.
    #[inline(always)]
    fn write_with_len(
        &self,
        table_len: usize,
        codes: impl Iterator<Item = Code>,
        output: &mut Output,
    ) -> Code {
        let (tails, infos) = (&self.tails[..table_len], &self.infos[..table_len]);
        let (bytes, mut word_start) = (&mut *output.bytes, output.len);
        let mut count = 0;
        // The heads that have yet to be written: where each ends in the output, and its code.
        let (mut pending, mut pending_len) = ([(0, 0); 256], 0_u8);

        // 1. Write each word's tail. The copy always takes 16 bytes, so it can run past the end of
        //    the word. The next word overwrites those extra bytes.
        for code in codes.map(usize::from) {
            let info = WordInfo(infos[code]);
            // For the empty word this wraps around to a large offset, and the loop ends. That is
            // right for `get`, which is the only caller that asks for the empty word.
            let last_index = info.len().wrapping_sub(1) % CODE_COUNT;
            let tail_start = word_start + last_index / CHUNK_LEN * CHUNK_LEN;
            let Some(destination) = bytes.get_mut(tail_start..tail_start + CHUNK_LEN) else {
                break;
            };
            destination.copy_from_slice(&tails[code]);
            // Queue the word's head without a branch: always store it, and count it only if the
            // word has one.
            pending[usize::from(pending_len)] = (tail_start, info.head());
            pending_len += u8::from(info.len() > CHUNK_LEN);
            word_start += info.len();
            count += 1;
        }

        // 2. Each round writes one more chunk of every queued word, from the back to the front, and
        //    queues again the words that are still incomplete.
        while pending_len > 0 {
            for index in 0..core::mem::take(&mut pending_len) {
                let (end, head) = pending[usize::from(index)];
                let info = WordInfo(infos[usize::from(head)]);
                bytes[end - CHUNK_LEN..end].copy_from_slice(&tails[usize::from(head)]);
                pending[usize::from(pending_len)] = (end - CHUNK_LEN, info.head());
                pending_len += u8::from(info.len() > CHUNK_LEN);
            }
        }
        output.len = word_start;
        count
    }
}

impl Default for WordTable {
    fn default() -> Self {
        Self::new()
    }
}

/// Prints each word that was appended, by its code: `{2: "a", 3: "ab"}`.
impl fmt::Debug for WordTable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let entry = |code| Some((code, self.get(code as Code)?.escape_ascii().to_string()));
        f.debug_map().entries((self.first_code..self.next_code).filter_map(entry)).finish()
    }
}

/// `head_code << 16 | word_length`. A word's *head* is all of it that comes before its tail.
#[derive(Clone, Copy)]
struct WordInfo(u32);

impl WordInfo {
    fn len(self) -> usize {
        usize::from(self.0 as u16)
    }

    /// The code of the head. It has no meaning if the word fits in one chunk.
    fn head(self) -> Code {
        (self.0 >> Code::BITS) as Code
    }

    /// The info for this word followed by one more byte. `own_code` is this word's code.
    fn with_one_more_byte(self, own_code: Code) -> Self {
        // If this word's tail is full, the whole word becomes the head of the longer one.
        // Otherwise the two words share their head. Either way, `+ 1` adds to the length.
        let tail_is_full = self.len().is_multiple_of(CHUNK_LEN);
        let with_new_head = u32::from(own_code) << Code::BITS | self.len() as u32;
        Self(select_unpredictable(tail_is_full, with_new_head, self.0) + 1)
    }
}
