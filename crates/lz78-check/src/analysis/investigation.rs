//! Sorts failed cases into groups that have the same cause, so that the report explains each
//! problem once.
//!
//! The failures are taken in order of size. One that fits no existing group is investigated: its
//! input is shrunk, its faulty line is looked for, and the known bugs are tested. Unless that shows
//! the cause of an earlier group, it starts a new one.

use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;

use super::boundary::Boundary;
use super::detect;
use super::explain::{Finding, explain};
use super::faulty_line::{LineFinder, line_of_message};
use super::group::{FailedCase, Group};
use super::shrink::shrink;
use crate::cases::case::Case;
use crate::run::sandbox::Failure;
use crate::run::sources::Sources;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// Once there are this many groups, a failure joins any group with the same kind of failure. This
/// keeps the report short.
const TARGET_GROUP_COUNT: usize = 3;
/// Once this many investigations have led back to a group, it takes every failure of their kind.
const MAX_REPEATS: usize = 2;
/// Inputs above this size are too slow to run many times.
const LARGE_INPUT_LEN: usize = 2 << 20;

/// The investigation of one program's failures.
pub(crate) struct Investigation<'a, 'b> {
    pub(crate) tester: &'a mut Tester<'b>,
    pub(crate) sources: &'a Sources,
    /// `None` if the programs are not to be rebuilt.
    pub(crate) line_finder: Option<&'a mut LineFinder<'b>>,
    /// When the experiments must end, as a time of the budget.
    pub(crate) deadline: Duration,
}

