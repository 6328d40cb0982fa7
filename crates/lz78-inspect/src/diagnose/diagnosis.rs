//! What a diagnosis says.

use std::fmt;

use lz78_core::{Error, Format, Summary};

use crate::field::Field;

/// Whether a file is a right encoding of an original. It prints as a report in printable ASCII,
/// with no newline at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// The file decodes to the original. The mode in its header is not compared.
    #[non_exhaustive]
    Right {
        /// What the decoder saw, with any warning.
        summary: Summary,
        /// How the file differs from the usual encoding, in the order of their offsets.
        notes: Vec<Note>,
        /// The known bug that accounts for bytes after the stream, if one does.
        bugs: Vec<Bug>,
    },
    /// It does not.
    #[non_exhaustive]
    Wrong {
        /// What decoding makes of it.
        symptom: Symptom,
        /// `None` if the data is right, and it is a checksum or what follows the data that fails.
        fault: Option<Fault>,
        /// The fewest known bugs that account for the whole stream that has the fault, if any do.
        bugs: Vec<Bug>,
    },
}

impl Diagnosis {
    /// Whether the file decodes to the original.
    pub fn is_right(&self) -> bool {
        matches!(self, Self::Right { .. })
    }

    /// The known bugs that it names.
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
                let causes = bugs.iter().map(|it| format!("likely cause: {}", it.name));
                let notes = notes.iter().map(Note::to_string);
                let notes: Vec<_> = notes.chain(warning).chain(causes).collect();
                let format = summary.header.map_or(Format::Lz78, |header| header.format);
                write!(f, "a right {format} encoding")?;
                match format {
                    _ if !notes.is_empty() => write!(f, ", with {}", notes.join("; ")),
                    // When to CLEAR is each encoder's choice, so there are no usual bytes.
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
                    .try_for_each(|it| write!(f, "\nlikely cause: {}\n  {}", it.name, it.cure))
            }
        }
    }
}

/// A harmless way in which a file differs from the usual encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Such as "an older magic number".
    pub what: &'static str,
    /// The first byte of the file at which it shows.
    pub offset: u64,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}, at byte {}", self.what, self.offset)
    }
}

/// How decoding a wrong file goes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symptom {
    /// It fails, after bytes that are all the original's.
    Fails(Error),
    /// It gives only this many bytes of the original.
    EndsAfter(u64),
    /// It gives another byte than the original has at this offset, or one beyond its end.
    DepartsAt(u64),
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("decoding ")?;
        match self {
            Self::Fails(error) => write!(f, "fails: {error}"),
            Self::EndsAfter(len) => write!(f, "gives only the first {len} bytes of the original"),
            Self::DepartsAt(offset) => write!(f, "departs from the original at its byte {offset}"),
        }
    }
}

/// The first place at which a file cannot be right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What is wrong.
    pub place: Place,
    /// Its first bit in the file.
    pub bit: u64,
    /// The offset of what it stands for in the original, if it stands for anything.
    pub original: Option<u64>,
    /// In words, what should be there.
    pub expected: String,
    /// In words, what is there.
    pub found: String,
    pub(crate) evidence: Box<Evidence>,
}

/// The bits of a [`Fault`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Evidence {
    /// Empty if nothing belongs there, or if no one value is right.
    pub(crate) expected: Vec<Field>,
    pub(crate) found: Vec<Field>,
    /// The next bytes of the original.
    pub(crate) original: Vec<u8>,
}

impl Evidence {
    /// How much of the original is kept.
    pub(super) const AHEAD: usize = 24;
}

pub(super) const END_OF_FILE: &str = "the end of the file";

impl Fault {
    /// A fault at a byte that stands for no part of the original.
    pub(super) fn in_file(
        place: Place,
        offset: u64,
        expected: impl ToString,
        found: impl ToString,
    ) -> Self {
        let (expected, found) = (expected.to_string(), found.to_string());
        Self { place, bit: 8 * offset, original: None, expected, found, evidence: Box::default() }
    }

    pub(super) fn with_bits(
        mut self,
        expected: impl IntoIterator<Item = Field>,
        found: impl IntoIterator<Item = Field>,
    ) -> Self {
        self.evidence.expected.extend(expected);
        self.evidence.found.extend(found);
        self
    }

    /// For a number of `width` bits in a header, with the `right` one if only one is.
    pub(super) fn with_number(
        self,
        name: &'static str,
        width: u32,
        right: Option<u64>,
        found: u64,
    ) -> Self {
        let field = |number| Field::number(name, number, width);
        self.with_bits(right.map(field), [field(found)])
    }

    /// What is wrong, and where.
    pub(crate) fn heading(&self) -> String {
        let Self { place, bit, .. } = self;
        let files = match self.original {
            Some(at) => format!("(bit {bit}) of the file and byte {at} of the original"),
            None => "of the file".into(),
        };
        format!("wrong {place}, at byte {} {files}", bit / 8)
    }

    pub(super) fn cut_header(offset: u64) -> Self {
        Self::in_file(Place::Header, offset, "a whole header", END_OF_FILE)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\n  expected: {}\n  found:    {}", self.heading(), self.expected, self.found)
    }
}

/// The part of a stream that has a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// The header.
    Header,
    /// The dump of a Huffman tree.
    Tree,
    /// The codes of a Huffman stream.
    Payload,
    /// The pair of an LZ78 stream that has this number, from 1.
    Pair(u64),
    /// The code of a `.Z` stream that has this number, from 1.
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

/// A mistake that encoders are known to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bug {
    /// Such as `msb-first`.
    pub name: &'static str,
    /// A sentence on what to do instead.
    pub cure: &'static str,
}
