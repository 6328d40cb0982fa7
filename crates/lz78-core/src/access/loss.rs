//! The report that [`salvage`](super::salvage()) makes for each damaged place in a file.

use std::fmt;
use std::ops::Range;

use crate::error::{Check, Error};

/// One damaged place that [`salvage`](crate::io::salvage) found, and the data that was lost there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// What was wrong.
    pub cause: Error,
    /// The offsets of the compressed bytes that were skipped.
    pub input: Range<u64>,
    /// The offsets of the zeros that were written in place of the lost data. The range is empty if
    /// the length of that data is not known.
    pub output: Range<u64>,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { cause, input, output } = self;
        let skipped = input.end - input.start;
        let (zeros, at) = (output.end - output.start, output.start);
        write!(f, "{cause}: ")?;
        match cause {
            _ if zeros > 0 => {
                write!(f, "lost {zeros} bytes from byte {at} of the output, now zeros")
            }
            Error::Checksum { check: Check::Header, .. } => write!(f, "the mode may be wrong"),
            Error::Checksum { .. } => write!(f, "the output before byte {at} is not verified"),
            _ if skipped == 0 => write!(f, "lost all after byte {at} of the output"),
            _ => write!(
                f,
                "skipped {skipped} bytes of input, so data is missing at byte {at} of the output"
            ),
        }
    }
}
