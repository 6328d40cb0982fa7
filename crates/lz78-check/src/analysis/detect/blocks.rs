//! Detects bugs in the 4096-byte buffers that a program reads and writes through.

use std::ops::RangeInclusive;

use anyhow::Result;
use lz78_bitio::BLOCK;
use lz78_core::Error;
use lz78_inspect::internal::KnownBug;
use lz78_inspect::{Diagnosis, Symptom};

use super::experiment::OutputPattern;
use crate::cases::case::{DEFAULT_MODE, Role};
use crate::cases::format_spec::FormatSpec;
use crate::cases::inputs::{self, random_letters};
use crate::cases::locate::{body_start, step_for_byte};
use crate::cases::suite::filling_whole_blocks;
use crate::run::sandbox::{Failure, common_prefix_len};
use crate::run::tester::Tester;
use crate::run::trial::Trial;

const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/// The numbers of distinct letters in probes, from very compressible to barely compressible.
/// Several are needed because in any one probe a code may happen to end exactly where a block does.
const ALPHABET_SIZES: [usize; 7] = [2, 8, 13, 23, 37, 50, 62];

pub(super) fn extra_byte(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    let pattern = OutputPattern::encoder_only(KnownBug::ExtraByteAt4095);
    let text = |len| inputs::text(3, len);
    if !pattern.matches(failed) || !tester.passes_all([BLOCK - 2, 3000].map(text))? {
        return Ok(None);
    }
    pattern.confirm(tester, [text(BLOCK - 1), random_letters(b"xy", 3, 3 * BLOCK - 1)])
}

/// Returns whether the program exited cleanly after writing less than a block. So little output may
/// not show which bug the last write has, so the probes are worth running even without a match.
fn wrote_less_than_a_block(trial: &Trial) -> bool {
    trial.exited_cleanly && trial.written().len() < BLOCK
}

const LAST_BLOCK_LOST: OutputPattern = OutputPattern {
    bug: KnownBug::LastBlockLost,
    matches_decoder: |trial| {
        let last_block_start = trial.original().len().saturating_sub(1) / BLOCK * BLOCK;
        trial.written() == &trial.original()[..last_block_start]
    },
};

pub(super) fn last_block_lost(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    if !LAST_BLOCK_LOST.matches(failed) && !wrote_less_than_a_block(failed) {
        return Ok(None);
    }
    let probes = [5000, 9000].map(|size| probe_with_output_size(tester, size));
    LAST_BLOCK_LOST.confirm(tester, probes)
}

const LAST_BLOCK_WRONG_LENGTH: OutputPattern = OutputPattern {
    bug: KnownBug::LastBlockWrongLength,
    matches_decoder: |trial| {
        let total = trial.original().len();
        let buffered = total % BLOCK;
        let last_write_len = trial.written().len().checked_sub(total - buffered);
        // The length was a number of bits, the running total, or a whole block.
        trial.written().starts_with(trial.original())
            && last_write_len.is_some_and(|len| [8 * buffered, total, BLOCK].contains(&len))
    },
};

pub(super) fn last_block_wrong_length(
    tester: &mut Tester,
    failed: &Trial,
) -> Result<Option<KnownBug>> {
    let is_too_long = failed.written().len() > failed.expected().len()
        || matches!(failed.failure, Some(Failure::TrailingBytes(_)));
    let may_be_too_short = failed.role == Role::Encoder && wrote_less_than_a_block(failed);
    if !is_too_long && !may_be_too_short {
        return Ok(None);
    }
    let format = tester.spec.format;
    let whole_blocks = [1, 2].into_iter().filter_map(|nth| match failed.role {
        Role::Encoder => filling_whole_blocks(format, nth),
        Role::Decoder => Some(inputs::text(3, nth * BLOCK)),
    });
    // These leave few bytes in the last block, because `write` may fail outright if its length
    // reaches far beyond the buffer.
    let partial_blocks =
        [100, BLOCK + 50, BLOCK + 150].map(|size| probe_with_output_size(tester, size));
    LAST_BLOCK_WRONG_LENGTH.confirm(tester, partial_blocks.into_iter().chain(whole_blocks))
}

const BLOCK_NOT_CLEARED: OutputPattern = OutputPattern {
    bug: KnownBug::BlockNotCleared,
    matches_decoder: |trial| {
        let mut predicted = trial.original().to_vec();
        for index in BLOCK..predicted.len() {
            predicted[index] |= predicted[index - BLOCK];
        }
        trial.written() == predicted
    },
};

pub(super) fn block_not_cleared(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    if failed.expected().len() <= BLOCK {
        return Ok(None);
    }
    let probes = [5000, 9000].map(|size| probe_with_output_size(tester, size));
    BLOCK_NOT_CLEARED.confirm(tester, probes)
}

