//! Failures that belong together.

use std::collections::HashSet;
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::Result;
use lz78_bitio::BLOCK;

use super::boundary::Boundary;
use super::shrink::shrink;
use crate::case::{Case, Twist};
use crate::causes::{self, Cause};
use crate::data;
use crate::harness::Fault;
use crate::subject::Subject;
use crate::trial::Trial;

/// After so many groups, a failure joins one of its kind even from outside its boundary.
const GROUPS: usize = 4;
/// How long to look for a smaller input, and then for similar ones.
const BUDGET: Duration = Duration::from_secs(10);
/// A run on more bytes takes too long to be repeated many times.
const LARGE: usize = 2 << 20;

/// A case of the suite that has failed.
pub(crate) struct Failure {
    pub(crate) family: &'static str,
    pub(crate) name: String,
    pub(crate) trial: Rc<Trial>,
}

pub(crate) struct Group {
    pub(crate) members: Vec<Failure>,
    pub(crate) smallest: Rc<Trial>,
    /// Where it fails, in words. A second line has the evidence.
    pub(crate) boundary: String,
    pub(crate) causes: Vec<Cause>,
    /// `None` if it is the twist that fails, whatever the bytes.
    inputs: Option<Boundary>,
}

impl Group {
    /// A known cause accounts for every kind of fault: one wrong bit ends in any of them.
    fn covers(&self, trial: &Trial) -> bool {
        let is_alike = trial.fails_like(&self.smallest);
        match &self.inputs {
            Some(inputs) => {
                let is_explained = is_alike || !trial.passed() && !self.causes.is_empty();
                trial.case.is_about_bytes() && is_explained && inputs.holds(trial)
            }
            None => match (trial.case.twist, self.smallest.case.twist) {
                (Some(Twist::Mode(_)), Some(Twist::Mode(_))) => is_alike,
                (twist, ours) => is_alike && twist == ours,
            },
        }
    }
}

/// Sorts `failures` into groups, and runs the experiments that explain each.
pub(crate) fn group(subject: &mut Subject, mut failures: Vec<Failure>) -> Result<Vec<Group>> {
    let mut groups: Vec<Group> = Vec::new();
    failures.sort_by_key(|it| (!it.trial.case.is_about_bytes(), it.trial.original().len()));
    for failure in failures {
        let trial = without_idle_twist(subject, &failure.trial)?;
        let is_home = |group: &Group| {
            group.covers(&trial) || groups.len() >= GROUPS && trial.fails_like(&group.smallest)
        };
        let home = match groups.iter().position(is_home) {
            Some(home) => home,
            None => {
                let task = format!("{}: explaining {}", subject.runner.name, failure.name);
                subject.progress.start(task);
                let new = investigate(subject, trial, &groups)?;
                let is_same = |old: &Group| !new.causes.is_empty() && old.causes == new.causes;
                groups.iter().position(is_same).unwrap_or_else(|| {
                    groups.push(new);
                    groups.len() - 1
                })
            }
        };
        groups[home].members.push(failure);
    }
    Ok(groups)
}

/// The same case with no twist, if that fails in the same way.
fn without_idle_twist(subject: &mut Subject, trial: &Rc<Trial>) -> Result<Rc<Trial>> {
    if !trial.case.is_about_bytes() && !matches!(trial.fault, Some(Fault::OtherMode { .. })) {
        let plain = subject.attempt(Case::new(trial.original()))?;
        if plain.fails_like(trial) {
            return Ok(plain);
        }
    }
    Ok(Rc::clone(trial))
}

fn investigate(subject: &mut Subject, first: Rc<Trial>, earlier: &[Group]) -> Result<Group> {
    let is_new = |trial: &Trial| earlier.iter().all(|group| !group.covers(trial));
    let mut smallest = Rc::clone(&first);
    let budget = if first.original().len() > LARGE { Duration::ZERO } else { BUDGET };
    if first.case.is_about_bytes() && !subject.runner.always_hangs() {
        shrink(first.original().to_vec(), budget, |original| {
            let trial = subject.attempt(Case { original: original.to_vec(), ..first.case })?;
            let is_same = trial.fails_like(&first) && is_new(&trial);
            Ok(is_same.then(|| smallest = trial).is_some())
        })?;
    }
    let causes = causes::confirm(subject, &smallest)?;
    let (inputs, boundary) = match twist_boundary(&smallest) {
        Some(words) => (None, words.into()),
        None => {
            try_neighbours(subject, &smallest)?;
            let mut seen = HashSet::new();
            let trials = subject.tried.iter().filter(|it| is_new(it) && seen.insert(&it.encoded));
            let evidence: Vec<_> = trials.cloned().collect();
            let inputs = Boundary::find(&smallest, &evidence);
            let words = inputs.describe(subject.dialect.format, &evidence);
            (Some(inputs), words)
        }
    };
    Ok(Group { members: Vec::new(), smallest, boundary, causes, inputs })
}

fn twist_boundary(trial: &Trial) -> Option<&'static str> {
    Some(match trial.case.twist.filter(|_| !trial.case.is_about_bytes())? {
        Twist::Mode(_) => "only in the cases that test modes, which are judged apart from bytes",
        Twist::NewOutput => "only if the output file does not exist yet",
        _ => "only if the input file is read-only",
    })
}

/// Tries inputs that have something in common with the `smallest` failure, and differ in the rest.
fn try_neighbours(subject: &mut Subject, smallest: &Trial) -> Result<()> {
    let (original, len) = (smallest.original(), smallest.original().len());
    let mut neighbours = vec![vec![b'a'; len], original.iter().rev().copied().collect()];
    if len <= LARGE {
        for len in [len, len / 2, len + 1, len + BLOCK] {
            neighbours.extend([data::text(2, len), data::noise(2, len)]);
        }
        neighbours.extend([vec![b'a'; 2 * len + 2], original.repeat(2)]);
    }
    let start = Instant::now();
    for original in neighbours {
        if start.elapsed() < BUDGET && !subject.runner.always_hangs() {
            subject.attempt(Case { original, ..smallest.case })?;
        }
    }
    Ok(())
}
