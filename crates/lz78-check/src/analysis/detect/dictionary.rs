//! Detects bugs in LZ78's dictionary, and in the counter `next_code` that numbers its words.

use anyhow::Result;
use lz78_core::Format;
use lz78_inspect::internal::KnownBug;

use super::experiment::OutputPattern;
use crate::cases::case::{Case, Role};
use crate::cases::inputs::{self, EPOCH_PAIRS};
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// The number of pairs after which `next_code` is 256.
const PAIRS_BEFORE_CODE_256: usize = 254;

/// Returns whether the format is LZ78 and the `failed` input has at least `count` pairs.
fn has_pairs(tester: &Tester, failed: &Trial, count: usize) -> bool {
    tester.spec.format == Format::Lz78 && failed.stats().phrases >= count
}

const LAST_PHRASE_LOST: OutputPattern = OutputPattern {
    bug: KnownBug::LastPhraseLost,
    matches_decoder: |trial| {
        let last_word_start = trial.original().len() - trial.stats().last_word_len;
        trial.written() == &trial.original()[..last_word_start]
    },
};

pub(super) fn last_phrase_lost(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    if !has_pairs(tester, failed, 1) || !LAST_PHRASE_LOST.matches(failed) {
        return Ok(None);
    }
    // The spaces only show the phrases. The probes end in known words of different lengths, so a
    // program that always loses the same number of bytes cannot match both.
    let probes = ["a ab abc abcd abc", "v vw vwx vwxy vwxyz 1 2 3 vwxyz"];
    LAST_PHRASE_LOST.confirm(tester, probes.map(|phrases| phrases.replace(' ', "").into_bytes()))
}

pub(super) fn width_from_one_byte(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    let bug = KnownBug::WidthFromOneByte;
    if !has_pairs(tester, failed, PAIRS_BEFORE_CODE_256) {
        return Ok(None);
    }
    // Each probe brings `next_code` to 256, and continues with bytes that are not in the
    // dictionary. Their pairs have code 1, which survives truncation to any width except 0.
    let prefixes = [b"ab", b"yz"].map(input_up_to_code_256);
    let probes = [
        [&prefixes[0][..], b"0123456789"].concat(),
        [&prefixes[1][..], b"ABCDEFGHIJKLMNOPQRS"].concat(),
    ];
    if failed.role == Role::Encoder {
        return OutputPattern::encoder_only(bug).confirm(tester, probes);
    }

    // If the decoder computes a width of 0, it reads STOP right after the prefix. It does that
    // whether the next code in the file is 1 or the code of a longer word.
    let with_longer_word = [&prefixes[1][..], b"yyyyy!"].concat();
    let stops_after_prefix = |trial: &Trial| {
        trial.exited_cleanly && prefixes.iter().any(|prefix| trial.written() == &prefix[..])
    };
    let cases = [probes[0].clone(), with_longer_word].map(Case::new);
    let confirmed = tester.all_trials_satisfy(cases, stops_after_prefix)?
        || decodes_only_buggy_files(tester, bug, probes)?;
    Ok(confirmed.then_some(bug))
}

/// Returns an input of two `letters` that has exactly [`PAIRS_BEFORE_CODE_256`] phrases.
fn input_up_to_code_256(letters: &[u8; 2]) -> Vec<u8> {
    let word = |bits: u8| (0..7).rev().map(|i| letters[usize::from(bits >> i & 1)]).collect();
    inputs::input_with_phrases((0..128).map(word), PAIRS_BEFORE_CODE_256)
}

/// Returns whether a decoder restores each probe from a file with `bug`, but fails on the correct
/// file for the same probe.
fn decodes_only_buggy_files(
    tester: &mut Tester,
    bug: KnownBug,
    probes: [Vec<u8>; 2],
) -> Result<bool> {
    for case in probes.map(Case::new) {
        if !tester.decodes_buggy_file(&case, &[bug])? || tester.test(case)?.passed() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Returns an input that exactly fills the dictionary and then continues with `tail`.
fn after_a_reset(tail: &[u8]) -> Vec<u8> {
    [&inputs::phrases(EPOCH_PAIRS), tail].concat()
}

pub(super) fn late_reset(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    let bug = KnownBug::ResetAt65536;
    if !has_pairs(tester, failed, EPOCH_PAIRS) {
        return Ok(None);
    }
    let probes = [2, 3].map(|seed| after_a_reset(&inputs::text(seed, 200)));
    match failed.role {
        Role::Encoder => OutputPattern::encoder_only(bug).confirm(tester, probes),
        Role::Decoder => Ok(decodes_only_buggy_files(tester, bug, probes)?.then_some(bug)),
    }
}

/// Tails for [`after_a_reset`], each with what a decoder outputs if it keeps its old words. Before
/// the reset, code 2 is `\0` and code 3 is `\0\0`. After the reset they should be `x` and `y`.
const STALE_WORD_PROBES: [(&[u8], &[u8]); 2] = [(b"xyxy", b"xy\0y"), (b"xyyx", b"xy\0\0x")];

const TRIE_NOT_RESET: OutputPattern = OutputPattern {
    bug: KnownBug::TrieNotReset,
    matches_decoder: |trial| {
        STALE_WORD_PROBES.iter().any(|(tail, wrong_tail)| {
            trial.original().ends_with(tail) && trial.written() == after_a_reset(wrong_tail)
        })
    },
};

pub(super) fn trie_not_reset(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    if !has_pairs(tester, failed, EPOCH_PAIRS) {
        return Ok(None);
    }
    let tails = match failed.role {
        Role::Encoder => [2, 3].map(|seed| inputs::text(seed, 200)),
        Role::Decoder => STALE_WORD_PROBES.map(|(tail, _)| tail.to_vec()),
    };
    TRIE_NOT_RESET.confirm(tester, tails.map(|tail| after_a_reset(&tail)))
}