impl Investigation<'_, '_> {
    /// Sorts `failures` into groups, and calls `on_group` as soon as each is explained.
    pub(crate) fn group_failures(
        &mut self,
        mut failures: Vec<FailedCase>,
        mut on_group: impl FnMut(&Tester, &Group) -> Result<()>,
    ) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        failures.sort_by_key(|FailedCase { trial, .. }| {
            (!trial.case.tests_only_data(), trial.original().len())
        });
        while !failures.is_empty() {
            let failed = failures.remove(0);
            let trial = self.without_irrelevant_variant(&failed.trial)?;
            let is_hurried = groups.len() >= TARGET_GROUP_COUNT
                || !self.tester.budget.lasts_until(self.deadline);
            let belongs_in = |group: &&mut Group| {
                let repeats =
                    group.repeats.iter().filter(|repeat| repeat.fails_like(&trial)).count();
                group.covers(&trial)
                    || (is_hurried && trial.fails_like(&group.smallest))
                    || (repeats >= MAX_REPEATS && self.can_vary(&trial))
            };
            if let Some(group) = groups.iter_mut().find(belongs_in) {
                group.members.push(failed);
                continue;
            }
            let task = format!("{}: explaining {}", self.tester.runner.name, failed.name);
            self.tester.progress.set_task(task);
            let mut new = self.investigate(trial, &groups)?;
            if let Some(group) = groups.iter_mut().find(|group| group.has_same_cause(&new)) {
                group.repeats.push(new.smallest);
                group.members.push(failed);
                continue;
            }
            new.boundary = self.find_boundary(&new.smallest, &groups)?;
            new.members.push(failed);
            self.take_members(&mut new, &mut failures);
            self.explain_with_members(&mut new);
            new.drop_weaker_findings();
            on_group(self.tester, &new)?;
            groups.push(new);
        }
        Ok(groups)
    }

    /// Runs `step` in `1 / parts` of the remaining time. `None` if that is not enough.
    fn try_step<T>(
        &mut self,
        parts: u32,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let budget = self.tester.budget;
        budget.until(budget.share(self.deadline, parts), || step(self))
    }

    /// If the case fails in the same way without its variant, returns that simpler trial. Otherwise
    /// returns `trial` itself.
    fn without_irrelevant_variant(&mut self, trial: &Rc<Trial>) -> Result<Rc<Trial>> {
        if !trial.case.tests_only_data()
            && !matches!(trial.failure, Some(Failure::WrongMode { .. }))
        {
            let plain = self.try_step(1, |this| this.tester.test(Case::new(trial.original())))?;
            if let Some(plain) = plain.filter(|plain| plain.fails_like(trial)) {
                return Ok(plain);
            }
        }
        Ok(Rc::clone(trial))
    }

    /// Returns whether it is worth running variations of the input of `trial`.
    fn can_vary(&self, trial: &Trial) -> bool {
        // An input that is just too large to compress badly shows our threshold and not the bug.
        let is_size = matches!(trial.failure, Some(Failure::NotCompressed { .. }));
        trial.case.tests_only_data()
            && trial.original().len() <= LARGE_INPUT_LEN
            && !is_size
            && !self.tester.runner.always_hangs()
    }

    /// Looks for the cause of the failure `first`, ignoring inputs that `earlier` groups explain.
    fn investigate(&mut self, first: Rc<Trial>, earlier: &[Group]) -> Result<Group> {
        let mut smallest = Rc::clone(&first);
        if self.can_vary(&first) {
            self.try_step(3, |this| {
                shrink(first.original().to_vec(), |original| {
                    let trial =
                        this.tester.test(Case { original: original.to_vec(), ..first.case })?;
                    let is_same = trial.fails_like(&first)
                        && earlier.iter().all(|group| !group.covers(&trial));
                    if is_same {
                        smallest = trial;
                    }
                    Ok(is_same)
                })
            })?;
        }
        let causes = self.try_step(2, |this| detect::confirm_bugs(this.tester, &smallest))?;
        let faulty_line = self.try_step(1, |this| match &mut this.line_finder {
            Some(finder) if smallest.case.tests_only_data() => finder.find(this.tester, &smallest),
            _ => Ok(None),
        })?;
        let causes = causes.unwrap_or_default();
        let message_line =
            || line_of_message(self.sources, &smallest).filter(|_| causes.is_empty());
        Ok(Group {
            members: Vec::new(),
            findings: explain(self.tester.spec, &smallest),
            findings_case: None,
            faulty_line: faulty_line.flatten().or_else(message_line),
            causes,
            boundary: None,
            repeats: Vec::new(),
            smallest,
        })
    }

    fn find_boundary(
        &mut self,
        smallest: &Rc<Trial>,
        earlier: &[Group],
    ) -> Result<Option<Boundary>> {
        if !self.can_vary(smallest) {
            return Ok(None);
        }
        let is_explained = |trial: &Trial| earlier.iter().any(|group| group.covers(trial));
        Ok(self.try_step(2, |this| Boundary::find(this.tester, smallest, &is_explained))?.flatten())
    }

    /// Moves the `failures` that belong in `group` there. Without a boundary, those are the ones
    /// whose output is wrong in the same way.
    fn take_members(&self, group: &mut Group, failures: &mut Vec<FailedCase>) {
        let is_vague =
            group.causes.is_empty() && group.findings.iter().all(|finding| !finding.is_exact);
        let looks_alike = |trial: &Trial| {
            let is_known =
                |finding: &Finding| group.findings.iter().any(|own| own.is_like(finding));
            trial.fails_like(&group.smallest)
                && trial.case.tests_only_data()
                && trial.exited_cleanly
                && self.can_vary(trial) == self.can_vary(&group.smallest)
                && (is_vague || explain(self.tester.spec, trial).iter().all(is_known))
        };
        let belongs = |failed: &mut FailedCase| {
            group.covers(&failed.trial) || (group.boundary.is_none() && looks_alike(&failed.trial))
        };
        let members = Vec::from_iter(failures.extract_if(.., belongs));
        group.members.extend(members);
    }

    /// A few bytes of output fit many explanations. If larger members agree on an exact finding
    /// that the smallest input does not show, the group gets theirs.
    fn explain_with_members(&self, group: &mut Group) {
        let members = group.members.iter().filter(|case| case.trial.original().len() < 200_000);
        let members =
            members.filter(|case| case.trial.exited_cleanly && case.trial.case.tests_only_data());
        let all: Vec<_> =
            members.map(|case| (&case.name, explain(self.tester.spec, &case.trial))).collect();
        let votes = |finding: &Finding| {
            all.iter()
                .filter(|(_, findings)| findings.iter().any(|other| other.is_like(finding)))
                .count()
        };
        let min_votes = (all.len() / 5).max(2);
        let score = |findings: &[Finding]| -> usize {
            findings
                .iter()
                .filter(|finding| finding.is_exact)
                .map(votes)
                .filter(|&votes| votes >= min_votes)
                .sum()
        };
        // `max_by_key` returns the last of equal items, so search in reverse.
        let best = all.iter().rev().max_by_key(|(_, findings)| score(findings));
        if let Some((name, findings)) =
            best.filter(|(_, findings)| score(findings) > score(&group.findings))
        {
            group.findings = findings.clone();
            group.findings.retain(|finding| votes(finding) >= min_votes);
            group.findings_case = Some(name.to_string());
        }
    }
}
