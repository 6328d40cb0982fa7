//! Sorts failed cases into groups that probably have the same cause, so that the report explains
//! each problem once.
//!
//! The failures are taken in order of size. One that fits no existing group starts a new group: its
//! input is shrunk, the known bugs are tested, and a boundary is found.

use std::collections::HashSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use lz78_bitio::BLOCK;
use lz78_inspect::internal::KnownBug;

use super::boundary::Boundary;
use super::detect;
use super::shrink::shrink;
use crate::cases::case::{Case, CaseVariant};
use crate::cases::inputs;
use crate::run::sandbox::Failure;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// Once there are this many groups, a failure may join a group with the same kind of failure even
/// if it lies outside that group's boundary. This keeps the report short.
const TARGET_GROUP_COUNT: usize = 4;
/// The time allowed for shrinking an input, and again for trying similar inputs.
const TIME_BUDGET: Duration = Duration::from_secs(10);
/// Inputs above this size are too slow to run many times.
const LARGE_INPUT_LEN: usize = 2 << 20;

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
    /// Which inputs fail, in words. A second line may give the number of inputs that were tried.
    pub(crate) boundary: String,
    pub(crate) causes: Vec<KnownBug>,
    /// `None` if the failure depends on the case's variant and not on its data.
    condition: Option<Boundary>,
}

impl Group {
    /// Returns whether `trial` belongs in this group.
    ///
    /// If the group has a known cause, the kind of failure may differ, because one wrong bit can
    /// lead to wrong output, a crash or a hang.
    fn covers(&self, trial: &Trial) -> bool {
        let is_same_kind = trial.fails_like(&self.smallest);
        match &self.condition {
            Some(condition) => {
                let is_explained = is_same_kind || (!trial.passed() && !self.causes.is_empty());
                trial.case.tests_only_data() && is_explained && condition.holds(trial)
            }
            None => match (trial.case.variant, self.smallest.case.variant) {
                (Some(CaseVariant::Mode(_)), Some(CaseVariant::Mode(_))) => is_same_kind,
                (variant, group_variant) => is_same_kind && variant == group_variant,
            },
        }
    }
}

/// Sorts `failures` into groups, and runs the experiments that explain each.
pub(crate) fn group_failures(
    tester: &mut Tester,
    mut failures: Vec<FailedCase>,
) -> Result<Vec<Group>> {
    let mut groups: Vec<Group> = Vec::new();
    failures.sort_by_key(|FailedCase { trial, .. }| {
        (!trial.case.tests_only_data(), trial.original().len())
    });
    for failed in failures {
        let trial = without_irrelevant_variant(tester, &failed.trial)?;
        let belongs_in = |group: &Group| {
            group.covers(&trial)
                || (groups.len() >= TARGET_GROUP_COUNT && trial.fails_like(&group.smallest))
        };
        let index = match groups.iter().position(belongs_in) {
            Some(index) => index,
            None => {
                let task = format!("{}: explaining {}", tester.runner.name, failed.name);
                tester.progress.set_task(task);
                let new = investigate(tester, trial, &groups)?;
                let is_same = |old: &Group| !new.causes.is_empty() && old.causes == new.causes;
                groups.iter().position(is_same).unwrap_or_else(|| {
                    groups.push(new);
                    groups.len() - 1
                })
            }
        };
        groups[index].members.push(failed);
    }
    Ok(groups)
}

/// If the case fails in the same way without its variant, returns that simpler trial. Otherwise
/// returns `trial` itself.
fn without_irrelevant_variant(tester: &mut Tester, trial: &Rc<Trial>) -> Result<Rc<Trial>> {
    if !trial.case.tests_only_data() && !matches!(trial.failure, Some(Failure::WrongMode { .. })) {
        let plain = tester.test(Case::new(trial.original()))?;
        if plain.fails_like(trial) {
            return Ok(plain);
        }
    }
    Ok(Rc::clone(trial))
}

/// Starts a new group from the failure `first`, ignoring inputs that `earlier` groups explain.
fn investigate(tester: &mut Tester, first: Rc<Trial>, earlier: &[Group]) -> Result<Group> {
    let is_new = |trial: &Trial| earlier.iter().all(|group| !group.covers(trial));
    let mut smallest = Rc::clone(&first);
    let budget =
        if first.original().len() > LARGE_INPUT_LEN { Duration::ZERO } else { TIME_BUDGET };
    if first.case.tests_only_data() && !tester.runner.always_hangs() {
        shrink(first.original().to_vec(), budget, |original| {
            let trial = tester.test(Case { original: original.to_vec(), ..first.case })?;
            let is_same = trial.fails_like(&first) && is_new(&trial);
            if is_same {
                smallest = trial;
            }
            Ok(is_same)
        })?;
    }
    let causes = detect::confirm_bugs(tester, &smallest)?;
    let (condition, boundary) = match variant_boundary(&smallest) {
        Some(text) => (None, text.into()),
        None => {
            try_similar_inputs(tester, &smallest)?;
            let mut seen = HashSet::new();
            let trials =
                tester.history.iter().filter(|trial| is_new(trial) && seen.insert(&trial.encoded));
            let evidence: Vec<_> = trials.cloned().collect();
            let condition = Boundary::find(&smallest, &evidence);
            let text = condition.describe(tester.spec.format, &evidence);
            (Some(condition), text)
        }
    };
    Ok(Group { members: Vec::new(), smallest, boundary, causes, condition })
}

/// Describes when a case fails because of its variant. `None` if the case tests only the data.
fn variant_boundary(trial: &Trial) -> Option<&'static str> {
    Some(match trial.case.variant.filter(|_| !trial.case.tests_only_data())? {
        CaseVariant::Mode(_) => "only in the cases that check the file mode",
        CaseVariant::NewOutput => "only when the output file does not exist yet",
        _ => "only when the input file is read-only",
    })
}

/// Runs inputs that share one property with the `smallest` failure, such as its length or its
/// bytes. They give `Boundary::find` the evidence to tell which property matters.
fn try_similar_inputs(tester: &mut Tester, smallest: &Trial) -> Result<()> {
    let (original, len) = (smallest.original(), smallest.original().len());
    let mut similar = vec![vec![b'a'; len], original.iter().rev().copied().collect()];
    if len <= LARGE_INPUT_LEN {
        for len in [len, len / 2, len + 1, len + BLOCK] {
            similar.extend([inputs::text(2, len), inputs::noise(2, len)]);
        }
        similar.extend([vec![b'a'; 2 * len + 2], original.repeat(2)]);
    }
    let start = Instant::now();
    for original in similar {
        if start.elapsed() < TIME_BUDGET && !tester.runner.always_hangs() {
            tester.test(Case { original, ..smallest.case })?;
        }
    }
    Ok(())
}
