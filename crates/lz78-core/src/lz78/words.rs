//! The dictionary of the LZ78 decoder.

use super::{EMPTY, START};
use crate::buffers::Output;
use crate::code::Code;
use crate::dictionary::{History, Phrase, WordTable};

/// The words of the current epoch. They are in `history` until that is full, and then in `table`.
#[derive(Clone)]
pub(crate) struct Lz78Words {
    history: History,
    table: WordTable,
    uses_table: bool,
}

impl Default for Lz78Words {
    fn default() -> Self {
        Self { history: History::for_lz78(), table: WordTable::new(), uses_table: false }
    }
}

impl Lz78Words {
    /// Defines the words of `pairs`, with codes from `first_code` on, and appends them to `output`.
    /// Returns how many pairs it decoded, which is 0 only if the first is STOP, has an undefined
    /// code, or does not fit.
    pub(super) fn decode(
        &mut self,
        first_code: Code,
        pairs: &[Phrase],
        output: &mut Output,
    ) -> Code {
        if first_code == START {
            self.uses_table = false;
        }
        if !self.uses_table && !self.history.reserve(first_code.into(), pairs.len()) {
            self.history.copy_to(&mut self.table, first_code);
            self.uses_table = true;
        }
        // A pair stands for exactly the word that it defines.
        if self.uses_table {
            let count = self.table.define(first_code, valid_phrases(first_code, pairs));
            self.table.write(first_code..first_code + count, output)
        } else {
            let (count, bytes) =
                self.history.append_phrases(first_code.into(), pairs, output.free_len());
            output.push(bytes);
            count
        }
    }

    /// How much free output is enough for a pair with this `code`.
    pub(super) fn space_needed(&self, code: Code) -> usize {
        if self.uses_table {
            self.table.space_needed(code)
        } else {
            self.history.space_needed(code)
        }
    }
}

/// Yields `pairs` up to the first that is STOP or has an undefined code. `first_code`
/// is the code that the first pair's word gets.
#[inline(always)]
pub(super) fn valid_phrases(first_code: Code, pairs: &[Phrase]) -> impl Iterator<Item = Phrase> {
    pairs.iter().enumerate().map_while(move |(index, &pair)| {
        let defined_codes = EMPTY..first_code + index as Code;
        defined_codes.contains(&pair.prefix).then_some(pair)
    })
}
