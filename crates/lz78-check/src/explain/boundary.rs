//! What sets the inputs that fail apart from those that pass. No list of bugs goes into this.

use std::cmp::Reverse;
use std::rc::Rc;

use lz78_bitio::BLOCK;
use lz78_core::Format;

use crate::data::EPOCH_PAIRS;
use crate::trial::Trial;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Length,
    Phrases,
    Body,
    HighestByte,
    LongestCode,
    LongestWord,
    Alphabet,
}

impl Measure {
    fn of(self, trial: &Trial) -> usize {
        match self {
            Self::Length => trial.original().len(),
            Self::Phrases => trial.facts().phrases,
            Self::Body => trial.facts().body,
            Self::HighestByte => trial.facts().alphabet.last().map_or(0, |&byte| byte.into()),
            Self::LongestCode => trial.facts().longest_code,
            Self::LongestWord => trial.facts().longest_word,
            Self::Alphabet => trial.facts().alphabet.len(),
        }
    }

    fn unit(self, format: Format) -> &'static str {
        match self {
            Self::Length => "bytes of the original",
            Self::Phrases if format == Format::Lz78 => "pairs",
            Self::Phrases => "codes",
            Self::Body if format == Format::Lz78 => "bytes of pairs in the encoded file",
            Self::Body => "bytes of codes in the encoded file",
            Self::HighestByte => "as the highest byte",
            Self::LongestCode => "bits in a code",
            Self::LongestWord => "bytes in a word",
            Self::Alphabet => "distinct bytes",
        }
    }
}

/// A set of inputs.
#[derive(Clone)]
pub(super) enum Boundary {
    Only(Rc<Trial>),
    Contains(u8),
    EndsInKnownWord,
    Under(Measure, usize),
    AtLeast(Measure, usize),
    /// What the measure leaves over whole blocks.
    Remainder(Measure, usize),
}

impl Boundary {
    /// Of the sets that the `smallest` failure is in, the one that fits the `evidence` best.
    pub(super) fn find(smallest: &Rc<Trial>, evidence: &[Rc<Trial>]) -> Self {
        let fit = |boundary: &Self| {
            let (mut score, mut others) = (0, 0);
            for trial in evidence.iter().filter(|trial| boundary.holds(trial)) {
                match () {
                    // Some inputs pass by luck, so a pass inside counts against, but is not fatal.
                    _ if trial.passed() => score -= 2,
                    _ if trial.fails_like(smallest) => score += 1,
                    _ => others += 1,
                }
            }
            (Reverse(score), others, boundary.oddness())
        };
        Self::candidates(smallest, evidence).into_iter().min_by_key(fit).expect("there is Only")
    }

    fn candidates(smallest: &Rc<Trial>, evidence: &[Rc<Trial>]) -> Vec<Self> {
        use Measure::*;
        let (facts, mut all) = (smallest.facts(), vec![Self::Only(Rc::clone(smallest))]);
        all.push(Self::AtLeast(Length, smallest.original().len()));
        all.extend(facts.alphabet.iter().map(|&byte| Self::Contains(byte)));
        all.extend(facts.ends_in_known_word.then_some(Self::EndsInKnownWord));
        for measure in [Phrases, Body, HighestByte, LongestCode, LongestWord, Alphabet] {
            let value = measure.of(smallest);
            all.extend((value > 0).then_some(Self::AtLeast(measure, value)));
        }
        all.extend([Length, Body].map(|it| Self::Remainder(it, it.of(smallest) % BLOCK)));
        for measure in [Length, Alphabet] {
            let above = passing(measure, evidence).filter(|&value| value > measure.of(smallest));
            all.extend(above.min().map(|limit| Self::Under(measure, limit)));
        }
        all
    }

    pub(super) fn holds(&self, trial: &Trial) -> bool {
        match *self {
            Self::Only(ref only) => trial.original() == only.original(),
            Self::Contains(byte) => trial.facts().alphabet.contains(&byte),
            Self::EndsInKnownWord => trial.facts().ends_in_known_word,
            Self::Under(measure, limit) => measure.of(trial) < limit,
            Self::AtLeast(measure, limit) => measure.of(trial) >= limit,
            Self::Remainder(measure, rest) => measure.of(trial) % BLOCK == rest,
        }
    }

    /// How far its limit is from a power of two, in thousandths. In LZ78 a count of pairs is a
    /// count of bytes too, and no input tells them apart; the limits in programs are round numbers.
    fn oddness(&self) -> usize {
        let &Self::AtLeast(_, limit @ 1..) = self else { return 0 };
        (limit - (1 << limit.ilog2())).min(limit.next_power_of_two() - limit) * 1000 / limit
    }

    /// In words, with the `evidence` for it.
    pub(super) fn describe(&self, format: Format, evidence: &[Rc<Trial>]) -> String {
        let words = match *self {
            Self::Only(_) => return "only on this input, of all that were tried".into(),
            Self::Contains(byte) => format!("only with the byte {byte:#04x} in the original"),
            Self::EndsInKnownWord => "only if the original ends inside a known word".into(),
            Self::Under(Measure::Length, 1) => "only on the empty input".into(),
            Self::Under(measure, limit) => format!("only under {limit} {}", measure.unit(format)),
            Self::Remainder(measure, rest) => {
                format!("only at {rest} {}, modulo {BLOCK}", measure.unit(format))
            }
            Self::AtLeast(measure, limit) => {
                let nearest = passing(measure, evidence).filter(|&value| value < limit).max();
                threshold(measure, limit, nearest, format)
            }
        };
        let (inside, outside): (Vec<_>, Vec<_>) = evidence.iter().partition(|it| self.holds(it));
        let passes = |trials: &[&Rc<Trial>]| trials.iter().filter(|it| it.passed()).count();
        let (tried, failed) = (inside.len(), inside.len() - passes(&inside));
        match passes(&outside) {
            0 => format!("{words}\n{failed} of {tried} inputs fail"),
            others => {
                format!("{words}\n{failed} of {tried} such inputs fail, and {others} others pass")
            }
        }
    }
}

fn passing(measure: Measure, evidence: &[Rc<Trial>]) -> impl Iterator<Item = usize> {
    evidence.iter().filter(|trial| trial.passed()).map(move |trial| measure.of(trial))
}

/// Failures start at `limit`, and the `nearest` value below it passes.
fn threshold(measure: Measure, limit: usize, nearest: Option<usize>, format: Format) -> String {
    let unit = measure.unit(format);
    match (measure, limit, nearest) {
        (Measure::Length, 0, _) => "on every input".into(),
        (Measure::Length, 1, _) => "on every input but the empty one".into(),
        (_, _, None) => format!("from {limit} {unit} on"),
        (_, _, Some(nearest)) if nearest + 1 < limit => {
            format!("from somewhere between {nearest} and {limit} {unit} on")
        }
        (Measure::HighestByte, ..) => format!("only for bytes of {limit:#04x} and over"),
        (Measure::Phrases, EPOCH_PAIRS.., _) if format == Format::Lz78 => {
            format!("only after the first reset, from pair #{limit} on")
        }
        (Measure::Phrases, ..) if format == Format::Lz78 => {
            format!("from pair #{limit} on, which defines code {}", limit + 1)
        }
        _ => format!("only past {} {unit}", limit - 1),
    }
}
