//! Finds positions in a correctly encoded file, so that the report can point to a pair or code.

use lz78_inspect::{Meaning, Step, Steps};

/// Iterates over the steps of `file`. Reading from memory cannot fail.
pub(crate) fn steps(file: &[u8]) -> impl Iterator<Item = Step> {
    Steps::new(file).map_while(Result::ok)
}

/// Returns the offset of the first pair or code, after the header and any tree.
pub(crate) fn body_start(file: &[u8]) -> usize {
    let first = steps(file).find_map(|step| match step {
        Step::Phrase(phrase) => Some(phrase.bit),
        Step::Tree { payload, .. } => Some(payload),
        _ => None,
    });
    first.map_or(file.len(), |bit| bit as usize / 8)
}

/// A pair or code, and its position in the file.
pub(crate) struct LocatedStep {
    /// Counted from 1, as in `decode --dump`.
    pub(crate) number: usize,
    /// The position of its first bit in the file.
    pub(crate) bit: u64,
    pub(crate) step: Step,
}

/// Returns the pair or code that decodes to byte `offset` of the original. For the offset just past
/// the end, that is LZ78's STOP.
pub(crate) fn step_for_byte(file: &[u8], offset: usize) -> Option<LocatedStep> {
    let (mut number, mut end) = (0, 0);
    steps(file).find_map(|step| {
        let (bit, len) = match &step {
            Step::Symbol { bit, .. } => (*bit, 1),
            Step::Phrase(phrase) => match &phrase.meaning {
                Meaning::Word(word) => (phrase.bit, word.len()),
                meaning => (phrase.bit, usize::from(*meaning == Meaning::Stop)),
            },
            _ => return None,
        };
        (number, end) = (number + 1, end + len);
        (end > offset).then_some(LocatedStep { number, bit, step })
    })
}
