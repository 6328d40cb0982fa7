//! Detects bugs that depend on the byte values in an input, or on the shape of its Huffman tree.

use anyhow::Result;
use lz78_core::Format;
use lz78_inspect::internal::KnownBug;
use lz78_inspect::{Diagnosis, Place, Step};

use super::experiment::is_diagnosed;
use crate::cases::case::{Case, DEFAULT_MODE, Role};
use crate::cases::inputs;
use crate::cases::locate::steps;
use crate::cases::stats::InputStats;
use crate::cases::suite::deep_tree_case;
use crate::run::sandbox::{Failure, common_prefix_len};
use crate::run::tester::Tester;
use crate::run::trial::Trial;

fn every_ascii_byte() -> Vec<u8> {
    (0..=0x7f).collect()
}

pub(super) fn signed_char_index(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    // An LZ78 decoder has no array that is indexed by symbol.
    let indexes_by_symbol = failed.role == Role::Encoder || tester.spec.format.is_huffman();
    if !indexes_by_symbol
        || failed.original().is_ascii()
        || !tester.passes_all([every_ascii_byte()])?
    {
        return Ok(None);
    }
    let text_with =
        |byte: u8| [&inputs::text(2, 30)[..], &[byte], b"and", &[byte], b"more"].concat();
    // A negative index crashes the program or drops the byte. If the byte is changed instead, or
    // the data ends there, the cause is something else, such as a 7-bit mask or a test for EOF.
    let is_out_of_bounds = |trial: &Trial| match trial.role {
        _ if !trial.exited_cleanly => is_memory_error(trial),
        Role::Encoder => is_diagnosed(trial, KnownBug::SignedCharIndex),
        Role::Decoder => false,
    };
    let probes = [0x80, 0xc3, 0xfe].map(text_with).map(Case::new);
    Ok(tester.all_trials_satisfy(probes, is_out_of_bounds)?.then_some(KnownBug::SignedCharIndex))
}

/// Returns whether the program crashed or printed a sanitizer's report, as opposed to rejecting the
/// input with an error message of its own.
fn is_memory_error(trial: &Trial) -> bool {
    let printed = String::from_utf8_lossy(&trial.printed);
    matches!(trial.failure, Some(Failure::Crash { .. })) || printed.contains("Sanitizer")
}

pub(super) fn too_few_symbols(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    if !tester.spec.format.is_huffman() || failed.stats().alphabet.len() > 1 {
        return Ok(None);
    }
    if failed.role == Role::Decoder
        && failed.original().is_empty()
        && decodes_a_symbol_from_empty_file(tester)?
    {
        return Ok(Some(KnownBug::TooFewSymbols));
    }
    if failed.role == Role::Encoder && has_too_few_leaves(tester, failed)? {
        return Ok(Some(KnownBug::TooFewSymbols));
    }
    // Runs of one byte value must fail, and the same runs with one other byte must pass.
    let byte = failed.original().first().copied().unwrap_or(0);
    let runs = [vec![byte; 5], vec![byte; 1001]];
    let mixed = runs.clone().map(|mut run| {
        run[2] ^= 1;
        run
    });
    let confirmed = tester.passes_all(mixed)? && tester.fails_as_predicted(runs, |_| true)?;
    Ok(confirmed.then_some(KnownBug::TooFewSymbols))
}

/// Returns whether an encoder's tree for the `failed` input has fewer than two leaves. The encoder
/// may have crashed before writing it, so its spare leaves are counted in the trees of other
/// inputs.
fn has_too_few_leaves(tester: &mut Tester, failed: &Trial) -> Result<bool> {
    let alphabet = &failed.stats().alphabet;
    let probes = [&b"pq"[..], b"rstuv"].map(|more| Case::new([alphabet, more].concat()));
    tester.all_trials_satisfy(probes, |trial| {
        let added_leaves = trial.stats().alphabet.len() - alphabet.len();
        let is_too_small =
            |step| matches!(step, Step::Tree { tree, .. } if tree.codes().len() < added_leaves + 2);
        trial.passed() && steps(trial.written()).any(is_too_small)
    })
}

