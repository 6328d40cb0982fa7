//! What experiments are made of.

use anyhow::Result;

use crate::case::{Case, Role};
use crate::subject::Subject;
use crate::trial::Trial;

/// A bug, and a sentence on what to do instead.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cause {
    pub(crate) name: &'static str,
    pub(crate) cure: &'static str,
}

/// The bug of this `name`, if it accounts for all that an encoder wrote in `trial`.
pub(super) fn diagnosed(trial: &Trial, name: &str) -> Option<Cause> {
    let bug = trial.diagnosis().bugs().iter().find(|bug| bug.name == name)?;
    Some(Cause { name: bug.name, cure: bug.cure })
}

type Shows = fn(&Trial) -> bool;

/// A bug that shows in a single output. In an encoder's, it is the diagnosis that sees it.
pub(super) struct Signature {
    pub(super) name: &'static str,
    /// Whether a decoder's output has it, and the cure for that decoder.
    pub(super) in_decoder: Option<(Shows, &'static str)>,
}

impl Signature {
    pub(super) fn seen_in(&self, trial: &Trial) -> Option<Cause> {
        match (trial.role, self.in_decoder) {
            _ if trial.passed() || !trial.ended_well => None,
            (Role::Encoder, _) => diagnosed(trial, self.name),
            (Role::Decoder, Some((shows, cure))) if shows(trial) => {
                Some(Cause { name: self.name, cure })
            }
            (Role::Decoder, _) => None,
        }
    }

    /// The bug, if it is seen on two of the `originals` and the program passes the others.
    pub(super) fn confirm(
        &self,
        subject: &mut Subject,
        originals: impl IntoIterator<Item = Vec<u8>>,
    ) -> Result<Option<Cause>> {
        let mut cause = None;
        let twice = subject.fails_twice(originals, |trial| {
            cause = self.seen_in(trial);
            cause.is_some()
        })?;
        Ok(cause.filter(|_| twice))
    }
}

impl Subject<'_> {
    /// Whether it passes all of `originals`.
    pub(super) fn passes(&mut self, originals: impl IntoIterator<Item = Vec<u8>>) -> Result<bool> {
        self.always(originals.into_iter().map(Case::new), Trial::passed)
    }

    /// Whether the trial of each of `cases` is as `predicted`.
    pub(super) fn always(
        &mut self,
        cases: impl IntoIterator<Item = Case>,
        mut predicted: impl FnMut(&Trial) -> bool,
    ) -> Result<bool> {
        for case in cases {
            if !predicted(&*self.attempt(case)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether it fails two or more of `originals`, and each of those as `predicted`.
    pub(super) fn fails_twice(
        &mut self,
        originals: impl IntoIterator<Item = Vec<u8>>,
        mut predicted: impl FnMut(&Trial) -> bool,
    ) -> Result<bool> {
        let mut failures = 0;
        let fits = self.always(originals.into_iter().map(Case::new), |trial| {
            failures += usize::from(!trial.passed());
            trial.passed() || predicted(trial)
        })?;
        Ok(fits && failures >= 2)
    }
}
