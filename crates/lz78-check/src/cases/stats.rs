//! Measurements of an input and its encoding. The analysis looks for one that separates the inputs
//! on which a program fails from those on which it passes.

use lz78_core::huffman::Histogram;
use lz78_inspect::{Meaning, Step};

use crate::cases::locate::{body_start, steps};

#[derive(Default)]
pub(crate) struct InputStats {
    /// The length of the original.
    pub(crate) len: usize,
    /// The byte values that occur in the original, sorted.
    pub(crate) alphabet: Vec<u8>,
    /// The size of the encoding in bytes, without its header and tree.
    pub(crate) body_size: usize,
    /// The number of LZ78 pairs or `.Z` codes, not counting STOP and CLEAR.
    pub(crate) phrases: usize,
    /// The highest code in any pair, or of `.Z`.
    pub(crate) highest_code: usize,
    pub(crate) longest_word_len: usize,
    pub(crate) last_word_len: usize,
    /// Whether the last LZ78 pair repeats a word that is already in the dictionary.
    pub(crate) ends_in_known_word: bool,
    /// The length in bits of the longest Huffman code that the original uses.
    pub(crate) longest_code_bits: usize,
    /// Whether the last Huffman code ends with the last bit of a byte, so that there is no padding.
    pub(crate) ends_on_byte_boundary: bool,
}

impl InputStats {
    pub(crate) fn new(original: &[u8], encoded: &[u8]) -> Self {
        let mut histogram = Histogram::new();
        histogram.add(original);
        let alphabet = (0..=u8::MAX).filter(|&byte| histogram.count(byte) > 0).collect();
        let body_size = encoded.len() - body_start(encoded);
        let mut stats = Self { len: original.len(), alphabet, body_size, ..Self::default() };
        // The pairs of the last epoch that has any.
        let (mut pairs, mut was_reset) = (Vec::new(), false);
        for step in steps(encoded) {
            match &step {
                Step::Phrase(phrase) if let Meaning::Word(word) = &phrase.meaning => {
                    stats.phrases += 1;
                    stats.highest_code = stats.highest_code.max(phrase.code.into());
                    stats.last_word_len = word.len();
                    stats.longest_word_len = stats.longest_word_len.max(word.len());
                    if std::mem::take(&mut was_reset) {
                        pairs.clear();
                    }
                    pairs.extend(phrase.symbol.map(|symbol| (phrase.code, symbol)));
                }
                Step::Reset => was_reset = true,
                Step::Tree { tree, payload, .. } => {
                    let mut end = *payload;
                    for (symbol, code) in tree.codes() {
                        let (count, width) = (histogram.count(symbol), code.bits().len());
                        end += count * width as u64;
                        if count > 0 {
                            stats.longest_code_bits = stats.longest_code_bits.max(width);
                        }
                    }
                    stats.ends_on_byte_boundary = !original.is_empty() && end % 8 == 0;
                    break;
                }
                _ => {}
            }
        }
        stats.ends_in_known_word = pairs.pop().is_some_and(|last| pairs.contains(&last));
        stats
    }
}
