//! Finds a *boundary*: a simple condition that separates the inputs on which a program fails from
//! those on which it passes, such as "the original is longer than 4096 bytes".
//!
//! Some condition nearly always fits the trials so far, often by coincidence. So a condition is
//! only a guess until it has predicted the results of [`fresh`] inputs on both of its sides.
//!
//! This uses only the results of trials and not the list of known bugs, so it works for any bug.

mod condition;
mod fresh;

use std::cmp::Reverse;
use std::collections::HashSet;
use std::rc::Rc;

use anyhow::Result;
use lz78_bitio::BLOCK;

use self::condition::Condition;
use crate::cases::case::Case;
use crate::cases::inputs;
use crate::run::tester::Tester;
use crate::run::trial::Trial;

/// The number of guesses that are tested.
const MAX_GUESSES: u64 = 4;
/// The number of pairs of fresh inputs that must confirm a guess.
const MIN_FRESH_PAIRS: usize = 3;
/// Inputs above this size get no more pairs than that.
const SLOW_INPUT_LEN: usize = 20_000;

pub(crate) struct Boundary {
    condition: Condition,
    /// The condition in words, and on a second line the number of inputs that support it.
    pub(crate) text: String,
}

impl Boundary {
    /// Returns a confirmed boundary around the `smallest` failure, if there is one. Failures for
    /// which `is_explained` is true have another cause, and are no evidence either way.
    pub(super) fn find(
        tester: &mut Tester,
        smallest: &Rc<Trial>,
        is_explained: &dyn Fn(&Trial) -> bool,
    ) -> Result<Option<Self>> {
        try_similar_inputs(tester, smallest)?;
        let evidence = |tester: &Tester| -> Vec<Rc<Trial>> {
            let mut seen = HashSet::new();
            let trials = tester.history.iter().filter(|trial| !is_explained(trial));
            trials.filter(|trial| seen.insert(&trial.encoded)).cloned().collect()
        };
        let mut guesses = Condition::candidates(smallest, &evidence(tester));
        for seed in 0..MAX_GUESSES {
            let trials = evidence(tester);
            guesses
                .retain(|guess| guess.holds(smallest.stats()) && !is_contradicted(guess, &trials));
            let Some(best) =
                (0..guesses.len()).min_by_key(|&index| rank(&guesses[index], smallest, &trials))
            else {
                break;
            };
            let condition = guesses.remove(best);
            let trials_before = tester.history.len();
            if predicts_fresh_inputs(tester, &condition, smallest, seed, is_explained)? {
                let text = condition.describe(tester.spec.format, &evidence(tester));
                return Ok(Some(Self { condition, text }));
            }
            // A fresh input that fails just outside the guess suggests where the real limit is.
            if let Some(last) = tester.history[trials_before..].last().filter(|last| !last.passed())
            {
                guesses.extend(Condition::candidates(last, &trials));
            }
        }
        Ok(None)
    }

    pub(super) fn contains(&self, trial: &Trial) -> bool {
        self.condition.holds(trial.stats())
    }
}

fn is_contradicted(guess: &Condition, trials: &[Rc<Trial>]) -> bool {
    trials.iter().any(|trial| trial.passed() && guess.with_margin().holds(trial.stats()))
}

/// The best guess covers the most failures like the `smallest`, and the fewest of other kinds.
fn rank(guess: &Condition, smallest: &Trial, trials: &[Rc<Trial>]) -> impl Ord + use<> {
    let inside = trials.iter().filter(|trial| !trial.passed() && guess.holds(trial.stats()));
    let (alike, others): (Vec<_>, Vec<_>) = inside.partition(|trial| trial.fails_like(smallest));
    (Reverse(alike.len()), guess.distance_from_power_of_two(), others.len())
}

/// Returns whether new inputs fail just inside `condition`, and pass just outside it.
fn predicts_fresh_inputs(
    tester: &mut Tester,
    condition: &Condition,
    smallest: &Trial,
    seed: u64,
    is_explained: &dyn Fn(&Trial) -> bool,
) -> Result<bool> {
    let mut confirmed_pairs = 0;
    for source in fresh::sources(seed, smallest.original().len()) {
        if confirmed_pairs >= MIN_FRESH_PAIRS && smallest.original().len() > SLOW_INPUT_LEN {
            break;
        }
        let pair =
            |tester: &Tester, condition| fresh::pair(tester, condition, &source, &smallest.case);
        let Some((inside, outside)) = pair(tester, *condition) else { continue };
        // A wrong bit or two can be right by luck, so an input at the very limit gets a second try.
        if tester.test(inside)?.passed() {
            let Some((further, _)) = pair(tester, condition.with_margin()) else {
                return Ok(false);
            };
            if tester.test(further)?.passed() {
                return Ok(false);
            }
        }
        match outside.map(|case| tester.test(case)).transpose()? {
            Some(trial) if is_explained(&trial) => {}
            Some(trial) if !trial.passed() => return Ok(false),
            _ => confirmed_pairs += 1,
        }
    }
    Ok(confirmed_pairs >= MIN_FRESH_PAIRS)
}

/// Runs inputs that share one property with the `smallest` failure, such as its length or its
/// bytes. They rule out most wrong guesses.
fn try_similar_inputs(tester: &mut Tester, smallest: &Trial) -> Result<()> {
    let (original, len) = (smallest.original(), smallest.original().len());
    let mut similar = vec![vec![b'a'; 2 * len + 2], original.iter().rev().copied().collect()];
    for len in [len, len + BLOCK] {
        similar.extend([inputs::text(2, len), inputs::noise(2, len)]);
    }
    for original in similar {
        tester.test(Case { original, ..smallest.case })?;
    }
    Ok(())
}
