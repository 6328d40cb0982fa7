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
    blocks::output_block_boundary,
    blocks::input_block_boundary,
    dictionary::last_phrase_lost,
    dictionary::width_from_one_byte,
    dictionary::late_reset,
    dictionary::trie_not_reset,
    symbols::signed_char_index,
    symbols::too_few_symbols,
    symbols::long_code,
];

/// The detectors for cases that test how files are opened, and their modes.
const FILE_DETECTORS: &[Detector] =
    &[files::wrong_mode, files::output_not_created, files::input_opened_for_writing];

/// Returns the known bugs that are confirmed as causes of the `failed` trial.
pub(super) fn confirm_bugs(tester: &mut Tester, failed: &Trial) -> Result<Vec<KnownBug>> {
    use Failure::{ChangesInput, LeavesProcess, ReadsStandardInput};
    let is_side_effect =
        matches!(failed.failure, Some(ChangesInput | LeavesProcess | ReadsStandardInput));
    if is_side_effect || tester.runner.always_hangs() {
        return Ok(Vec::new());
    }
    let (mut bugs, detectors) = if failed.case.tests_only_data() {
        (layout::layout_bugs(tester, failed)?, DATA_DETECTORS)
    } else {
        (Vec::new(), FILE_DETECTORS)
    };
    for detector in detectors {
        bugs.extend(detector(tester, failed)?);
    }
    Ok(bugs)
}
