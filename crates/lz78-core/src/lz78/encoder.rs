//! The LZ78 encoder.
//!
//! It does what the encoder in `examples/textbook.rs` does, but in batches. [`Trie::parse`] finds
//! up to 512 phrases whose codes have one width, and then they are all written as pairs.

#[cfg(feature = "std")]
mod cut;

use alloc::vec::Vec;

use super::{EMPTY, NextCode, STOP, text};
use crate::buffers::BitBuffer;
use crate::code::Code;
use crate::dictionary::{PARSE_BATCH_LEN, Phrase, Trie, TrieNode};

/// Where an epoch ended during a call to [`Lz78Encoder::encode`].
#[derive(Clone, Copy)]
pub(crate) struct EpochEnd {
    /// How many bytes of that call's input had been encoded.
    pub(crate) input_len: usize,
    /// How many bits the output buffer held.
    #[cfg(feature = "std")]
    output_bits: u64,
}

/// Encodes the payload of one stream.
#[derive(Clone)]
pub(crate) struct Lz78Encoder {
    trie: Trie,
    next_code: NextCode,
    /// The word that the input has matched since the last pair.
    node: TrieNode,
    /// The most recent byte of the input.
    last_byte: u8,
    is_text: bool,
}

impl Lz78Encoder {
    pub(crate) fn new(is_text: bool) -> Self {
        let trie = Trie::new();
        Self { node: trie.root(EMPTY), trie, next_code: NextCode::new(), last_byte: 0, is_text }
    }

    /// Encodes all of `input`, and appends to `epoch_ends` for each epoch that ends in it.
    pub(crate) fn encode(
        &mut self,
        input: &[u8],
        out: &mut BitBuffer,
        epoch_ends: &mut Vec<EpochEnd>,
    ) {
        let mut batch = [Phrase::default(); PARSE_BATCH_LEN];
        let mut consumed = 0;
        while consumed < input.len() {
            let wanted = PARSE_BATCH_LEN.min(self.next_code.pairs_left_at_width().into());
            let (len, count) = self.trie.parse(
                &mut self.node,
                &input[consumed..],
                Some(self.next_code.get()),
                &mut batch[..wanted],
                |_| EMPTY,
            );
            consumed += len;
            self.last_byte = input[consumed - 1];
            let epoch_ended = self.write_pairs(&batch[..count], out);
            if epoch_ended {
                self.trie.reset();
                epoch_ends.push(EpochEnd {
                    input_len: consumed,
                    #[cfg(feature = "std")]
                    output_bits: out.bit_len(),
                });
            }
        }
    }

    /// Writes the unfinished match, if there is one, and then STOP. Returns `true` if the
    /// unfinished match ended an epoch, so that STOP is alone in a new one.
    pub(crate) fn finish(&mut self, out: &mut BitBuffer) -> bool {
        let epoch_ended = self.write_pairs(self.unfinished_match().as_slice(), out);
        self.write_pairs(&[Phrase { prefix: STOP, symbol: 0 }], out);
        epoch_ended
    }

    /// The word matched since the last pair, as its parent and its last byte. Returns `None` if
    /// that word is empty.
    ///
    /// This searches the whole trie for the parent. It runs once for each stream, so that is
    /// cheaper than remembering the parent at every byte.
    fn unfinished_match(&self) -> Option<Phrase> {
        let (_, prefix) = self.trie.parents().find(|&(code, _)| code == self.node.code())?;
        Some(Phrase { prefix, symbol: self.last_byte })
    }

    /// Writes `phrases`, which must all get the current width. Returns `true` if they end the
    /// epoch.
    fn write_pairs(&mut self, phrases: &[Phrase], out: &mut BitBuffer) -> bool {
        let width = self.next_code.width();
        if self.is_text {
            out.write(phrases.len() * text::MAX_PAIR_LEN, |bits| {
                phrases.iter().for_each(|phrase| text::write_pair(phrase.to_pair(), bits, width))
            });
        } else {
            out.write_batch::<_, 2>(phrases, width + 8, |phrase| phrase.to_pair().to_bits(width));
        }
        self.next_code.advance_by(phrases.len() as Code)
    }
}
