//! The public types that make up a diagnosis, and the text that they print.

use std::fmt;

use lz78_core::{Error, Format, Summary};

use crate::bugs::Bug;
use crate::parse::field::Field;

/// Whether a file is a correct encoding of an original. Its `Display` output is a report in
/// printable ASCII, with no newline at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// The file decodes to the original. The mode in its header is not compared.
    #[non_exhaustive]
    Right {
        /// The decoder's summary of the file, including any warning.
        summary: Summary,
        /// Harmless differences from what the course's encoder writes, sorted by offset.
        notes: Vec<Note>,
        /// The known bug that explains extra bytes after the stream, if there is one.
        bugs: Vec<Bug>,
    },
    /// The file does not decode to the original.
    #[non_exhaustive]
    Wrong {
        /// What happens when the file is decoded.
        symptom: Symptom,
        /// The first wrong part of the file. `None` if the data is correct, and the problem is a
        /// checksum or the bytes after the data.
        fault: Option<Fault>,
        /// The smallest set of known bugs that explains the whole faulty stream. Empty if none
        /// does.
        bugs: Vec<Bug>,
    },
}

impl Diagnosis {
    /// Returns whether the file decodes to the original.
    pub fn is_right(&self) -> bool {
        matches!(self, Self::Right { .. })
    }

    /// Returns the known bugs that were identified.
    pub fn bugs(&self) -> &[Bug] {
        let (Self::Right { bugs, .. } | Self::Wrong { bugs, .. }) = self;
        bugs
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Right { summary, notes, bugs } => {
                let warning = summary.warning.map(|warning| format!("a warning ({warning})"));
                let causes = bugs.iter().map(|bug| format!("likely cause: {}", bug.name));
                let notes = notes.iter().map(Note::to_string);
                let notes: Vec<_> = notes.chain(warning).chain(causes).collect();
                let format = summary.header.map_or(Format::Lz78, |header| header.format);
                write!(f, "a correct {format} encoding")?;
                match format {
                    _ if !notes.is_empty() => write!(f, ", with {}", notes.join("; ")),
                    // Each `.Z` encoder chooses when to write CLEAR, so there is no standard output
                    // to compare with.
                    Format::Lzw => Ok(()),
                    _ => write!(f, ", the same as the course's encoder writes"),
                }
            }
            Self::Wrong { symptom, fault, bugs } => {
                if let Some(fault) = fault {
                    writeln!(f, "{fault}")?;
                }
                write!(f, "{symptom}")?;
                bugs.iter()
                    .try_for_each(|bug| write!(f, "\nlikely cause: {}\n  {}", bug.name, bug.cure))
            }
        }
    }
}

/// A harmless difference between a file and what the course's encoder writes.
///
/// - LZ78: a parse that is not greedy, header padding that is not zero, a symbol after STOP that is
///   not zero or is cut short, and unusual white space in the text form.
/// - Huffman and HC: a different tree.
/// - All three: an older magic number, padding bits that are not zero, extra bytes at the end, a
///   checksum trailer, and several streams in one file.
/// - `.Z`: a maximum code width below 16 bits, and no block mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// A description, such as "an older magic number".
    pub what: &'static str,
    /// The offset in the file at which the difference first appears.
    pub offset: u64,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, at byte {}", self.what, self.offset)
    }
}

/// What happens when a wrong file is decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symptom {
    /// Decoding fails with this error. All output before the error matches the original.
    Fails(Error),
    /// The output matches the original, but ends after this many bytes.
    EndsAfter(u64),
    /// The output differs from the original at this offset, or continues past the original's end.
    DepartsAt(u64),
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fails(error) => write!(f, "decoding fails: {error}"),
            Self::EndsAfter(len) => {
                write!(f, "decoding gives only the first {len} bytes of the original")
            }
            Self::DepartsAt(offset) => {
                write!(f, "the decoded data differs from the original at byte {offset}")
            }
        }
    }
}

/// The first wrong part of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Which part is wrong.
    pub place: Place,
    /// The position of that part's first bit in the file.
    pub bit: u64,
    /// The corresponding offset in the original. `None` for a header or a tree.
    pub original: Option<u64>,
    /// A description of what the file should contain. For a pair or code, this is the greedy choice
    /// from the dictionary that the file itself has built so far.
    pub expected: String,
    /// A description of what the file contains instead.
    pub found: String,
    pub(crate) bits: Box<FaultBits>,
}

/// The expected and actual bits of a [`Fault`], which the web page shows side by side.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FaultBits {
    /// Empty if the file should end here, or if several values would be correct.
    pub(crate) expected: Vec<Field>,
    pub(crate) found: Vec<Field>,
    /// The next bytes of the original.
    pub(crate) original: Vec<u8>,
}

impl FaultBits {
    /// The maximum length of `original`.
    pub(super) const MAX_ORIGINAL_LEN: usize = 24;
}

/// The text of [`Fault::expected`] or [`Fault::found`] when that is the end of the file.
pub(super) const END_OF_FILE: &str = "the end of the file";

impl Fault {
    /// Creates a fault at a byte `offset` of the file that has no counterpart in the original.
    pub(super) fn in_file(
        place: Place,
        offset: u64,
        expected: impl ToString,
        found: impl ToString,
    ) -> Self {
        let (expected, found) = (expected.to_string(), found.to_string());
        Self { place, bit: 8 * offset, original: None, expected, found, bits: Box::default() }
    }

    /// Adds the expected and actual bits.
    pub(super) fn with_bits(
        mut self,
        expected: impl IntoIterator<Item = Field>,
        found: impl IntoIterator<Item = Field>,
    ) -> Self {
        self.bits.expected.extend(expected);
        self.bits.found.extend(found);
        self
    }

    /// Adds the bits of a numeric header field. `expected` is `None` if several values are valid.
    pub(super) fn with_number(
        self,
        name: &'static str,
        width: u32,
        expected: Option<u64>,
        found: u64,
    ) -> Self {
        let field = |number| Field::number(name, number, width);
        self.with_bits(expected.map(field), [field(found)])
    }

    /// Returns the first line of the report, which says what is wrong and where.
    pub(crate) fn heading(&self) -> String {
        let Self { place, bit, .. } = self;
        let location = match self.original {
            Some(offset) => format!("(bit {bit}) of the file and byte {offset} of the original"),
            None => "of the file".into(),
        };
        format!("wrong {place}, at byte {} {location}", bit / 8)
    }

    pub(super) fn truncated_header(offset: u64) -> Self {
        Self::in_file(Place::Header, offset, "a whole header", END_OF_FILE)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\n  expected: {}\n  found:    {}", self.heading(), self.expected, self.found)
    }
}

/// The part of a stream that contains a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The header: for example its magic number, the size of the original or the size of the tree.
    Header,
    /// The dump of a Huffman tree. It is malformed, has no leaf for some byte of the original, or
    /// describes a different tree from the standard one that the payload was encoded with.
    Tree,
    /// The codes of a Huffman stream. One decodes to the wrong byte, or they end too soon.
    Payload,
    /// A pair of an LZ78 stream, counted from 1.
    Pair(u64),
    /// A code of a `.Z` stream, counted from 1.
    Code(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Header => f.write_str("header"),
            Self::Tree => f.write_str("tree"),
            Self::Payload => f.write_str("payload"),
            Self::Pair(number) => write!(f, "pair #{number}"),
            Self::Code(number) => write!(f, "code #{number}"),
        }
    }
}
