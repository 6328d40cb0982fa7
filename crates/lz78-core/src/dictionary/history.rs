//! The decoder's usual dictionary, which is its own output.
//!
//! A decoder has already written every word that it knows. So it keeps that output, the *history*,
//! and stores for each code only a *span*: where the word starts, and how long it is. Decoding a
//! code is then one copy from earlier in the history to its end.
//!
//! ```text
//!           LZ78                             LZW (.Z)
//! history   a b a b a b a          history   a b a b a b a
//! word 2    ─                      word 257  ───
//! word 3      ─                    word 258    ───
//! word 4        ───                word 259      ─────
//! word 5            ─────          word 260          ───────
//! ```
//!
//! An LZW word is the output of one code and the first byte of the next, so its spans overlap. The
//! last byte of the newest word has not been written yet.
//!
//! Ordinary data fills the dictionary within 1.5 MB of output, but a run of zeros takes 2 GB. So
//! the history has a limit. A decoder that reaches it moves its words to a [`WordTable`], which is
//! slower but has a fixed size, and uses that until the dictionary is next reset.

use alloc::{vec, vec::Vec};

use super::phrase::Phrase;
use super::word_table::WordTable;
use crate::buffers::{Output, smaller_when_fuzzing};
use crate::code::{CODE_COUNT, Code};

/// The most bytes that a history holds.
const MAX_LEN: usize = smaller_when_fuzzing(2_000_000);
/// No word is longer than this. A word of `n` bytes needs earlier words of every shorter length,
/// and those take about `n * n / 2` bytes of the history.
const MAX_WORD_LEN: usize = (2 * MAX_LEN).isqrt() + 1;
/// Words are copied in chunks of these lengths. So a copy can run past the end of its word, and the
/// next word overwrites the extra bytes.
const SHORT_CHUNK_LEN: usize = 16;
const MAX_CHUNK_LEN: usize = 32;

/// The numbers of bytes and of words that a history has space for as it grows. It starts small, so
/// that a small input does not pay for clearing megabytes.
const SMALL_SIZES: [(usize, usize); 3] =
    [(4 << 10, 512), (32 << 10, 4 << 10), (128 << 10, 16 << 10)];
/// Space for a copy from any possible [`Span`]. There is one spare word, because LZW stores a
/// span after every code, even after the one that completes its dictionary.
const FULL_SIZE: (usize, usize) =
    ((1 << Span::START_BITS) + (1 << Span::LEN_BITS) + MAX_CHUNK_LEN, CODE_COUNT + 1);

/// `start << 11 | len`: the place of a word in the history.
#[derive(Clone, Copy)]
struct Span(u32);

impl Span {
    const LEN_BITS: u32 = 11;
    const START_BITS: u32 = u32::BITS - Self::LEN_BITS;

    fn new(start: usize, len: usize) -> Self {
        const { assert!(MAX_WORD_LEN < 1 << Self::LEN_BITS && MAX_LEN < 1 << Self::START_BITS) };
        Self(((start << Self::LEN_BITS) + len) as u32)
    }

    fn start(self) -> usize {
        (self.0 >> Self::LEN_BITS) as usize
    }

    fn len(self) -> usize {
        (self.0 % (1 << Self::LEN_BITS)) as usize
    }

    fn end(self) -> usize {
        self.start() + self.len()
    }
}

/// The output since the dictionary was last reset, and the place of each word in it.
///
/// The history does not count its words. Each method is told the code that the next new word gets,
/// and ignores the words from that code up. So a reset, or a seek backwards, costs nothing.
#[derive(Clone)]
pub(crate) struct History {
    bytes: Vec<u8>,
    /// The [`Span`] of each word. Stored as `u32` so that `vec![0; n]` can use `calloc`.
    spans: Vec<u32>,
    /// For each word, the code of the word that it extends. Only [`Self::copy_to`] needs this.
    prefixes: Vec<Code>,
    /// The codes below this are predefined.
    first_code: usize,
    is_lzw: bool,
}

impl History {
    /// A history in which code 1 is the empty word. Code 0 is never looked up.
    pub(crate) fn for_lz78() -> Self {
        let (spans, prefixes) = (vec![0; 2], Vec::new());
        Self { bytes: Vec::new(), spans, prefixes, first_code: 2, is_lzw: false }
    }

    /// A history that starts with all 256 bytes, for the codes below 256 to refer to.
    pub(crate) fn for_lzw(block_mode: bool) -> Self {
        let first_code = 256 + usize::from(block_mode);
        let spans = (0..first_code).map(|code| Span::new(code, 1).0).collect();
        let bytes = (0..=u8::MAX).collect();
        Self { bytes, spans, prefixes: Vec::new(), first_code, is_lzw: true }
    }

