//! Tries the features that only some years' assignments require: standard input and output, `-v`,
//! and overwriting a longer file. They are reported, but do not affect the score.

use std::time::Duration;

use anyhow::Result;
use lz78_core::Format;

use crate::cases::case::{CaseVariant, Role};
use crate::cases::suite::ordinary_case;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// The result of trying one optional feature.
pub(crate) enum FeatureStatus {
    Works,
    /// The text says what went wrong.
    Fails(String),
    /// The program fails on the same input even without the feature, or there was no time.
    NotTried,
}

/// Tries a feature, and returns what went wrong.
type FeatureTest = fn(&mut Tester) -> Result<Option<String>>;

/// Returns the name and status of each optional feature of the tester's format.
pub(super) fn test_features(
    tester: &mut Tester,
    deadline: Duration,
) -> Result<Vec<(&'static str, FeatureStatus)>> {
    let all: [(&str, FeatureTest); 3] = [
        ("Standard streams", test_streams),
        ("-v", test_verbose),
        ("Replacing a file", test_replacing),
    ];
    // HC's assignment asks for neither standard streams nor statistics.
    let features = if tester.spec.format == Format::Hc { &all[2..] } else { &all };
    let budget = tester.budget;
    let works_without = !tester.runner.always_hangs()
        && budget.until(deadline, || Ok(tester.test(ordinary_case())?.passed()))? == Some(true);
    let mut statuses = Vec::new();
    for &(name, test) in features {
        let result = if works_without { budget.until(deadline, || test(tester))? } else { None };
        statuses.push(match result {
            Some(None) => (name, FeatureStatus::Works),
            Some(Some(problem)) => (name, FeatureStatus::Fails(problem)),
            None => (name, FeatureStatus::NotTried),
        });
    }
    Ok(statuses)
}

fn test_streams(tester: &mut Tester) -> Result<Option<String>> {
    let trial = tester.test(ordinary_case().with(CaseVariant::Redirected))?;
    if !trial.passed() {
        return Ok(describe_failure(&trial, "without -i and -o"));
    }
    let trial = tester.test(ordinary_case().with(CaseVariant::Piped))?;
    Ok(describe_failure(&trial, "reading a pipe (which lseek cannot rewind)"))
}

fn test_verbose(tester: &mut Tester) -> Result<Option<String>> {
    let trial = tester.test(ordinary_case().with(CaseVariant::Verbose))?;
    let problem = describe_failure(&trial, "with -v").or_else(|| missing_size(&trial));
    if problem.is_some() || !tester.test(ordinary_case().with(CaseVariant::Redirected))?.passed() {
        return Ok(problem);
    }
    let trial = tester.test(ordinary_case().with(CaseVariant::VerboseRedirected))?;
    Ok(describe_failure(&trial, "with -v and no -o (do the statistics go to standard output?)"))
}

fn test_replacing(tester: &mut Tester) -> Result<Option<String>> {
    let trial = tester.test(ordinary_case().with(CaseVariant::LongerOutput))?;
    Ok(describe_failure(&trial, "overwriting a longer file (is O_TRUNC missing?)"))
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
