//! Bugs in LZ78's dictionary and its counter.

use anyhow::Result;
use lz78_core::Format;

use super::signature::{Cause, Signature};
use crate::case::{Case, Role};
use crate::data::{self, EPOCH_PAIRS};
use crate::forge::Slip;
use crate::subject::Subject;
use crate::trial::Trial;

fn has_pairs(subject: &Subject, failure: &Trial, least: usize) -> bool {
    subject.dialect.format == Format::Lz78 && failure.facts().phrases >= least
}

const LAST_PHRASE_LOST: Signature = Signature {
    name: "last-phrase-lost",
    in_decoder: Some((
        |trial| {
            let rest = trial.original().len() - trial.facts().last_word;
            trial.written() == &trial.original()[..rest]
        },
        "Write the word of every pair before STOP, even if the dictionary has it already.",
    )),
};

pub(super) fn last_phrase_lost(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if !has_pairs(subject, failure, 1) || LAST_PHRASE_LOST.seen_in(failure).is_none() {
        return Ok(None);
    }
    // They end in known words of three and five bytes, so no fixed number of lost bytes fits both.
    let probes = [["a ab abc abcd", "abc"], ["v vw vwx vwxy vwxyz 1 2 3", "vwxyz"]];
    LAST_PHRASE_LOST.confirm(subject, probes.map(|it| it.concat().replace(' ', "").into_bytes()))
}

/// The pairs before `next` is 256.
const NARROW_PAIRS: usize = 254;

const ONE_BYTE_WIDTH: Cause = Cause {
    name: "width-from-one-byte",
    cure: "Keep next in 16 bits all the way into bit_length: as a uint8_t, 256 is 0.",
};

pub(super) fn width_from_one_byte(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if !has_pairs(subject, failure, NARROW_PAIRS) {
        return Ok(None);
    }
    // Each byte after these words is new, so its pair has code 1, which fits any width but 0.
    let words = |letters: &[u8; 2]| {
        let word = |bits: u8| (0..7).rev().map(|i| letters[usize::from(bits >> i & 1)]).collect();
        data::spell((0..128).map(word), NARROW_PAIRS)
    };
    let (first, second) = (words(b"ab"), words(b"yz"));
    let probes =
        [[&first[..], b"0123456789"].concat(), [&second[..], b"ABCDEFGHIJKLMNOPQRS"].concat()];
    if failure.role == Role::Encoder {
        return Signature { name: ONE_BYTE_WIDTH.name, in_decoder: None }.confirm(subject, probes);
    }
    // A code of no bits is STOP, whatever the file has there: code 1, or a longer word's code.
    let longer = [&second[..], b"yyyyy!"].concat();
    let stops = |trial: &Trial| {
        trial.ended_well && [&first, &second].iter().any(|it| trial.written() == &it[..])
    };
    let confirmed = subject.always([probes[0].clone(), longer].map(Case::new), stops)?
        || reads_only_with(subject, Slip::OneByteWidth, probes)?;
    Ok(confirmed.then_some(ONE_BYTE_WIDTH))
}

/// Whether a decoder fails on each of `originals`, and restores it from a file with this `slip`.
fn reads_only_with(subject: &mut Subject, slip: Slip, originals: [Vec<u8>; 2]) -> Result<bool> {
    for case in originals.map(Case::new) {
        if !subject.reads(&case, &[slip])? || subject.attempt(case)?.passed() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn after_an_epoch(tail: &[u8]) -> Vec<u8> {
    [&data::phrases(EPOCH_PAIRS), tail].concat()
}

const LATE_RESET: Cause = Cause {
    name: "reset-at-65536",
    cure: "Empty the dictionary as soon as next is 65535: no word gets that code.",
};

pub(super) fn late_reset(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if !has_pairs(subject, failure, EPOCH_PAIRS) {
        return Ok(None);
    }
    let probes = [2, 3].map(|seed| after_an_epoch(&data::text(seed, 200)));
    match failure.role {
        Role::Encoder => {
            Signature { name: LATE_RESET.name, in_decoder: None }.confirm(subject, probes)
        }
        Role::Decoder => {
            Ok(reads_only_with(subject, Slip::LateReset, probes)?.then_some(LATE_RESET))
        }
    }
}

/// After an epoch whose first words are `\0` and `\0\0`: an input, and what it becomes if codes 2
/// and 3 still stand for those.
const OLD_WORDS: [(&[u8], &[u8]); 2] = [(b"xyxy", b"xy\0y"), (b"xyyx", b"xy\0\0x")];

const TRIE_NOT_RESET: Signature = Signature {
    name: "trie-not-reset",
    in_decoder: Some((
        |trial| {
            let old = OLD_WORDS.iter().find(|it| trial.original().ends_with(it.0));
            old.is_some_and(|it| trial.written() == after_an_epoch(it.1))
        },
        "When next starts again at 2, forget every word but the empty one.",
    )),
};

pub(super) fn trie_not_reset(subject: &mut Subject, failure: &Trial) -> Result<Option<Cause>> {
    if !has_pairs(subject, failure, EPOCH_PAIRS) {
        return Ok(None);
    }
    let tails = match failure.role {
        Role::Encoder => [2, 3].map(|seed| data::text(seed, 200)),
        Role::Decoder => OLD_WORDS.map(|it| it.0.to_vec()),
    };
    TRIE_NOT_RESET.confirm(subject, tails.map(|tail| after_an_epoch(&tail)))
}