/// Returns whether a decoder always decodes one symbol before it checks the size, as a `do`-`while`
/// loop does. The test is an empty original whose encoding is followed by one spare byte.
fn decodes_a_symbol_from_empty_file(tester: &mut Tester) -> Result<bool> {
    let encoded = tester.spec.encode(&[], DEFAULT_MODE);
    let mut output_lens = Vec::new();
    for spare in [0x00, 0xff] {
        let trial = tester.test_with_encoding(Case::new([]), [&encoded[..], &[spare]].concat())?;
        output_lens.push(trial.written().len());
    }
    Ok(output_lens == [1, 1] && tester.passes_all([b"a".to_vec(), b"abc".to_vec()])?)
}

pub(super) fn symbol_read_as_tag(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    let tag = failed.stats().alphabet.iter().copied().find(|byte| b"LI".contains(byte));
    let Some(tag) =
        tag.filter(|_| failed.role == Role::Decoder && tester.spec.format == Format::Huffman)
    else {
        return Ok(None);
    };
    let with = |byte: u8| {
        [3, 4, 5].map(|seed| inputs::random_letters(&[byte, b'A', b'B', b'x', b'y'], seed, 40))
    };
    let confirmed = tester.passes_all([tag - 1, tag + 1].into_iter().flat_map(with))?
        && tester.fails_as_predicted(with(tag), |_| true)?;
    Ok(confirmed.then_some(KnownBug::SymbolReadAsTag))
}

pub(super) fn long_code(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    let (limit, bug) = match failed.stats().longest_code_bits {
        0..=32 => return Ok(None),
        33..=64 => (32, KnownBug::CodeOver32Bits),
        65.. => (64, KnownBug::CodeOver64Bits),
    };
    if failed.role == Role::Encoder {
        // Programs go wrong in too many ways at 32 bits to predict the output. But codes that are a
        // little shorter must work. The input starts with its longest codes, so if those are
        // written correctly, or nothing is, its sheer size may be the cause instead.
        let is_wrong_at_once = match failed.diagnosis() {
            Diagnosis::Wrong { fault: Some(fault), .. } => {
                fault.place == Place::Payload && fault.original < Some(100)
            }
            _ => false,
        };
        let same_size = (!is_wrong_at_once).then(|| vec![b'a'; failed.original().len()]);
        let controls = [inputs::with_long_code(27)].into_iter().chain(same_size);
        let is_about_codes = is_wrong_at_once || !failed.exited_cleanly;
        return Ok((is_about_codes && tester.passes_all(controls)?).then_some(bug));
    }
    // A shallow tree with 128 leaves must pass, to show that the number of leaves is not the cause.
    let at_limit = [0, b'!'].map(|first| deep_tree_case(limit, first));
    let over_limit = [2, 9].map(|extra| deep_tree_case(limit + extra, b'!'));
    let confirmed = tester.passes_all([every_ascii_byte()])?
        && tester.all_trials_satisfy(at_limit, Trial::passed)?
        && tester.all_trials_satisfy(over_limit, |trial| !trial.passed())?;
    Ok(confirmed.then_some(bug))
}

pub(super) fn last_symbol_lost(tester: &mut Tester, failed: &Trial) -> Result<Option<KnownBug>> {
    if failed.role == Role::Encoder || !failed.stats().ends_on_byte_boundary {
        return Ok(None);
    }
    let ends_on_byte_boundary = |original: &Vec<u8>| {
        InputStats::new(original, &tester.spec.encode(original, DEFAULT_MODE)).ends_on_byte_boundary
    };
    let (full, padded): (Vec<_>, Vec<_>) =
        (30..90).map(|len| inputs::text(3, len)).partition(ends_on_byte_boundary);
    let is_last_symbol_wrong = |trial: &Trial| {
        common_prefix_len(trial.written(), trial.original()) + 1 == trial.original().len()
    };
    let confirmed = tester.fails_as_predicted(full, is_last_symbol_wrong)?
        && tester.passes_all(padded.into_iter().take(8))?;
    Ok(confirmed.then_some(KnownBug::LastSymbolLost))
}
