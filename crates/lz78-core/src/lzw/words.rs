//! The dictionary of the `.Z` decoder.

use alloc::boxed::Box;

use super::Codes;
use super::reader::{Dictionary, LzwPosition};
use crate::buffers::{Output, zeroed_array};
use crate::code::{CODE_COUNT, Code};
use crate::dictionary::{History, Phrase, WordTable};

/// The words that have been defined since the last CLEAR. They are in `history` until that is full,
/// and then in `table`.
#[derive(Clone)]
pub(crate) struct LzwWords {
    history: History,
    /// Created when it is first needed, and kept for later segments.
    table: Option<LzwTable>,
    uses_table: bool,
}

impl LzwWords {
    pub(super) fn new(codes: Codes) -> Self {
        Self { history: History::for_lzw(codes.block_mode()), table: None, uses_table: false }
    }

    /// Like [`Dictionary::define`], but also appends the word of each code to `output`. Returns 0
    /// if the first word does not fit.
    pub(super) fn decode(
        &mut self,
        position: &LzwPosition,
        codes: &[Code],
        output: &mut Output,
    ) -> Code {
        if let Some(table) = self.table_for(position, codes) {
            table.define(position, codes);
            table.words.write(codes.iter().copied(), output)
        } else if position.is_dictionary_complete() {
            self.history.write(next_code(position), codes, output)
        } else {
            let (count, bytes) =
                self.history.append_codes(next_code(position), codes, output.free_len());
            output.push(bytes);
            count
        }
    }

    /// How much free output is enough for the word of `code`.
    pub(super) fn space_needed(&self, code: Code) -> usize {
        match &self.table {
            Some(table) if self.uses_table => table.words.space_needed(code),
            _ => self.history.space_needed(code),
        }
    }

    /// Returns the table if the words are there, or have to move there before `codes` are decoded.
    fn table_for(&mut self, position: &LzwPosition, codes: &[Code]) -> Option<&mut LzwTable> {
        if !position.is_dictionary_complete() {
            // The first code after a CLEAR has no previous code. It starts in the history again.
            if position.previous.is_none() {
                self.uses_table = false;
            }
            if !self.uses_table && !self.history.reserve(next_code(position), codes.len()) {
                let table = self.table.get_or_insert_with(|| LzwTable::new(position.counter));
                table.load(&self.history, position.counter.limit());
                self.uses_table = true;
            }
        }
        self.table.as_mut().filter(|_| self.uses_table)
    }
}

/// The code of the word that will start with the output of the code at `position`.
fn next_code(position: &LzwPosition) -> usize {
    usize::from(position.counter.limit()) + 1
}

impl Dictionary for LzwWords {
    fn define(&mut self, position: &LzwPosition, codes: &[Code]) -> Code {
        if let Some(table) = self.table_for(position, codes) {
            table.define(position, codes);
        } else if !position.is_dictionary_complete() {
            return self.history.append_codes(next_code(position), codes, usize::MAX).0;
        }
        codes.len() as Code
    }
}

/// A [`WordTable`] that can define LZW's words.
#[derive(Clone)]
struct LzwTable {
    words: WordTable,
    /// The first byte of each word. In `words` it would take a lookup for each 16 bytes to find.
    first_bytes: Box<[u8; CODE_COUNT]>,
}

impl LzwTable {
    fn new(codes: Codes) -> Self {
        Self { words: WordTable::with_bytes(codes.block_mode()), first_bytes: zeroed_array() }
    }

    /// Replaces the table's words with those of `history`, except for the newest word, whose last
    /// byte is not known yet.
    fn load(&mut self, history: &History, newest_code: Code) {
        history.copy_to(&mut self.words, newest_code);
        for code in 0..newest_code {
            self.first_bytes[usize::from(code)] = history.first_byte(code);
        }
    }

    /// Each of `codes` defines a word: the word of the code before it, and its own first byte.
    #[inline(never)]
    fn define(&mut self, position: &LzwPosition, codes: &[Code]) {
        let Some(mut previous) = position.previous else { return };
        let (first_bytes, first_new_code) = (&mut *self.first_bytes, position.counter.limit());
        let mut first_byte = first_bytes[usize::from(previous)];
        let phrases = codes.iter().enumerate().map(|(index, &code)| {
            // The new word starts with the same byte as the previous word. Store that before
            // looking up `code`, because `code` may refer to the new word itself.
            first_bytes[usize::from(first_new_code + index as Code)] = first_byte;
            first_byte = first_bytes[usize::from(code)];
            Phrase { prefix: core::mem::replace(&mut previous, code), symbol: first_byte }
        });
        self.words.define(first_new_code, phrases);
    }
}