    /// Makes space for `count` new words from `next_code` on, and for the bytes of at least the
    /// first. Returns `false` if the history is full.
    pub(crate) fn reserve(&mut self, next_code: usize, count: usize) -> bool {
        let bytes_needed = self.len(next_code) + MAX_WORD_LEN + MAX_CHUNK_LEN;
        let words_needed = next_code + count;
        let is_enough = |&(bytes, words): &_| bytes >= bytes_needed && words >= words_needed;
        if !is_enough(&(self.bytes.len(), self.spans.len())) {
            let (bytes, words) = SMALL_SIZES.into_iter().find(is_enough).unwrap_or(FULL_SIZE);
            grow(&mut self.bytes, bytes);
            grow(&mut self.spans, words);
            grow(&mut self.prefixes, words);
        }
        bytes_needed <= MAX_LEN
    }

    /// LZ78's hot loop. Appends the word of each of `phrases`, and gives it the next code. Returns
    /// the number of words, and their bytes.
    ///
    /// It stops at a prefix that is 0 or undefined, at the end of the [reserved](Self::reserve)
    /// space, or before it would return more than `max_len` bytes.
    #[inline(never)]
    pub(crate) fn append_phrases(
        &mut self,
        next_code: usize,
        phrases: &[Phrase],
        max_len: usize,
    ) -> (Code, &[u8]) {
        let (start, max_end) = self.free_space(next_code, max_len);
        let (mut end, mut new_code) = (start, next_code as Code);
        self.specialise(
            next_code,
            #[inline(always)]
            |Parts { bytes, spans, prefixes, chunk_len }| {
                for &Phrase { prefix, symbol } in phrases {
                    if prefix == 0 || prefix >= new_code {
                        break;
                    }
                    let word = Span(spans[usize::from(prefix)]);
                    if end + word.len() >= max_end {
                        break;
                    }
                    // Output the prefix's word and the symbol. Together they are the new word.
                    copy_word(bytes, word, end, chunk_len);
                    bytes[end + word.len()] = symbol;
                    spans[usize::from(new_code)] = Span::new(end, word.len() + 1).0;
                    prefixes[usize::from(new_code)] = prefix;
                    end += word.len() + 1;
                    new_code += 1;
                }
            },
        );
        (new_code - next_code as Code, &self.bytes[start..end])
    }

    /// LZW's hot loop while its dictionary grows. Like [`append_phrases`](Self::append_phrases),
    /// but the caller must have checked that each of `codes` is defined.
    #[inline(never)]
    pub(crate) fn append_codes(
        &mut self,
        next_code: usize,
        codes: &[Code],
        max_len: usize,
    ) -> (Code, &[u8]) {
        self.prefixes[next_code..][..codes.len()].copy_from_slice(codes);
        let (start, max_end) = self.free_space(next_code, max_len);
        let last_old_code = (next_code - 1) as Code;
        let (mut end, mut newest_code) = (start, last_old_code);
        self.specialise(
            next_code,
            #[inline(always)]
            |Parts { bytes, spans, chunk_len, .. }| {
                for &code in codes {
                    let word = Span(spans[usize::from(code)]);
                    if end + word.len() > max_end {
                        break;
                    }
                    copy_word(bytes, word, end, chunk_len);
                    // If the code names the word that is still being defined, that word's last byte
                    // was not there to copy. It equals the word's first byte.
                    if code == newest_code {
                        bytes[end + word.len() - 1] = bytes[word.start()];
                    }
                    // The new word is this output, and whatever byte comes next.
                    spans[usize::from(newest_code) + 1] = Span::new(end, word.len() + 1).0;
                    end += word.len();
                    newest_code = newest_code.wrapping_add(1);
                }
            },
        );
        (newest_code.wrapping_sub(last_old_code), &self.bytes[start..end])
    }

    /// LZW's hot loop once its dictionary is complete, when the history has no use for more output.
    /// Appends the word of each of `codes` to `output`, and returns how many words fitted.
    #[inline(never)]
    pub(crate) fn write(&mut self, next_code: usize, codes: &[Code], output: &mut Output) -> Code {
        self.specialise(
            next_code,
            #[inline(always)]
            |Parts { bytes, spans, chunk_len, .. }| {
                let (mut free, mut count) = (&mut output.bytes[output.len..], 0);
                for &code in codes {
                    let word = Span(spans[usize::from(code)]);
                    if free.len() < word.len() + MAX_CHUNK_LEN {
                        break;
                    }
                    for_each_chunk(word, chunk_len, |offset, len| {
                        free[offset..][..len]
                            .copy_from_slice(&bytes[word.start() + offset..][..len]);
                    });
                    free = &mut free[word.len()..];
                    count += 1;
                }
                let free_len = free.len();
                output.len = output.bytes.len() - free_len;
                count
            },
        )
    }

