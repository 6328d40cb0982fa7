//! Makes new inputs that lie just inside and just outside a condition.

use lz78_bitio::BLOCK;

use super::condition::{Condition, Measure};
use crate::cases::case::Case;
use crate::cases::inputs;
use crate::cases::stats::InputStats;
use crate::run::tester::Tester;

/// Returns data of very different kinds. A condition that is a coincidence rarely holds for all.
pub(super) fn sources(seed: u64, smallest_len: usize) -> [Vec<u8>; 6] {
    let (seed, len) = (100 + seed, (8 * smallest_len).clamp(40_000, 1 << 20));
    let low_bytes = Vec::from_iter(1..=0x7f);
    [
        inputs::text(seed, len),
        inputs::noise(seed, len),
        inputs::random_letters(b"XYZ", seed, len),
        inputs::random_letters(&low_bytes, seed, len),
        inputs::with_long_code(18).iter().map(|byte| byte + seed as u8).collect(),
        vec![b'k' + seed as u8 % 8; len],
    ]
}

/// Returns a case inside `condition`, and a nearly equal one outside it unless it has no outside.
/// They are made from `source`, and have the variant of `like`. `None` if `source` has no such
/// pair.
pub(super) fn pair(
    tester: &Tester,
    condition: Condition,
    source: &[u8],
    like: &Case,
) -> Option<(Case, Option<Case>)> {
    let case = |original: &[u8]| Case { original: original.into(), variant: like.variant };
    let holds = |condition: Condition, original: &[u8]| {
        condition.holds(&InputStats::new(original, &tester.encode(&case(original))))
    };
    // Returns a length at which `condition` changes, by doubling and then binary search.
    let turning_point = |condition: Condition| {
        if let Condition::AtLeast(Measure::Length, len) = condition {
            return Some(len);
        }
        let when_empty = holds(condition, &[]);
        let is_before = |&len: &usize| holds(condition, &source[..len]) == when_empty;
        let mut lens = (0..=source.len().ilog2() + 1).map(|power| source.len().min(1 << power));
        let high = lens.find(|len| !is_before(len))?;
        Some(high / 2 + Vec::from_iter(high / 2..high).partition_point(is_before))
    };
    let prefixes =
        |len: usize| Some([source.get(..len)?.to_vec(), source[..len.checked_sub(1)?].to_vec()]);
    let short = source.get(..like.original.len() + 30)?;
    let with_and_without =
        |byte: u8, without: Vec<u8>| [[&without[..10], &[byte], &without[10..]].concat(), without];

    let [a, b] = match condition {
        Condition::AtLeast(Measure::Length, 0) => return Some((case(short), None)),
        Condition::Contains(byte) => {
            with_and_without(byte, short.iter().map(|&old| old ^ u8::from(old == byte)).collect())
        }
        Condition::AtLeast(Measure::HighestByte, limit) => {
            let highest = u8::try_from(limit).ok()?;
            with_and_without(highest, short.iter().map(|&old| old.min(highest - 1)).collect())
        }
        Condition::AtLeast(..) | Condition::Under(..) => prefixes(turning_point(condition)?)?,
        Condition::Remainder(measure, remainder) => {
            prefixes(turning_point(Condition::AtLeast(measure, BLOCK + remainder))?)?
        }
        Condition::EndsInKnownWord | Condition::EndsOnByteBoundary => {
            let mut pairs = (short.len()..short.len() + 64).filter_map(prefixes);
            pairs.find(|[a, b]| holds(condition, a) != holds(condition, b))?
        }
    };
    match (holds(condition, &a), holds(condition, &b)) {
        (true, false) => Some((case(&a), Some(case(&b)))),
        (false, true) => Some((case(&b), Some(case(&a)))),
        _ => None,
    }
}
