//! Bugs that hang on which bytes an input has, and on the Huffman tree that they give.

use anyhow::Result;

use super::signature::{Cause, Signature, diagnosed};
use crate::case::{Case, Role, USUAL_MODE};
use crate::data;
use crate::harness::Fault;
use crate::subject::Subject;
use crate::suite::deep_tree;
use crate::trial::Trial;

const SIGNED_CHAR: Cause = Cause {
    name: "signed-char-index",
    cure: "Index arrays with a uint8_t, and give them 256 entries: a char of 0x80 or over is negative.",
};

pub(super) fn signed_char(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    // An LZ78 decoder indexes nothing by symbol.
    let indexes = failure.role == Role::Encoder || subject.dialect.format.is_huffman();
    if !indexes || failure.original().is_ascii() || !subject.passes([(0..=0x7f).collect()])? {
        return Ok(None);
    }
    let with = |byte: u8| [&data::text(2, 30)[..], &[byte], b"and", &[byte], b"more"].concat();
    // An index out of bounds kills the program or loses the byte. One that merely changes or ends
    // the data has another cause, such as a mask of seven bits or a test for EOF.
    let is_out_of_bounds = |trial: &Trial| match trial.role {
        _ if !trial.ended_well => is_memory_error(trial),
        Role::Encoder => diagnosed(trial, SIGNED_CHAR.name).is_some(),
        Role::Decoder => false,
    };
    let probes = [0x80, 0xc3, 0xfe].map(with).map(Case::new);
    Ok(subject.always(probes, is_out_of_bounds)?.then_some(SIGNED_CHAR))
}

/// A crash, or a sanitizer's report in its place. A program that refuses a byte has none.
fn is_memory_error(trial: &Trial) -> bool {
    let printed = String::from_utf8_lossy(&trial.printed);
    matches!(trial.fault, Some(Fault::Crash { .. })) || printed.contains("Sanitizer")
}

const TOO_FEW_SYMBOLS: Cause = Cause {
    name: "too-few-symbols",
    cure: "A tree needs two leaves, and may have no more. An encoder gets them by adding 1 to the counts of 0 and 255.",
};

pub(super) fn too_few_symbols(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if !subject.dialect.format.is_huffman() || failure.facts().alphabet.len() > 1 {
        return Ok(None);
    }
    if failure.role == Role::Decoder && failure.original().is_empty() && reads_a_code(subject)? {
        let cure = "The original may be empty: compare the count of symbols with its size before the first code.";
        return Ok(Some(Cause { cure, ..TOO_FEW_SYMBOLS }));
    }
    let byte = failure.original().first().copied().unwrap_or(0);
    let runs = [vec![byte; 5], vec![byte; 1001]];
    let mixed = runs.clone().map(|mut run| {
        run[2] ^= 1;
        run
    });
    let confirmed = subject.passes(mixed)? && subject.fails_twice(runs, |_| true)?;
    Ok(confirmed.then_some(TOO_FEW_SYMBOLS))
}

/// Whether a decoder that is right on short originals makes a symbol of whatever follows the tree
/// of an empty one.
fn reads_a_code(subject: &mut Subject) -> Result<bool> {
    let (empty, mut symbols) = (subject.dialect.encode(&[], USUAL_MODE), Vec::new());
    for spare in [0x00, 0xff] {
        let trial = subject.run(Case::new([]), [&empty[..], &[spare]].concat())?;
        symbols.push(trial.written().len());
    }
    Ok(symbols == [1, 1] && subject.passes([b"a".to_vec(), b"abc".to_vec()])?)
}

const LONG_CODES: [(usize, Cause); 2] = [
    (
        32,
        Cause {
            name: "code-over-32-bits",
            cure: "A code can have 255 bits. Walk the tree a bit at a time, and keep no code in 32 bits.",
        },
    ),
    (
        64,
        Cause {
            name: "code-over-64-bits",
            cure: "A code can have 255 bits. Walk the tree a bit at a time, and keep no code in 64 bits.",
        },
    ),
];

pub(super) fn long_code(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    let longest = failure.facts().longest_code;
    let Some(&(bits, cause)) = LONG_CODES.iter().rfind(|it| longest > it.0) else {
        return Ok(None);
    };
    if failure.role == Role::Encoder {
        // The same bytes in another order have the same tree, and the fault moves with them.
        let mut moved = failure.original().to_vec();
        moved.rotate_right(1001);
        let signature = Signature { name: cause.name, in_decoder: None };
        let (first, second) = (signature.seen_in(failure), subject.attempt(Case::new(moved))?);
        return Ok(first.and(signature.seen_in(&second)));
    }
    // A tree of 128 leaves that is not deep shows that it is not their number.
    let confirmed = subject.passes([(0..=0x7f).collect()])?
        && subject.always([0, b'!'].map(|first| deep_tree(bits, first)), Trial::passed)?
        && subject.always([2, 9].map(|more| deep_tree(bits + more, b'!')), |it| !it.passed())?;
    Ok(confirmed.then_some(cause))
}
