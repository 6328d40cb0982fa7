//! The `.Z` encoder.
//!
//! It finds phrases with the same [`Trie::parse`] as LZ78, but writes only each phrase's code. The
//! phrase's symbol is not written, and becomes the first byte of the next match instead.

use super::clear_policy::ClearPolicy;
use super::{CLEAR, Codes};
use crate::buffers::BitBuffer;
use crate::code::Code;
use crate::dictionary::{PARSE_BATCH_LEN, Phrase, Trie, TrieNode};

#[derive(Clone)]
pub(crate) struct LzwEncoder {
    trie: Trie,
    codes: Codes,
    /// The word that the input has matched since the last code. `None` before the first byte.
    node: Option<TrieNode>,
    clear_policy: ClearPolicy,
}

impl LzwEncoder {
    pub(crate) fn new(max_bits: u32) -> Self {
        Self {
            trie: Trie::with_code_bits(max_bits),
            codes: Codes::in_block_mode(max_bits),
            node: None,
            clear_policy: ClearPolicy::new(max_bits),
        }
    }

    pub(crate) fn header(&self) -> [u8; super::HEADER_LEN] {
        let [low, high, ..] = super::MAGIC.to_le_bytes();
        [low, high, self.codes.flags()]
    }

    /// Encodes all of `input`.
    pub(crate) fn encode(&mut self, mut input: &[u8], out: &mut BitBuffer) {
        let mut batch = [Phrase::default(); PARSE_BATCH_LEN];
        while let [first_byte, rest @ ..] = input {
            let Some(node) = &mut self.node else {
                self.node = Some(self.trie.root((*first_byte).into()));
                input = rest;
                continue;
            };

            // A batch must end where the width changes, and where the clear policy has to decide.
            let (width, new_code) = (self.codes.width(), self.codes.vacant());
            let table_is_full = new_code.is_none();
            let mut wanted = PARSE_BATCH_LEN.min(self.codes.codes_left_at_width().into());
            if table_is_full {
                wanted = wanted.min(self.clear_policy.codes_left_in_window.into());
            }
            let (len, count) =
                self.trie.parse(node, input, new_code, &mut batch[..wanted], Code::from);
            let phrases = &batch[..count];
            input = &input[len..];

            out.write_batch::<_, 3>(phrases, width, |phrase| phrase.prefix.into());
            write_padding(self.codes.advance_by(count as Code), out);

            if !table_is_full {
                self.clear_policy.record_growth(len, phrases, width);
            } else if self.clear_policy.should_clear(len, phrases, width) {
                // A window ends right after a code. So `node` is a single byte, which stays valid
                // when the trie is reset.
                self.write_clear(out);
            }
        }
    }

    /// Writes the code of the unfinished match, if there is one.
    pub(crate) fn finish(&mut self, out: &mut BitBuffer) {
        if let Some(node) = self.node {
            self.write_code(node.code(), out);
        }
    }

    /// Ends a thread's piece with a CLEAR, so that the next piece can be encoded independently.
    /// `out` must hold just what `encode` has produced from the piece.
    ///
    /// Returns `false`, and changes nothing, if the output is so small that building a new table
    /// would add too much to it.
    #[cfg(feature = "std")]
    pub(crate) fn cut(&mut self, out: &mut BitBuffer) -> bool {
        const MIN_OUTPUT_BITS: u64 = 8 * (256 << 10);
        if out.bit_len() < MIN_OUTPUT_BITS {
            return false;
        }
        self.finish(out);
        write_padding(self.codes.advance_by(1), out);
        self.write_clear(out);
        self.node = None;
        true
    }

    fn write_clear(&mut self, out: &mut BitBuffer) {
        self.write_code(CLEAR, out);
        write_padding(self.codes.advance(CLEAR), out);
        self.trie.reset();
        self.clear_policy = ClearPolicy::new(self.codes.max_bits());
    }

    fn write_code(&self, code: Code, out: &mut BitBuffer) {
        out.write(size_of::<Code>(), |bits| bits.write(code.into(), self.codes.width()));
    }
}

fn write_padding(bit_count: u32, out: &mut BitBuffer) {
    // Padding is shorter than one group of eight codes, which has at most 16 bytes.
    out.append_bits(&[0; 16], bit_count.into());
}
