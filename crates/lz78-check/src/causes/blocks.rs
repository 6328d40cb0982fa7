//! Bugs in the buffers through which a program reads and writes.

use std::ops::RangeInclusive;

use anyhow::Result;
use lz78_bitio::BLOCK;
use lz78_core::Error;
use lz78_inspect::{Diagnosis, Symptom};

use super::signature::{Cause, Signature};
use crate::case::{Role, USUAL_MODE};
use crate::data::{self, drawn_from};
use crate::dialect::Dialect;
use crate::encoded::{body_start, source_of};
use crate::harness::{Fault, common_prefix};
use crate::subject::Subject;
use crate::suite::in_whole_blocks;
use crate::trial::Trial;

const EXTRA_BYTE: Signature = Signature { name: "extra-byte-at-4095", in_decoder: None };

pub(super) fn extra_byte(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    let text = |len| data::text(3, len);
    if EXTRA_BYTE.seen_in(failure).is_none() || !subject.passes([BLOCK - 2, 3000].map(text))? {
        return Ok(None);
    }
    EXTRA_BYTE.confirm(subject, [text(BLOCK - 1), drawn_from(b"xy", 3, 3 * BLOCK - 1)])
}

/// Less than a block may be too little to tell one bug in the last write from another.
fn is_scant(trial: &Trial) -> bool {
    trial.ended_well && trial.written().len() < BLOCK
}

const LAST_BLOCK_LOST: Signature = Signature {
    name: "last-block-lost",
    in_decoder: Some((
        |trial| {
            let len = trial.original().len();
            trial.written() == &trial.original()[..len.saturating_sub(1) / BLOCK * BLOCK]
        },
        "Write what is left in the buffer before the program ends.",
    )),
};

pub(super) fn last_block_lost(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if LAST_BLOCK_LOST.seen_in(failure).is_none() && !is_scant(failure) {
        return Ok(None);
    }
    LAST_BLOCK_LOST.confirm(subject, [sized(subject, 5000), sized(subject, 9000)])
}

const LAST_BLOCK_WRONG_LENGTH: Signature = Signature {
    name: "last-block-wrong-length",
    in_decoder: Some((
        |trial| {
            let (len, rest) = (trial.original().len(), trial.original().len() % BLOCK);
            let last_write = trial.written().len().checked_sub(len - rest);
            trial.written().starts_with(trial.original())
                && last_write.is_some_and(|it| [8 * rest, len, BLOCK].contains(&it))
        },
        "At the end write just the bytes that are in the buffer: not its bits, nor the total so far, and nothing if it is empty.",
    )),
};

pub(super) fn last_block_wrong_length(
    subject: &mut Subject,
    failure: &Trial,
) -> Result<Option<Cause>> {
    let (format, is_long) =
        (subject.dialect.format, failure.written().len() > failure.expected().len());
    let may_be_cut = failure.role == Role::Encoder && is_scant(failure);
    if !is_long && !may_be_cut && !matches!(failure.fault, Some(Fault::TrailingBytes(_))) {
        return Ok(None);
    }
    let whole = [1, 2].into_iter().filter_map(|nth| match failure.role {
        Role::Encoder => in_whole_blocks(format, nth),
        Role::Decoder => Some(data::text(3, nth * BLOCK)),
    });
    // A write of far more than the buffer holds may be refused, so these leave little in it.
    let partial = [100, BLOCK + 50, BLOCK + 150].map(|len| sized(subject, len));
    LAST_BLOCK_WRONG_LENGTH.confirm(subject, partial.into_iter().chain(whole))
}

const BLOCK_NOT_CLEARED: Signature = Signature {
    name: "block-not-cleared",
    in_decoder: Some((
        |trial| {
            let mut stale = trial.original().to_vec();
            (BLOCK..stale.len()).for_each(|at| stale[at] |= stale[at - BLOCK]);
            trial.written() == stale
        },
        "Store each byte in the output buffer with =, not |=, or zero the buffer after each write.",
    )),
};

pub(super) fn block_not_cleared(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if failure.expected().len() <= BLOCK {
        return Ok(None);
    }
    BLOCK_NOT_CLEARED.confirm(subject, [sized(subject, 5000), sized(subject, 9000)])
}