pub(super) fn output_block_boundary(
    tester: &mut Tester,
    failed: &Trial,
) -> Result<Option<KnownBug>> {
    if failed.expected().len() < BLOCK {
        return Ok(None);
    }
    let confirmed = match failed.role {
        Role::Encoder => fails_after_first_encoded_block(tester)?,
        Role::Decoder => fails_after_first_decoded_block(tester)?,
    };
    Ok(confirmed.then_some(KnownBug::OutputBlockBoundary))
}

pub(super) fn input_block_boundary(
    tester: &mut Tester,
    failed: &Trial,
) -> Result<Option<KnownBug>> {
    let confirmed = failed.role == Role::Decoder
        && failed.encoded.len() >= BLOCK
        && fails_after_first_encoded_block(tester)?;
    Ok(confirmed.then_some(KnownBug::InputBlockBoundary))
}

/// Returns whether a decoder is correct while the original fits in one block, and otherwise goes
/// wrong just where that block ends.
fn fails_after_first_decoded_block(tester: &mut Tester) -> Result<bool> {
    let within_block = ALPHABET_SIZES.map(|size| random_letters(&LETTERS[..size], 1, BLOCK - 10));
    // These compress so well that they have fewer pairs and smaller encodings than most of the
    // probes above. So only the length of the output can explain a failure.
    let beyond_block = (1..5).map(|seed| random_letters(b"ab", seed, BLOCK + 200 * seed as usize));
    Ok(tester.passes_all(within_block)?
        && tester.fails_as_predicted(beyond_block, |trial| {
            let correct_len = common_prefix_len(trial.written(), trial.original());
            let stopped_early = !trial.exited_cleanly && correct_len == trial.written().len();
            (stopped_early || (BLOCK - 1..BLOCK + 40).contains(&correct_len))
                && !BLOCK_NOT_CLEARED.matches(trial)
        })?)
}

/// Returns whether the program is correct while the encoded file fits in one block, however long
/// the original is, and otherwise goes wrong just where that block ends.
fn fails_after_first_encoded_block(tester: &mut Tester) -> Result<bool> {
    let spec = tester.spec;
    let probes = |size| ALPHABET_SIZES.map(|letters| probe_with_encoded_size(spec, size, letters));
    // Stay close to the block's end. LZ78's codes get wider about 300 bytes later, and a bug there
    // must not be mistaken for this one.
    Ok(tester.passes_all(probes(BLOCK - 10))?
        && tester.fails_as_predicted(probes(BLOCK + 300), |trial| {
            // The program's first block may start anywhere from the header to the first code.
            let block_end = BLOCK - 8..=body_start(&trial.encoded) + BLOCK + 16;
            first_error_is_within(trial, block_end) && !BLOCK_NOT_CLEARED.matches(trial)
        })?)
}

/// Returns whether the first error corresponds to these `offsets` of the encoded file. A crash or
/// hang has no offset, so it counts if everything written before it is correct.
fn first_error_is_within(trial: &Trial, offsets: RangeInclusive<usize>) -> bool {
    let (error_bit, is_truncated) = match trial.role {
        Role::Decoder => {
            let correct_len = common_prefix_len(trial.written(), trial.original());
            let step = step_for_byte(&trial.encoded, correct_len);
            (step.map(|step| step.bit), correct_len == trial.written().len())
        }
        Role::Encoder => match trial.diagnosis() {
            Diagnosis::Wrong { fault: Some(fault), symptom, .. } => {
                let is_truncated =
                    matches!(symptom, Symptom::Fails(Error::Empty | Error::Truncated { .. }));
                (Some(fault.bit), is_truncated)
            }
            _ => (None, false),
        },
    };
    (is_truncated && !trial.exited_cleanly)
        || error_bit.is_some_and(|bit| offsets.contains(&(bit as usize / 8)))
}

/// Returns an original for which the program must write about `size` bytes.
pub(super) fn probe_with_output_size(tester: &Tester, size: usize) -> Vec<u8> {
    match tester.role() {
        Role::Encoder => probe_with_encoded_size(tester.spec, size + 50, 8),
        Role::Decoder => random_letters(&LETTERS[..8], 3, size),
    }
}

/// Returns an original of `alphabet_size` distinct letters whose encoding is just within `size`
/// bytes. Its length is found by binary search.
fn probe_with_encoded_size(spec: FormatSpec, size: usize, alphabet_size: usize) -> Vec<u8> {
    let mut original = random_letters(&LETTERS[..alphabet_size], 3, 8 * size);
    let fits = |&len: &usize| spec.encode(&original[..len], DEFAULT_MODE).len() <= size;
    let len = Vec::from_iter(1..=original.len()).partition_point(fits);
    original.truncate(len);
    original
}
