//! Runs the whole suite on one program.

use std::time::Duration;

use anyhow::Result;

use super::group::FailedCase;
use super::optional::{self, FeatureStatus};
use super::read_only;
use crate::cases::case::CaseVariant;
use crate::cases::suite::{self, Category};
use crate::run::tester::Tester;

/// How one program did on the suite.
pub(crate) struct SuiteResults {
    pub(crate) scores: Vec<Score>,
    /// The name and status of each feature that is tried but does not affect the score.
    pub(crate) optional_features: Vec<(&'static str, FeatureStatus)>,
    /// Why the case with a read-only input was left out, if it was.
    pub(crate) read_only_skip_reason: Option<&'static str>,
}

/// The number of cases that passed in one category.
#[derive(Default)]
pub(crate) struct Score {
    pub(crate) category: &'static str,
    pub(crate) cases: usize,
    pub(crate) passed: usize,
    /// The cases that count as failed without being run, because the program always hangs.
    pub(crate) not_run: usize,
    /// The cases that are not among `cases`, because time ran out or the user pressed Ctrl-C.
    pub(crate) left_out: usize,
}

/// Runs the suite until `deadline`, which is a time of the budget. The smallest inputs go first, so
/// a slow program misses only the largest.
pub(crate) fn run_suite(
    tester: &mut Tester,
    deadline: Duration,
) -> Result<(SuiteResults, Vec<FailedCase>)> {
    let (program, budget) = (tester.runner.name, tester.budget);
    let read_only_skip_reason =
        budget.until(deadline, || read_only::skip_reason(tester))?.flatten();
    tester.progress.set_task(format!("{program}: standard streams and -v"));
    let optional_features = optional::test_features(tester, deadline)?;

    let (mut scores, mut all_cases) = (Vec::new(), Vec::new());
    for Category { name: category, cases } in suite::categories(tester.spec, tester.role()) {
        all_cases.extend(cases.into_iter().map(|(name, case)| (scores.len(), name, case)));
        scores.push(Score { category, ..Score::default() });
    }
    if read_only_skip_reason.is_some() {
        all_cases.retain(|(_, _, case)| case.variant != Some(CaseVariant::ReadOnlyInput));
    }
    all_cases.sort_by_key(|(_, _, case)| case.original.len());

    let mut failures = Vec::new();
    for (index, name, case) in all_cases {
        let score = &mut scores[index];
        // Even a program that always hangs is run until there is one failure to report.
        if tester.runner.always_hangs() && !failures.is_empty() {
            (score.cases, score.not_run) = (score.cases + 1, score.not_run + 1);
            continue;
        }
        tester.progress.set_task(format!("{program}: {}: {name}", score.category));
        let deadline = if index == 0 && score.cases == 0 { Duration::MAX } else { deadline };
        let Some(trial) = budget.until(deadline, || tester.test(case))? else {
            score.left_out += 1;
            continue;
        };
        score.cases += 1;
        if trial.passed() {
            score.passed += 1;
        } else {
            failures.push(FailedCase { category: score.category, name, trial });
        }
    }
    Ok((SuiteResults { scores, optional_features, read_only_skip_reason }, failures))
}
