//! Runs the whole suite on one program, and works out why any cases failed.
//!
//! Failed cases are sorted into [`group`]s. For each group, [`shrink`] finds a small failing input,
//! [`detect`] tests for known bugs, and [`boundary`] describes which inputs fail.

mod boundary;
mod detect;
mod group;
mod optional;
mod read_only;
mod shrink;

use anyhow::Result;

pub(crate) use self::group::Group;
use self::group::{FailedCase, group_failures};
pub(crate) use self::optional::FeatureStatus;
use crate::cases::case::CaseVariant;
use crate::cases::suite::{self, Category};
use crate::run::runner::Runner;
use crate::run::tester::Tester;

/// Everything that the report says about one program.
pub(crate) struct ProgramResults {
    pub(crate) runner: Runner,
    pub(crate) scores: Vec<Score>,
    pub(crate) groups: Vec<Group>,
    /// The name and status of each feature that is tried but does not affect the score.
    pub(crate) optional_features: [(&'static str, FeatureStatus); 3],
    /// Why the case with a read-only input was left out, if it was.
    pub(crate) read_only_skip_reason: Option<&'static str>,
}

/// The number of cases that passed in one category.
pub(crate) struct Score {
    pub(crate) category: &'static str,
    pub(crate) cases: usize,
    pub(crate) passed: usize,
    /// The cases that count as failed without being run, because the program always hangs.
    pub(crate) not_run: usize,
}

/// Runs the suite on the tester's program, and analyses the failures.
pub(crate) fn test_program(mut tester: Tester) -> Result<ProgramResults> {
    let program = tester.runner.name;
    let read_only_skip_reason = read_only::skip_reason(&mut tester)?;
    let mut scores = Vec::new();
    let mut failures = Vec::new();
    for Category { name: category, mut cases } in suite::categories(tester.spec, tester.role()) {
        if read_only_skip_reason.is_some() {
            cases.retain(|(_, case)| case.variant != Some(CaseVariant::ReadOnlyInput));
        }
        let mut score = Score { category, cases: cases.len(), passed: 0, not_run: 0 };
        for (name, case) in cases {
            // Even a program that always hangs is run until there is one failure to report.
            if tester.runner.always_hangs() && !failures.is_empty() {
                score.not_run += 1;
                continue;
            }
            tester.progress.set_task(format!("{program}: {category}: {name}"));
            let trial = tester.test(case)?;
            if trial.passed() {
                score.passed += 1;
            } else {
                failures.push(FailedCase { category, name, trial });
            }
        }
        scores.push(score);
    }
    tester.progress.set_task(format!("{program}: standard streams and -v"));
    let optional_features = optional::test_features(&mut tester)?;
    let groups = group_failures(&mut tester, failures)?;
    Ok(ProgramResults {
        runner: tester.runner,
        scores,
        groups,
        optional_features,
        read_only_skip_reason,
    })
}
