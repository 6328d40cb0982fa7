//! Finds a *boundary*: a simple condition that separates the inputs on which a program fails from
//! those on which it passes, such as "the original is longer than 4096 bytes".
//!
//! This uses only the results of trials and not the list of known bugs, so it works for any bug.

use std::cmp::Reverse;
use std::rc::Rc;

use lz78_bitio::BLOCK;
use lz78_core::Format;

use crate::cases::inputs::EPOCH_PAIRS;
use crate::run::trial::Trial;

/// A number that is measured on an input. See `InputStats`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Length,
    PhraseCount,
    BodySize,
    HighestByte,
    LongestCode,
    LongestWord,
    AlphabetSize,
}

impl Measure {
    fn value_in(self, trial: &Trial) -> usize {
        match self {
            Self::Length => trial.original().len(),
            Self::PhraseCount => trial.stats().phrases,
            Self::BodySize => trial.stats().body_size,
            Self::HighestByte => trial.stats().alphabet.last().map_or(0, |&byte| byte.into()),
            Self::LongestCode => trial.stats().longest_code_bits,
            Self::LongestWord => trial.stats().longest_word_len,
            Self::AlphabetSize => trial.stats().alphabet.len(),
        }
    }

    /// Returns the measure's name in the report.
    fn name(self, format: Format) -> &'static str {
        match self {
            Self::Length => "the original's length",
            Self::PhraseCount if format == Format::Lz78 => "the number of pairs",
            Self::PhraseCount => "the number of codes",
            Self::BodySize if format == Format::Lz78 => "the number of bytes of pairs",
            Self::BodySize => "the number of bytes of codes",
            Self::HighestByte => "the highest byte value",
            Self::LongestCode => "the number of bits in the longest code",
            Self::LongestWord => "the length of the longest word",
            Self::AlphabetSize => "the number of distinct bytes",
        }
    }
}

/// A condition on inputs.
#[derive(Clone)]
pub(super) enum Boundary {
    /// The input is exactly that of this trial.
    Only(Rc<Trial>),
    /// The input contains this byte.
    Contains(u8),
    EndsInKnownWord,
    Under(Measure, usize),
    AtLeast(Measure, usize),
    /// The measure has this remainder when divided by the block size.
    Remainder(Measure, usize),
}

impl Boundary {
    /// Returns the condition that is true of the `smallest` failure and best fits the trials in
    /// `evidence`.
    pub(super) fn find(smallest: &Rc<Trial>, evidence: &[Rc<Trial>]) -> Self {
        // The best boundary has the highest score, and then the fewest failures of other kinds.
        let rank = |boundary: &Self| {
            let (mut score, mut other_failures) = (0, 0);
            for trial in evidence.iter().filter(|trial| boundary.holds(trial)) {
                if trial.passed() {
                    // A buggy program passes some inputs by luck, so one pass is only a penalty.
                    score -= 2;
                } else if trial.fails_like(smallest) {
                    score += 1;
                } else {
                    other_failures += 1;
                }
            }
            (Reverse(score), other_failures, boundary.distance_from_power_of_two())
        };
        Self::candidates(smallest, evidence)
            .into_iter()
            .min_by_key(rank)
            .expect("`Only` is always a candidate")
    }

    /// Returns conditions that are true of the `smallest` failure.
    fn candidates(smallest: &Rc<Trial>, evidence: &[Rc<Trial>]) -> Vec<Self> {
        use Measure::*;
        let stats = smallest.stats();
        let mut all = vec![Self::Only(Rc::clone(smallest))];
        all.push(Self::AtLeast(Length, smallest.original().len()));
        all.extend(stats.alphabet.iter().map(|&byte| Self::Contains(byte)));
        all.extend(stats.ends_in_known_word.then_some(Self::EndsInKnownWord));
        for measure in [PhraseCount, BodySize, HighestByte, LongestCode, LongestWord, AlphabetSize]
        {
            let value = measure.value_in(smallest);
            all.extend((value > 0).then_some(Self::AtLeast(measure, value)));
        }
        all.extend(
            [Length, BodySize]
                .map(|measure| Self::Remainder(measure, measure.value_in(smallest) % BLOCK)),
        );
        for measure in [Length, AlphabetSize] {
            let above = passing_values(measure, evidence)
                .filter(|&value| value > measure.value_in(smallest));
            all.extend(above.min().map(|limit| Self::Under(measure, limit)));
        }
        all
    }

