//! Confirms known bugs by running experiments on the program.
//!
//! The bugs themselves are listed in `lz78-inspect/src/bugs/`, which also says how to add one.
//!
//! Naming the wrong bug is worse than naming none. So each detector first checks that its bug could
//! affect the failing input. It then runs the program on new inputs, called *probes*, for which
//! that bug and no other predicts the result.

mod blocks;
mod dictionary;
mod experiment;
mod files;
mod findings;
mod layout;
mod symbols;

use anyhow::Result;
use lz78_inspect::internal::KnownBug;

use crate::run::sandbox::Failure;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// Given a failed trial, runs experiments and returns the bug that they confirm, if any.
type Detector = fn(&mut Tester, &Trial) -> Result<Option<KnownBug>>;

/// The detectors for cases that test only the data.
const DATA_DETECTORS: &[Detector] = &[
    blocks::extra_byte,
    blocks::last_block_lost,
    blocks::last_block_wrong_length,
    blocks::block_not_cleared,
    findings::full_block_wrong_length,
    blocks::output_block_boundary,
    blocks::input_block_boundary,
    dictionary::last_phrase_lost,
    dictionary::width_from_one_byte,
    dictionary::late_reset,
    dictionary::trie_not_reset,
    symbols::signed_char_index,
    symbols::too_few_symbols,
    symbols::symbol_read_as_tag,
    symbols::long_code,
    symbols::last_symbol_lost,
];

/// The detectors for cases that test how files are opened, and their modes.
const FILE_DETECTORS: &[Detector] =
    &[files::wrong_mode, files::output_not_created, files::input_opened_for_writing];

/// A program with the first bug of a pair also seems to have the second.
const SIDE_EFFECTS: [(KnownBug, KnownBug); 2] = [
    (KnownBug::FullBlockWrongLength, KnownBug::OutputBlockBoundary),
    (KnownBug::BigEndianHeader, KnownBug::WrongTreeSize),
];

/// Returns the known bugs that are confirmed as causes of the `failed` trial.
pub(super) fn confirm_bugs(tester: &mut Tester, failed: &Trial) -> Result<Vec<KnownBug>> {
    use Failure::{ChangesInput, LeavesProcess, NotCompressed, ReadsStandardInput};
    let has_no_known_bugs = matches!(
        failed.failure,
        Some(ChangesInput | LeavesProcess | NotCompressed { .. } | ReadsStandardInput)
    );
    if has_no_known_bugs || tester.runner.always_hangs() {
        return Ok(Vec::new());
    }
    let (mut bugs, detectors) = if failed.case.tests_only_data() {
        (
            [layout::layout_bugs(tester, failed)?, findings::huffman_layout_bugs(tester, failed)?]
                .concat(),
            DATA_DETECTORS,
        )
    } else {
        (Vec::new(), FILE_DETECTORS)
    };
    for detector in detectors {
        bugs.extend(detector(tester, failed)?);
    }
    for (cause, effect) in SIDE_EFFECTS {
        if bugs.contains(&cause) {
            bugs.retain(|&bug| bug != effect);
        }
    }
    Ok(bugs)
}