    /// How much free output is enough to write this word, or this word followed by one symbol.
    pub(crate) fn space_needed(&self, code: Code) -> usize {
        self.span(code.into()).len() + MAX_CHUNK_LEN
    }

    pub(crate) fn first_byte(&self, code: Code) -> u8 {
        self.bytes[self.span(code.into()).start()]
    }

    /// Replaces the words of `table` with the history's words below `next_code`.
    #[cold]
    pub(crate) fn copy_to(&self, table: &mut WordTable, next_code: Code) {
        let phrases = (self.first_code..next_code.into()).map(|code| Phrase {
            prefix: self.prefixes[code],
            symbol: self.bytes[self.span(code).end() - 1],
        });
        table.define(self.first_code as Code, phrases);
    }

    fn span(&self, code: usize) -> Span {
        Span(self.spans[code])
    }

    /// How many bytes the history has when the next new word is to get `next_code`.
    fn len(&self, next_code: usize) -> usize {
        match (self.is_lzw, next_code == self.first_code) {
            (false, _) => self.span(next_code - 1).end(),
            (true, true) => 256,
            // The newest word's last byte has not been written yet.
            (true, false) => self.span(next_code - 1).end() - 1,
        }
    }

    /// The start and end of the space for the next `max_len` bytes, or as many as there is room
    /// for.
    fn free_space(&self, next_code: usize, max_len: usize) -> (usize, usize) {
        let start = self.len(next_code);
        (start, start.saturating_add(max_len).min(self.bytes.len().min(MAX_LEN) - MAX_CHUNK_LEN))
    }

    /// Calls `hot_loop`, which is compiled three times with different constants. At the full size
    /// the lengths of the slices are constants, so the compiler removes most bounds checks.
    #[inline(always)]
    fn specialise<T>(&mut self, next_code: usize, hot_loop: impl FnOnce(Parts) -> T) -> T {
        // A longer chunk is slower to copy, but fewer words need a second one.
        let average_word_len = self.len(next_code) / next_code;
        let (Self { bytes, spans, prefixes, .. }, (bytes_len, words)) = (self, FULL_SIZE);
        if bytes.len() < bytes_len {
            return hot_loop(Parts { bytes, spans, prefixes, chunk_len: SHORT_CHUNK_LEN });
        }
        let (bytes, spans, prefixes) =
            (&mut bytes[..bytes_len], &mut spans[..words], &mut prefixes[..words]);
        if average_word_len >= SHORT_CHUNK_LEN / 2 {
            hot_loop(Parts { bytes, spans, prefixes, chunk_len: MAX_CHUNK_LEN })
        } else {
            hot_loop(Parts { bytes, spans, prefixes, chunk_len: SHORT_CHUNK_LEN })
        }
    }
}

/// What a hot loop works on: the fields of a [`History`], and the length of a word's first chunk.
struct Parts<'a> {
    bytes: &'a mut [u8],
    spans: &'a mut [u32],
    prefixes: &'a mut [Code],
    chunk_len: usize,
}

/// Copies `word` to `bytes[to..]`.
#[inline(always)]
fn copy_word(bytes: &mut [u8], word: Span, to: usize, chunk_len: usize) {
    for_each_chunk(word, chunk_len, |offset, len| {
        let from = word.start() + offset;
        bytes.copy_within(from..from + len, to + offset);
    });
}

/// Calls `copy` with the offset and length of each chunk of `word`. Most words need only the
/// first. Copying a constant length takes two instructions for each 16 bytes, and no branch.
#[inline(always)]
fn for_each_chunk(word: Span, first_chunk_len: usize, mut copy: impl FnMut(usize, usize)) {
    copy(0, first_chunk_len);
    if word.len() > first_chunk_len {
        copy(first_chunk_len, MAX_CHUNK_LEN);
        if word.len() > first_chunk_len + MAX_CHUNK_LEN {
            // This is rare, so it is simplest to copy the whole word again.
            copy(0, word.len());
        }
    }
}

/// Like `resize`, but with `calloc`, so that pages that are never used cost nothing.
#[cold]
fn grow<T: Copy + Default>(items: &mut Vec<T>, len: usize) {
    let mut larger = vec![T::default(); len];
    larger[..items.len()].copy_from_slice(items);
    *items = larger;
}