    pub(super) fn holds(&self, trial: &Trial) -> bool {
        match *self {
            Self::Only(ref only) => trial.original() == only.original(),
            Self::Contains(byte) => trial.stats().alphabet.contains(&byte),
            Self::EndsInKnownWord => trial.stats().ends_in_known_word,
            Self::Under(measure, limit) => measure.value_in(trial) < limit,
            Self::AtLeast(measure, limit) => measure.value_in(trial) >= limit,
            Self::Remainder(measure, remainder) => measure.value_in(trial) % BLOCK == remainder,
        }
    }

    /// Returns the relative distance of the limit from a power of two, in thousandths.
    ///
    /// This breaks ties. In LZ78, a limit on the number of pairs fits the same inputs as some limit
    /// on the encoded size, and the real limit in a program is usually a power of two.
    fn distance_from_power_of_two(&self) -> usize {
        let &Self::AtLeast(_, limit @ 1..) = self else { return 0 };
        (limit - (1 << limit.ilog2())).min(limit.next_power_of_two() - limit) * 1000 / limit
    }

    /// Returns the condition in words, and on a second line how many trials in `evidence` support
    /// it.
    pub(super) fn describe(&self, format: Format, evidence: &[Rc<Trial>]) -> String {
        let condition = match *self {
            Self::Only(_) => return "only on this input, of all that were tried".into(),
            Self::Contains(byte) => format!("only when the original contains the byte {byte:#04x}"),
            Self::EndsInKnownWord => "only when the original ends inside a known word".into(),
            Self::Under(Measure::Length, 1) => "only on the empty input".into(),
            Self::Under(measure, limit) => {
                format!("only when {} is less than {limit}", measure.name(format))
            }
            Self::Remainder(measure, remainder) => {
                format!("only when {} is {remainder} modulo {BLOCK}", measure.name(format))
            }
            Self::AtLeast(measure, limit) => {
                let nearest =
                    passing_values(measure, evidence).filter(|&value| value < limit).max();
                describe_threshold(measure, limit, nearest, format)
            }
        };
        let (inside, outside): (Vec<_>, Vec<_>) =
            evidence.iter().partition(|trial| self.holds(trial));
        let passes = |trials: &[&Rc<Trial>]| trials.iter().filter(|trial| trial.passed()).count();
        let (tried, failed) = (inside.len(), inside.len() - passes(&inside));
        let support = match passes(&outside) {
            0 => format!("{failed} of {tried} inputs fail"),
            others => format!("{failed} of {tried} such inputs fail, and {others} others pass"),
        };
        format!("{condition}\n{support}")
    }
}

/// Returns the value of `measure` for each trial that passed.
fn passing_values(measure: Measure, evidence: &[Rc<Trial>]) -> impl Iterator<Item = usize> {
    evidence.iter().filter(|trial| trial.passed()).map(move |trial| measure.value_in(trial))
}

/// Describes failures that start at `limit`. `nearest` is the highest passing value below `limit`.
fn describe_threshold(
    measure: Measure,
    limit: usize,
    nearest: Option<usize>,
    format: Format,
) -> String {
    let name = measure.name(format);
    match (measure, limit, nearest) {
        (Measure::Length, 0, _) => "on every input".into(),
        (Measure::Length, 1, _) => "on every input but the empty one".into(),
        (_, _, None) => format!("when {name} is {limit} or more"),
        (_, _, Some(nearest)) if nearest + 1 < limit => {
            format!("when {name} exceeds a threshold somewhere between {nearest} and {limit}")
        }
        (Measure::HighestByte, ..) => format!("only for bytes of {limit:#04x} and over"),
        (Measure::PhraseCount, EPOCH_PAIRS.., _) if format == Format::Lz78 => {
            format!("only after the first reset, from pair #{limit} on")
        }
        (Measure::PhraseCount, ..) if format == Format::Lz78 => {
            format!("from pair #{limit} on, which defines code {}", limit + 1)
        }
        _ => format!("only when {name} is more than {}", limit - 1),
    }
}
