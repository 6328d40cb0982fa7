//! The conditions on an input that a boundary can be, and their words in the report.

use std::rc::Rc;

use lz78_bitio::BLOCK;
use lz78_core::Format;

use crate::cases::inputs::EPOCH_PAIRS;
use crate::cases::stats::InputStats;
use crate::run::trial::Trial;

/// A number that is measured on an input.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Length,
    PhraseCount,
    BodySize,
    HighestByte,
    LongestCode,
    LongestWord,
    HighestCode,
    AlphabetSize,
}

impl Measure {
    fn value_in(self, stats: &InputStats) -> usize {
        match self {
            Self::Length => stats.len,
            Self::PhraseCount => stats.phrases,
            Self::BodySize => stats.body_size,
            Self::HighestByte => stats.alphabet.last().map_or(0, |&byte| byte.into()),
            Self::LongestCode => stats.longest_code_bits,
            Self::LongestWord => stats.longest_word_len,
            Self::HighestCode => stats.highest_code,
            Self::AlphabetSize => stats.alphabet.len(),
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
            Self::HighestCode => "the highest code that is used",
            Self::AlphabetSize => "the number of distinct bytes",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Condition {
    /// The input contains this byte.
    Contains(u8),
    EndsInKnownWord,
    EndsOnByteBoundary,
    Under(Measure, usize),
    AtLeast(Measure, usize),
    /// The measure has this remainder when divided by the block size.
    Remainder(Measure, usize),
}

impl Condition {
    /// Returns conditions that are true of the `failed` trial.
    pub(super) fn candidates(failed: &Trial, evidence: &[Rc<Trial>]) -> Vec<Self> {
        use Measure::*;
        let stats = failed.stats();
        let mut all = vec![Self::AtLeast(Length, stats.len)];
        all.extend(stats.alphabet.iter().map(|&byte| Self::Contains(byte)));
        all.extend(stats.ends_in_known_word.then_some(Self::EndsInKnownWord));
        all.extend(stats.ends_on_byte_boundary.then_some(Self::EndsOnByteBoundary));
        for measure in [
            PhraseCount,
            BodySize,
            HighestByte,
            LongestCode,
            LongestWord,
            HighestCode,
            AlphabetSize,
        ] {
            let value = measure.value_in(stats);
            all.extend((value > 0).then_some(Self::AtLeast(measure, value)));
        }
        all.extend(
            [Length, BodySize]
                .map(|measure| Self::Remainder(measure, measure.value_in(stats) % BLOCK)),
        );
        for measure in [Length, AlphabetSize] {
            let passed = evidence.iter().filter(|trial| trial.passed());
            let values = passed.map(|trial| measure.value_in(trial.stats()));
            let above = values.filter(|&value| value > measure.value_in(stats));
            all.extend(above.min().map(|limit| Self::Under(measure, limit)));
        }
        all
    }

    pub(super) fn holds(self, stats: &InputStats) -> bool {
        match self {
            Self::Contains(byte) => stats.alphabet.contains(&byte),
            Self::EndsInKnownWord => stats.ends_in_known_word,
            Self::EndsOnByteBoundary => stats.ends_on_byte_boundary,
            Self::Under(measure, limit) => measure.value_in(stats) < limit,
            Self::AtLeast(measure, limit) => measure.value_in(stats) >= limit,
            Self::Remainder(measure, remainder) => measure.value_in(stats) % BLOCK == remainder,
        }
    }

    /// Raises a large limit by up to 8. Beyond that, no input may pass by luck.
    pub(super) fn with_margin(self) -> Self {
        match self {
            Self::AtLeast(measure, limit) => Self::AtLeast(measure, limit + (limit / 500).min(8)),
            _ => self,
        }
    }

    /// Returns the relative distance of the limit from a power of two, in thousandths.
    ///
    /// This breaks ties. In LZ78, a limit on the number of pairs fits the same inputs as some limit
    /// on the encoded size, and the real limit in a program is usually a power of two.
    pub(super) fn distance_from_power_of_two(self) -> usize {
        let Self::AtLeast(_, limit @ 1..) = self else { return 0 };
        (limit - (1 << limit.ilog2())).min(limit.next_power_of_two() - limit) * 1000 / limit
    }

    /// Returns the condition in words, and on a second line how many trials in `evidence` support
    /// it.
    pub(super) fn describe(self, format: Format, evidence: &[Rc<Trial>]) -> String {
        let (inside, outside): (Vec<_>, Vec<_>) =
            evidence.iter().partition(|trial| self.holds(trial.stats()));
        let passes = |trials: &[&Rc<Trial>]| trials.iter().filter(|trial| trial.passed()).count();
        // Another bug may make other inputs fail too.
        let only = if passes(&outside) == outside.len() { "only " } else { "" };
        let condition = match self {
            Self::Contains(byte) => {
                format!("{only}when the original contains the byte {byte:#04x}")
            }
            Self::EndsInKnownWord => format!("{only}when the original ends inside a known word"),
            Self::EndsOnByteBoundary => {
                format!("{only}when the last code ends exactly at the end of a byte")
            }
            Self::Under(Measure::Length | Measure::AlphabetSize, 1) => {
                format!("{only}on the empty input")
            }
            Self::Under(measure, limit) => {
                format!("{only}when {} is less than {limit}", measure.name(format))
            }
            Self::Remainder(measure, remainder) => {
                format!("{only}when {} is {remainder} modulo {BLOCK}", measure.name(format))
            }
            Self::AtLeast(Measure::Length, 0) => "on every input".into(),
            Self::AtLeast(Measure::Length, 1) => "on every input but the empty one".into(),
            Self::AtLeast(Measure::HighestByte, limit) => {
                format!("{only}for bytes of {limit:#04x} and over")
            }
            Self::AtLeast(Measure::PhraseCount, limit @ EPOCH_PAIRS..)
                if format == Format::Lz78 =>
            {
                format!("{only}after the first reset, from pair #{limit} on")
            }
            Self::AtLeast(Measure::PhraseCount, limit) if format == Format::Lz78 => {
                format!("from pair #{limit} on, which defines code {}", limit + 1)
            }
            // The exact limit depends on whether STOP is counted, and on what is right by luck.
            Self::AtLeast(Measure::BodySize, limit) if limit.abs_diff(BLOCK) <= 16 => {
                format!("{only}when {} is more than about {BLOCK}", Measure::BodySize.name(format))
            }
            Self::AtLeast(measure, limit) => {
                format!("{only}when {} is more than {}", measure.name(format), limit - 1)
            }
        };
        let (tried, failed) = (inside.len(), inside.len() - passes(&inside));
        let support = match passes(&outside) {
            0 => format!("{failed} of {tried} inputs fail"),
            1 => format!("{failed} of {tried} such inputs fail, and the other passes"),
            others => format!("{failed} of {tried} such inputs fail, and {others} others pass"),
        };
        format!("{condition}\n{support}")
    }
}
