//! What a diagnosis says.

use std::fmt;
use std::io::{self, Write};

use lz78_core::{Format, Summary};

use crate::gap::Gap;

pub(super) const END_OF_FILE: &str = "the end of the file";

/// The first place at which a file cannot be right.
pub(super) struct Fault {
    /// Such as "header" or "pair 7".
    pub(super) part: String,
    /// Its position in the file.
    pub(super) bit: u64,
    /// The offset of what it stands for in the original, if it stands for anything.
    pub(super) original: Option<u64>,
    pub(super) expected: String,
    pub(super) found: String,
}

impl Fault {
    /// A fault at a byte that stands for no part of the original.
    pub(super) fn in_file(
        part: &str,
        offset: u64,
        expected: impl ToString,
        found: impl ToString,
    ) -> Self {
        let (expected, found) = (expected.to_string(), found.to_string());
        Self { part: part.into(), bit: 8 * offset, original: None, expected, found }
    }

    pub(super) fn cut_header(offset: u64) -> Self {
        Self::in_file("header", offset, "a whole header", END_OF_FILE)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { part, bit, original, expected, found } = self;
        write!(f, "wrong {part}, at byte {}", bit / 8)?;
        match original {
            Some(offset) => {
                writeln!(f, " (bit {bit}) of the file and byte {offset} of the original")?
            }
            None => writeln!(f, " of the file")?,
        }
        writeln!(f, "  expected: {expected}\n  found:    {found}")
    }
}

/// The harmless ways in which a file differs from the usual, each with its first offset.
#[derive(Default)]
pub(super) struct Notes(Vec<(&'static str, u64)>);

impl Notes {
    pub(super) fn add(&mut self, note: &'static str, offset: u64) {
        if self.0.iter().all(|&(other, _)| other != note) {
            self.0.push((note, offset));
        }
    }

    pub(super) fn add_gap(&mut self, gap: &Gap) {
        if gap.padding != 0 {
            self.add("padding bits that are not zero", gap.start - 1);
        }
        if gap.blanks > 0 {
            self.add("other white space", gap.start);
        }
        if let Some(trailer) = &gap.trailer {
            self.add("a checksum trailer", trailer.start);
        }
        if let Some(offset) = gap.extra_byte {
            self.add("one extra byte", offset);
        }
    }

    /// The one line for a right encoding.
    pub(super) fn print(mut self, summary: &Summary, output: &mut impl Write) -> io::Result<()> {
        self.0.sort_by_key(|&(_, offset)| offset);
        let notes = self.0.iter().map(|(note, offset)| format!("{note}, at byte {offset}"));
        let warning = summary.warning.map(|warning| format!("a warning ({warning})"));
        let notes: Vec<_> = notes.chain(warning).collect();
        let format = summary.header.map_or(Format::Lz78, |header| header.format);
        write!(output, "a right {format} encoding")?;
        match format {
            _ if !notes.is_empty() => writeln!(output, ", with {}", notes.join("; ")),
            // When to CLEAR is each encoder's choice, so there are no usual bytes.
            Format::Lzw => writeln!(output),
            _ => writeln!(output, ", the same as the course's encoder writes"),
        }
    }
}
