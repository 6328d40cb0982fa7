//! Tries the features that only some years' assignments require: standard input and output, `-v`,
//! and overwriting a longer file. They are reported, but do not affect the score.

use anyhow::Result;

use crate::cases::case::{CaseVariant, Role};
use crate::cases::suite::ordinary_case;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// The result of trying one optional feature.
pub(crate) enum FeatureStatus {
    Works,
    /// The text says what went wrong.
    Fails(String),
    /// The program fails on the same input even without the feature.
    NotTried,
}

/// Returns the name and status of each optional feature.
pub(super) fn test_features(tester: &mut Tester) -> Result<[(&'static str, FeatureStatus); 3]> {
    let [streams, verbose, replacing] = ["Standard streams", "-v", "Replacing a file"];
    if tester.runner.always_hangs() || !tester.test(ordinary_case())?.passed() {
        return Ok([streams, verbose, replacing].map(|name| (name, FeatureStatus::NotTried)));
    }
    let mut test = |variant| tester.test(ordinary_case().with(variant));

    let trial = test(CaseVariant::Redirected)?;
    let streams_problem = describe_failure(&trial, "without -i and -o");

    let trial = test(CaseVariant::LongerOutput)?;
    let replacing_problem =
        describe_failure(&trial, "overwriting a longer file (is O_TRUNC missing?)");

    let trial = test(CaseVariant::Verbose)?;
    let mut verbose_problem = describe_failure(&trial, "with -v").or_else(|| missing_size(&trial));
    if verbose_problem.is_none() && streams_problem.is_none() {
        let trial = test(CaseVariant::VerboseRedirected)?;
        let situation = "with -v and no -o (do the statistics go to standard output?)";
        verbose_problem = describe_failure(&trial, situation);
    }

    let status =
        |problem: Option<String>| problem.map_or(FeatureStatus::Works, FeatureStatus::Fails);
    Ok([
        (streams, status(streams_problem)),
        (verbose, status(verbose_problem)),
        (replacing, status(replacing_problem)),
    ])
}

fn describe_failure(trial: &Trial, situation: &str) -> Option<String> {
    trial.failure.as_ref().map(|failure| format!("{situation}: {failure}"))
}

/// Checks that `-v` printed the sizes of both files, in any layout, and describes a missing one.
fn missing_size(trial: &Trial) -> Option<String> {
    // Allow thousands separators.
    let printed = String::from_utf8_lossy(&trial.printed).replace(',', "");
    let is_printed = |size: usize| {
        printed.split(|c: char| !c.is_ascii_digit()).any(|number| number.parse() == Ok(size))
    };
    let encoded = if trial.role == Role::Encoder { trial.written() } else { &trial.encoded };
    let sizes = [("original", trial.original().len()), ("encoded file", encoded.len())];
    let (file, size) = sizes.into_iter().find(|&(_, size)| !is_printed(size))?;
    Some(format!("with -v: did not print {size}, the size of the {file}"))
}
