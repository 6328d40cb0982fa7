//! The building blocks that the detectors share.

use anyhow::Result;
use lz78_inspect::internal::KnownBug;

use crate::cases::case::{Case, Role};
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// Returns whether `lz78_inspect::diagnose` finds `bug` in what an encoder wrote in `trial`.
pub(super) fn is_diagnosed(trial: &Trial, bug: KnownBug) -> bool {
    trial.diagnosis().bugs().contains(&bug.into())
}

/// How to recognise a bug from a single output file.
pub(super) struct OutputPattern {
    pub(super) bug: KnownBug,
    /// Returns whether a decoder's output is exactly what the bug predicts. An encoder's output
    /// needs no such function, because the diagnosis recognises it.
    pub(super) matches_decoder: fn(&Trial) -> bool,
}

impl OutputPattern {
    /// Creates a pattern that never matches a decoder.
    pub(super) const fn encoder_only(bug: KnownBug) -> Self {
        Self { bug, matches_decoder: |_| false }
    }

    /// Returns whether the program exited cleanly in `trial`, with wrong output that shows the bug.
    pub(super) fn matches(&self, trial: &Trial) -> bool {
        if trial.passed() || !trial.exited_cleanly {
            return false;
        }
        match trial.role {
            Role::Encoder => is_diagnosed(trial, self.bug),
            Role::Decoder => (self.matches_decoder)(trial),
        }
    }

    /// Returns the bug if it shows on at least two `probes`, and the program passes the others.
    pub(super) fn confirm(
        &self,
        tester: &mut Tester,
        probes: impl IntoIterator<Item = Vec<u8>>,
    ) -> Result<Option<KnownBug>> {
        let confirmed = tester.fails_as_predicted(probes, |trial| self.matches(trial))?;
        Ok(confirmed.then_some(self.bug))
    }
}

impl Tester<'_> {
    /// Returns whether the program passes on every one of `probes`.
    pub(super) fn passes_all(&mut self, probes: impl IntoIterator<Item = Vec<u8>>) -> Result<bool> {
        self.all_trials_satisfy(probes.into_iter().map(Case::new), Trial::passed)
    }

    /// Runs `cases` in order, and returns `false` as soon as a trial contradicts `prediction`.
    pub(super) fn all_trials_satisfy(
        &mut self,
        cases: impl IntoIterator<Item = Case>,
        mut prediction: impl FnMut(&Trial) -> bool,
    ) -> Result<bool> {
        for case in cases {
            let trial = self.test(case)?;
            if !prediction(&trial) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Returns whether the program fails on at least two `probes`, and every failure satisfies
    /// `prediction`. A single matching failure could be a coincidence.
    pub(super) fn fails_as_predicted(
        &mut self,
        probes: impl IntoIterator<Item = Vec<u8>>,
        mut prediction: impl FnMut(&Trial) -> bool,
    ) -> Result<bool> {
        let mut failures = 0;
        let all_predicted =
            self.all_trials_satisfy(probes.into_iter().map(Case::new), |trial| {
                failures += usize::from(!trial.passed());
                trial.passed() || prediction(trial)
            })?;
        Ok(all_predicted && failures >= 2)
    }
}
