//! A *group* is a set of failed cases with one cause. This module decides what belongs in a group.

use std::rc::Rc;

use lz78_inspect::internal::KnownBug;

use super::boundary::Boundary;
use super::explain::{Finding, Part};
use super::faulty_line::{Evidence, FaultyLine};
use crate::cases::case::CaseVariant;
use crate::run::trial::Trial;

/// A case of the suite that has failed.
pub(crate) struct FailedCase {
    pub(crate) category: &'static str,
    pub(crate) name: String,
    pub(crate) trial: Rc<Trial>,
}

/// Failed cases that probably have one cause, and what was found out about that cause.
pub(crate) struct Group {
    pub(crate) members: Vec<FailedCase>,
    /// The smallest failing input that was found.
    pub(crate) smallest: Rc<Trial>,
    pub(crate) findings: Vec<Finding>,
    /// The member that the findings are about, if the smallest input shows too little.
    pub(crate) findings_case: Option<String>,
    pub(crate) faulty_line: Option<FaultyLine>,
    pub(crate) causes: Vec<KnownBug>,
    pub(super) boundary: Option<Boundary>,
    /// The smallest failure of each later investigation that found the same cause.
    pub(super) repeats: Vec<Rc<Trial>>,
}

impl Group {
    /// Returns which inputs fail, in words, if that is known. A second line may give the number of
    /// inputs that were tried.
    pub(crate) fn boundary(&self) -> Option<&str> {
        Some(match self.smallest.case.variant {
            None | Some(CaseVariant::DeepTree) => &self.boundary.as_ref()?.text,
            // Only a known bug confirms that the variant is what matters. Without one, the program
            // may do the same in every case, and have failed the others for another reason.
            Some(_) if self.causes.is_empty() => return None,
            Some(CaseVariant::Mode(_)) => "in the cases that check the file mode",
            Some(CaseVariant::NewOutput) => "when the output file does not exist yet",
            Some(_) => "when the input file is read-only",
        })
    }

    fn has_cause(&self) -> bool {
        !self.causes.is_empty() || self.faulty_line.is_some()
    }

    /// Returns whether `trial` is known to belong in this group without investigating it.
    ///
    /// If the group has a cause, the kind of failure may differ, because one wrong bit can lead to
    /// wrong output, a crash or a hang.
    pub(super) fn covers(&self, trial: &Trial) -> bool {
        let is_same_kind = trial.fails_like(&self.smallest);
        match (trial.case.variant, self.smallest.case.variant) {
            (Some(CaseVariant::Mode(_)), Some(CaseVariant::Mode(_))) => is_same_kind,
            (variant, own)
                if !trial.case.tests_only_data() || !self.smallest.case.tests_only_data() =>
            {
                is_same_kind && variant == own
            }
            _ => {
                let is_inside =
                    self.boundary.as_ref().is_some_and(|boundary| boundary.contains(trial));
                !trial.passed() && is_inside && (is_same_kind || self.has_cause())
            }
        }
    }

    /// Returns whether the investigation of `new` found nothing to set it apart from this group.
    pub(super) fn has_same_cause(&self, new: &Self) -> bool {
        if let Some((old, new)) = self.faulty_line.as_ref().zip(new.faulty_line.as_ref())
            && old.line == new.line
        {
            return true;
        }
        if !new.causes.is_empty() {
            return new.causes.iter().all(|cause| self.causes.contains(cause));
        }
        let is_unexplained =
            new.faulty_line.is_none() && new.findings.iter().all(|finding| !finding.is_exact);
        let is_about_data =
            self.smallest.case.tests_only_data() && new.smallest.case.tests_only_data();
        if is_unexplained && is_about_data && self.has_cause() && !new.smallest.exited_cleanly {
            // A crash or hang that shows nothing more is most likely a result of the known bug.
            return true;
        }
        let parts = self.suspect_parts();
        let is_known = |finding: &Finding| parts.contains(&finding.part);
        // A vague finding is no reason for a new group, unless it lies outside a boundary.
        let is_nothing_new =
            |finding: &Finding| is_known(finding) || (!finding.is_exact && self.boundary.is_none());
        // Wrong bits can make a program stop anywhere, so only a cause sets a group apart.
        let has_own_line = new
            .faulty_line
            .as_ref()
            .is_some_and(|line| line.evidence != Evidence::Stop || !self.has_cause());
        // If this group's bug accounts for the wrong bytes, whatever else a sanitizer saw does not.
        let is_accounted_for = !self.causes.is_empty()
            && !new.findings.is_empty()
            && new.findings.iter().all(|finding| finding.is_exact && is_known(finding));
        new.smallest.fails_like(&self.smallest)
            && new.smallest.case.tests_only_data() == self.smallest.case.tests_only_data()
            && (is_accounted_for || !has_own_line)
            && new.findings.iter().all(is_nothing_new)
    }

    /// Returns the parts of the program that are probably at fault.
    pub(crate) fn suspect_parts(&self) -> Vec<Part> {
        let found = self.findings.iter().map(|finding| finding.part);
        self.causes.iter().map(|&bug| Part::with_bug(bug)).chain(found).collect()
    }

    /// Drops the findings that a confirmed bug explains better. A short file with a six-byte
    /// header, for example, looks like a file without pairs.
    pub(super) fn drop_weaker_findings(&mut self) {
        let is_sign = |finding: &Finding| finding.bug.is_some_and(|bug| self.causes.contains(&bug));
        let parts = Vec::from_iter(self.causes.iter().map(|&bug| Part::with_bug(bug)));
        if !parts.is_empty() && !self.findings.iter().any(is_sign) {
            self.findings
                .retain(|finding| parts.contains(&finding.part) && self.smallest.exited_cleanly);
        }
    }
}
