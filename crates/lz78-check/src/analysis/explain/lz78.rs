//! Explains a wrong LZ78 file whose magic number is correct.

use lz78_bitio::{BLOCK, FileHeader};
use lz78_inspect::internal::escape_symbol;
use lz78_inspect::{Diagnosis, Fault, Meaning, Phrase, Place, Step};

use super::difference::{block_ending_near, count, wrong_data, wrong_write};
use super::{Finding, Part};
use crate::cases::inputs::EPOCH_PAIRS;
use crate::cases::locate::steps;
use crate::run::trial::Trial;

pub(super) fn explain(trial: &Trial) -> Vec<Finding> {
    let written = trial.written();
    if written.len() <= FileHeader::SIZE {
        let text = format!(
            "The file has only {}. The header alone takes 8, and no pair follows, not even STOP.",
            count(written.len())
        );
        return vec![match trial.encoded.len() > 2 * BLOCK {
            true => Finding::exact(Part::MainLoop, text),
            false => Finding::vague(Part::LastWrite, text),
        }];
    }
    // The header's padding may be anything, and another case checks the mode.
    let expected = [&written[..FileHeader::SIZE], &trial.encoded[FileHeader::SIZE..]].concat();
    let write = || wrong_write(&expected, written, FileHeader::SIZE);
    let Diagnosis::Wrong { fault: Some(Fault { place: Place::Pair(wrong), bit, .. }), .. } =
        *trial.diagnosis()
    else {
        let text = "The pairs are correct up to STOP, but more bytes follow.";
        return vec![write().unwrap_or_else(|| Finding::vague(Part::LastWrite, text))];
    };
    let decoded = decode_to_stop(trial);
    let is_short = decoded.as_ref().is_some_and(|decoded| decoded.len() < trial.original().len());
    let data = decoded.and_then(|decoded| wrong_data(trial.original(), &decoded));
    match (first_different_pair(trial), data) {
        (Some((_, pair)), _) if pair.is_exact => vec![pair],
        (Some((number, pair)), Some(data)) if number < wrong && !is_short => vec![pair, data],
        (_, Some(data)) => vec![data],
        (Some((number, pair)), None) if number == wrong => vec![write().unwrap_or(pair)],
        // The encoder has chosen other words than ours, which is valid, so only the position is
        // known.
        _ => Vec::from_iter(block_ending_near(bit as usize / 8, FileHeader::SIZE).map(|blocks| {
            Finding::vague(
                Part::OutputBuffer,
                format!("The output goes wrong after {blocks} of 4096 bytes."),
            )
        })),
    }
}

fn pairs(file: &[u8]) -> impl Iterator<Item = Phrase> {
    steps(file).filter_map(|step| match step {
        Step::Phrase(phrase) => Some(phrase),
        _ => None,
    })
}

/// Returns what the encoder's file decodes to, if it is valid and ends with STOP.
fn decode_to_stop(trial: &Trial) -> Option<Vec<u8>> {
    let mut decoded = Vec::new();
    for pair in pairs(trial.written()) {
        match pair.meaning {
            Meaning::Word(word) if decoded.len() < 3 * trial.original().len() + BLOCK => {
                decoded.extend(word)
            }
            Meaning::Stop
                if pair.bit as usize / 8 + 5 >= trial.written().len()
                    && pair.symbol.unwrap_or(0) == 0 =>
            {
                return Some(decoded);
            }
            _ => break,
        }
    }
    None
}

/// Returns the number of the first pair that differs from ours, and describes it.
fn first_different_pair(trial: &Trial) -> Option<(u64, Finding)> {
    let mut found_pairs = pairs(trial.written());
    (1..).zip(pairs(&trial.encoded)).find_map(|(number, expected)| {
        let found = found_pairs.next();
        let is_same = found
            .as_ref()
            .is_some_and(|found| (found.code, found.symbol) == (expected.code, expected.symbol));
        (!is_same).then(|| (number as u64, describe_pair(number, &expected, found)))
    })
}

fn describe_pair(number: usize, expected: &Phrase, found: Option<Phrase>) -> Finding {
    let Some(found) = found else {
        return match expected.meaning {
            Meaning::Stop => Finding::vague(
                Part::LastWrite,
                "The data is all there, but STOP is missing or cut short.",
            ),
            _ => Finding::vague(
                Part::Bits,
                format!("Pair #{number} is cut short, or its code is not in the dictionary yet."),
            ),
        };
    };
    let show =
        |pair: &Phrase| format!("({}, {})", pair.code, escape_symbol(pair.symbol.unwrap_or(0)));
    let pair = format!("pair #{number} is {} instead of {}", show(&found), show(expected));
    if (EPOCH_PAIRS + 1..EPOCH_PAIRS + 50).contains(&number) {
        Finding::exact(
            Part::Reset,
            format!("Just after next_code reaches 65535, when the trie must be emptied, {pair}."),
        )
    } else if expected.meaning == Meaning::Stop {
        Finding::vague(
            Part::MainLoop,
            format!("The whole input is encoded, but STOP does not come next: {pair}."),
        )
    } else if found.symbol == expected.symbol {
        Finding::vague(
            Part::Model,
            format!(
                "A pair has the correct symbol, but not the code of the longest known word: {pair}."
            ),
        )
    } else {
        Finding::vague(Part::Bits, format!("Where codes take {} bits, {pair}.", expected.width))
    }
}
