//! Describes how wrong bytes differ from the correct ones, if that is simple to say.

use std::collections::BTreeMap;
use std::fmt;

use lz78_bitio::BLOCK;
use lz78_inspect::internal::{KnownBug, escape_symbol};

use super::{Finding, Part};
use crate::run::sandbox::common_prefix_len;

/// The number of equal bytes that show where the data is correct again.
const MATCH_LEN: usize = 16;

/// The first difference. It prints as the rest of a sentence that starts with "The output".
pub(super) enum Difference<'a> {
    /// These bytes are missing at the end.
    Truncated(&'a [u8]),
    /// These bytes follow the end.
    Appended(&'a [u8]),
    Inserted {
        at: usize,
        bytes: &'a [u8],
    },
    Skipped {
        at: usize,
        bytes: &'a [u8],
    },
    /// Each byte value is always replaced by the same value, for example `from` by `to`.
    Replaced {
        from: u8,
        to: u8,
    },
}

impl<'a> Difference<'a> {
    pub(super) fn between(expected: &'a [u8], found: &'a [u8]) -> Option<Self> {
        let at = common_prefix_len(expected, found);
        let (missing, extra) = (&expected[at..], &found[at..]);
        // Returns what comes before the start of `needle`. A run of one byte would match anywhere.
        let before = |haystack: &'a [u8], needle: &[u8]| {
            let needle =
                needle.get(..MATCH_LEN).filter(|bytes| bytes[1..] != bytes[..MATCH_LEN - 1])?;
            let mut windows = haystack.windows(MATCH_LEN).take(8 * BLOCK);
            Some(&haystack[..windows.position(|window| window == needle)?])
        };
        Some(match (missing, extra, before(extra, missing), before(missing, extra)) {
            ([], [], ..) => return None,
            (_, [], ..) => Self::Truncated(missing),
            ([], ..) => Self::Appended(extra),
            // In repetitive data both fit, and the shorter is the more likely.
            (.., Some(bytes), skipped)
                if skipped.is_none_or(|skipped| bytes.len() <= skipped.len()) =>
            {
                Self::Inserted { at, bytes }
            }
            (.., Some(bytes)) => Self::Skipped { at, bytes },
            _ => {
                let mut table = BTreeMap::new();
                let mut pairs = expected.iter().zip(found);
                let is_consistent = pairs.all(|(from, to)| *table.entry(from).or_insert(to) == to);
                let is_significant =
                    expected.len() == found.len() && found.len() > 2 * table.len() + 8;
                return (is_consistent && is_significant)
                    .then_some(Self::Replaced { from: missing[0], to: extra[0] });
            }
        })
    }
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let describe = |bytes: &[u8]| format!("{}, {}", count(bytes.len()), quote(bytes));
        match *self {
            Self::Truncated(&[byte]) => write!(f, "lacks the last byte, {}", quote(&[byte])),
            Self::Truncated(bytes) => write!(f, "lacks the last {}", describe(bytes)),
            Self::Appended(bytes) => write!(f, "goes on after its end with {}", describe(bytes)),
            Self::Inserted { at, bytes } => {
                write!(f, "has an extra {}, at byte {at}", describe(bytes))
            }
            Self::Skipped { at, bytes } => write!(f, "skips {}, at byte {at}", describe(bytes)),
            Self::Replaced { from, to } => {
                write!(f, "has {} for every {}", escape_symbol(to), escape_symbol(from))
            }
        }
    }
}

/// Explains `written` as a mistake in writing out the buffer, which holds the bytes of `expected`
/// from `start` on.
pub(super) fn wrong_write(expected: &[u8], written: &[u8], start: usize) -> Option<Finding> {
    let difference = Difference::between(expected, written);
    let last_block_len = (expected.len() - start) % BLOCK;
    match &difference {
        Some(Difference::Truncated(bytes))
            if bytes.len() > last_block_len && bytes.len() >= BLOCK =>
        {
            let text = format!(
                "The output is correct as far as it goes, but ends after {}.",
                count(written.len())
            );
            return Some(Finding::exact(Part::OutputBuffer, text));
        }
        Some(end @ (Difference::Truncated(_) | Difference::Appended(_))) => {
            let text = format!(
                "The output starts correctly, but {end}. The last write must have {}.",
                count(last_block_len)
            );
            return Some(Finding::exact(Part::LastWrite, text));
        }
        _ => {}
    }
    let block = block_ending_near(common_prefix_len(expected, written), start)?;
    let prefix = format!("The output is correct for {block} of 4096 bytes. Then it");
    Some(match difference {
        // Bytes that the correct output has too are not garbage, but a block that was written
        // twice.
        Some(Difference::Inserted { at, bytes })
            if bytes.len() > MATCH_LEN
                && !expected[at.saturating_sub(BLOCK)..].starts_with(&bytes[..MATCH_LEN]) =>
        {
            let text = format!(
                "{prefix} has {} of garbage, from a write that is too long.",
                count(bytes.len())
            );
            Finding::exact(Part::OutputBuffer, text).sign_of(KnownBug::FullBlockWrongLength)
        }
        Some(difference) => Finding::exact(Part::OutputBuffer, format!("{prefix} {difference}.")),
        None => Finding::vague(Part::OutputBuffer, format!("{prefix} goes wrong.")),
    })
}

/// Explains an encoder's file whose pairs or codes are valid, but stand for `decoded`.
pub(super) fn wrong_data(original: &[u8], decoded: &[u8]) -> Option<Finding> {
    let difference = Difference::between(original, decoded)?;
    Some(match difference {
        Difference::Truncated([byte @ (0 | 0xff), ..]) => Finding::exact(
            Part::InputBuffer,
            format!(
                "It stops at the byte {}, as if that were the end of the input.",
                escape_symbol(*byte)
            ),
        ),
        _ => Finding::exact(
            Part::InputBuffer,
            format!("The bits are packed correctly, but the data that they encode {difference}."),
        ),
    })
}

/// Returns "one block" or "two blocks" if that many end close to `offset`. The first block begins
/// at `start` or at 0. A later block says nothing, because a bug in a buffer would show sooner.
pub(super) fn block_ending_near(offset: usize, start: usize) -> Option<&'static str> {
    let is_near =
        |len: usize| [start + len, len].iter().any(|end| (end - 2..end + 8).contains(&offset));
    let blocks = [(BLOCK, "one block"), (2 * BLOCK, "two blocks")];
    blocks.into_iter().find(|&(len, _)| is_near(len)).map(|(_, words)| words)
}

pub(super) fn count(bytes: usize) -> String {
    if bytes == 1 { "1 byte".into() } else { format!("{bytes} bytes") }
}

/// Quotes the start of `bytes`.
pub(super) fn quote(bytes: &[u8]) -> String {
    const MAX_SHOWN: usize = 8;
    let more = if bytes.len() > MAX_SHOWN { "..." } else { "" };
    format!("\"{}{more}\"", bytes[..bytes.len().min(MAX_SHOWN)].escape_ascii())
}
