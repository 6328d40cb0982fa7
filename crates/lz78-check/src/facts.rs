//! What can be measured of an input, and may decide whether a program fails on it.

use std::collections::HashSet;

use lz78_inspect::{Meaning, Step};

use crate::encoded::{body_start, steps};

#[derive(Default)]
pub(crate) struct Facts {
    /// The bytes that occur in the original, in rising order.
    pub(crate) alphabet: Vec<u8>,
    /// The size of the encoding without its header and tree.
    pub(crate) body: usize,
    /// The pairs of LZ78 or the codes of `.Z`, without STOP and CLEAR.
    pub(crate) phrases: usize,
    pub(crate) longest_word: usize,
    pub(crate) last_word: usize,
    /// The last pair of LZ78 makes no new word.
    pub(crate) ends_in_known_word: bool,
    /// The bits in the longest Huffman code that is used.
    pub(crate) longest_code: usize,
}

impl Facts {
    pub(crate) fn new(original: &[u8], encoded: &[u8]) -> Self {
        let mut occurs = [false; 256];
        original.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
        let alphabet = (0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]).collect();
        let body = encoded.len() - body_start(encoded);
        let (mut facts, mut pairs) = (Self { alphabet, body, ..Self::default() }, HashSet::new());
        for step in steps(encoded) {
            match &step {
                Step::Phrase(phrase) if let Meaning::Word(word) = &phrase.meaning => {
                    facts.phrases += 1;
                    facts.last_word = word.len();
                    facts.longest_word = facts.longest_word.max(word.len());
                    facts.ends_in_known_word =
                        phrase.symbol.is_some_and(|symbol| !pairs.insert((phrase.code, symbol)));
                }
                Step::Reset => pairs.clear(),
                Step::Tree { tree, .. } => {
                    let used = tree.codes().into_iter().filter(|code| occurs[usize::from(code.0)]);
                    facts.longest_code = used.map(|code| code.1.bits().len()).max().unwrap_or(0);
                    break;
                }
                _ => {}
            }
        }
        facts
    }
}
