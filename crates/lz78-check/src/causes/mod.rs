//! Known bugs, and the experiments that confirm them.
//!
//! A wrong name is worse than none. So a bug is named only if it could show on the failing input,
//! and if the program then does on fresh inputs just what that bug would, and other bugs would not.

mod blocks;
mod dictionary;
mod files;
mod layout;
mod signature;
mod symbols;

use anyhow::Result;

pub(crate) use self::signature::Cause;
use crate::harness::Fault;
use crate::subject::Subject;
use crate::trial::Trial;

type Experiment = fn(&mut Subject, &Trial) -> Result<Option<Cause>>;

const ABOUT_BYTES: [Experiment; 13] = [
    blocks::extra_byte,
    blocks::last_block_lost,
    blocks::last_block_wrong_length,
    blocks::block_not_cleared,
    blocks::output_boundary,
    blocks::input_boundary,
    dictionary::last_phrase_lost,
    dictionary::width_from_one_byte,
    dictionary::late_reset,
    dictionary::trie_not_reset,
    symbols::signed_char,
    symbols::too_few_symbols,
    symbols::long_code,
];

const ABOUT_FILES: [Experiment; 3] = [files::mode, files::output_not_created, files::read_only];

/// The bugs that make `subject` fail as it did in `failure`.
pub(crate) fn confirm(subject: &mut Subject, failure: &Trial) -> Result<Vec<Cause>> {
    use Fault::{ChangesInput, LeavesProcess, ReadsStandardInput};
    if subject.runner.always_hangs()
        || matches!(failure.fault, Some(ChangesInput | LeavesProcess | ReadsStandardInput))
    {
        return Ok(Vec::new());
    }
    let (mut causes, experiments) = match failure.case.is_about_bytes() {
        true => (layout::slips(subject, failure)?, &ABOUT_BYTES[..]),
        false => (Vec::new(), &ABOUT_FILES[..]),
    };
    for experiment in experiments {
        causes.extend(experiment(subject, failure)?);
    }
    Ok(causes)
}