const OUTPUT_BOUNDARY: Cause = Cause {
    name: "output-block-boundary",
    cure: "After each bit or byte that goes into the buffer, even inside a pair or word, write the buffer if it is full and set its index back to 0.",
};

pub(super) fn output_boundary(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    let confirmed = match failure.role {
        _ if failure.expected().len() < BLOCK => false,
        Role::Encoder => fails_past_first_block(subject)?,
        Role::Decoder => {
            // These have fewer pairs and a smaller encoding than those that must pass.
            let past = (1..5).map(|seed| drawn_from(b"ab", seed, BLOCK + 200 * seed as usize));
            subject.passes(ALPHABETS.map(|it| drawn_from(&LETTERS[..it], 1, BLOCK - 10)))?
                && subject.fails_twice(past, |trial| {
                    let right = common_prefix(trial.written(), trial.original());
                    let is_cut = !trial.ended_well && right == trial.written().len();
                    (is_cut || (BLOCK - 1..BLOCK + 40).contains(&right))
                        && BLOCK_NOT_CLEARED.seen_in(trial).is_none()
                })?
        }
    };
    Ok(confirmed.then_some(OUTPUT_BOUNDARY))
}

const INPUT_BOUNDARY: Cause = Cause {
    name: "input-block-boundary",
    cure: "Before each bit, even inside a pair or code, refill the buffer if all of its bits have been used, and not sooner.",
};

pub(super) fn input_boundary(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    let is_possible = failure.role == Role::Decoder && failure.encoded.len() >= BLOCK;
    Ok((is_possible && fails_past_first_block(subject)?).then_some(INPUT_BOUNDARY))
}

const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
/// How many letters make originals that compress well and badly. They are several, as a code may
/// end just where a block does.
const ALPHABETS: [usize; 7] = [2, 8, 13, 23, 37, 50, 62];

/// Whether the program is right as long as the encoded file fits a block, however long the
/// original, and goes wrong where the file leaves that block.
fn fails_past_first_block(subject: &mut Subject) -> Result<bool> {
    let dialect = subject.dialect;
    let fitting = |size| ALPHABETS.map(|letters| encoding_to(dialect, size, letters));
    // LZ78's codes get wider some 300 bytes later, and that must not be what fails.
    Ok(subject.passes(fitting(BLOCK - 10))?
        && subject.fails_twice(fitting(BLOCK + 300), |trial| {
            // Blocks are counted from the start of the file, from that of the codes, or in between.
            let edge = BLOCK - 8..=body_start(&trial.encoded) + BLOCK + 16;
            goes_wrong_within(trial, edge) && BLOCK_NOT_CLEARED.seen_in(trial).is_none()
        })?)
}

/// Whether the first thing wrong lies at these `offsets` of the encoded file. A program that dies
/// need only have written nothing wrong.
fn goes_wrong_within(trial: &Trial, offsets: RangeInclusive<usize>) -> bool {
    let (bit, is_cut) = match trial.role {
        Role::Decoder => {
            let right = common_prefix(trial.written(), trial.original());
            (source_of(&trial.encoded, right).map(|it| it.bit), right == trial.written().len())
        }
        Role::Encoder => match trial.diagnosis() {
            Diagnosis::Wrong { fault: Some(fault), symptom, .. } => {
                let is_cut =
                    matches!(symptom, Symptom::Fails(Error::Empty | Error::Truncated { .. }));
                (Some(fault.bit), is_cut)
            }
            _ => (None, false),
        },
    };
    is_cut && !trial.ended_well || bit.is_some_and(|bit| offsets.contains(&(bit as usize / 8)))
}

/// An original for which the program has to write about `size` bytes.
fn sized(subject: &Subject, size: usize) -> Vec<u8> {
    match subject.role() {
        Role::Encoder => encoding_to(subject.dialect, size + 50, 8),
        Role::Decoder => drawn_from(&LETTERS[..8], 3, size),
    }
}

/// The longest original of so many `letters` whose encoding has at most `size` bytes, or about
/// that.
fn encoding_to(dialect: Dialect, size: usize, letters: usize) -> Vec<u8> {
    let mut original = drawn_from(&LETTERS[..letters], 3, 8 * size);
    let fits = |&len: &usize| dialect.encode(&original[..len], USUAL_MODE).len() <= size;
    let len = Vec::from_iter(1..=original.len()).partition_point(fits);
    original.truncate(len);
    original
}
