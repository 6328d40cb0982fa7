//! Finding things in a file that we wrote.

use lz78_inspect::{Meaning, Step, Steps};

pub(crate) fn steps(file: &[u8]) -> impl Iterator<Item = Step> {
    Steps::new(file).map_while(Result::ok)
}

/// Where the pairs or codes start.
pub(crate) fn body_start(file: &[u8]) -> usize {
    let first = steps(file).find_map(|step| match step {
        Step::Phrase(phrase) => Some(phrase.bit),
        Step::Tree { payload, .. } => Some(payload),
        _ => None,
    });
    first.map_or(file.len(), |bit| bit as usize / 8)
}

/// The pair or code that stands for a byte of the original.
pub(crate) struct Source {
    /// Counted from 1, as `decode --dump` does.
    pub(crate) number: usize,
    /// Its first bit in the file.
    pub(crate) bit: u64,
    pub(crate) step: Step,
}

/// What stands for the byte at `offset`. Past the end that is STOP, if any.
pub(crate) fn source_of(file: &[u8], offset: usize) -> Option<Source> {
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
        (end > offset).then_some(Source { number, bit, step })
    })
}
