//! The errors and warnings of encoding and decoding.

use alloc::{format, string::String};

use crate::code::Code;

/// Why encoding or decoding failed. Offsets count bytes from the start of the compressed input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input has no bytes at all.
    #[error("the input is empty")]
    Empty,
    /// The input does not start with a known magic number.
    #[error("bad magic number at byte 0: not a compressed file")]
    BadMagic,
    /// The input is in the format of another program.
    #[error("bad magic number: this is {}", describe_foreign(name))]
    Foreign {
        /// The name of that format, such as "gzip".
        name: &'static str,
    },
    /// The input ends too soon.
    #[error("truncated{}, at byte {offset}", part.message_suffix())]
    Truncated {
        /// The part of the stream that is incomplete.
        part: Part,
        /// The length of the input.
        offset: u64,
    },
    /// A code refers to a word that is not in the dictionary yet.
    #[error("code {code} is not defined yet (the limit is {limit}), at byte {offset}")]
    UndefinedCode {
        /// The code found.
        code: Code,
        /// The highest code that is defined.
        limit: Code,
        /// The byte that holds the code's first bit.
        offset: u64,
    },
    /// More bytes follow an LZ78 stream than padding could explain. Probably damage has turned a
    /// pair into STOP.
    #[error("data continues after STOP, at byte {offset}")]
    DataAfterStop {
        /// The first byte after the stream.
        offset: u64,
    },
    /// The text form holds something other than `0`, `1` and white space.
    #[error("'{}' is not a binary digit, at byte {offset}", byte.escape_ascii())]
    NotADigit {
        /// The byte found.
        byte: u8,
        /// That byte's offset.
        offset: u64,
    },
    /// A value in the text form has too few digits or too many.
    #[error("a value has the wrong number of digits, at byte {offset}")]
    DigitCount {
        /// Where the value ends, or should have.
        offset: u64,
    },
    /// A Huffman tree dump does not describe one tree of 2 to 256 leaves.
    #[error("malformed tree, at byte {offset}")]
    MalformedTree {
        /// The first byte that shows the tree to be invalid.
        offset: u64,
    },
    /// A `.Z` header asks for codes narrower than 9 bits or wider than 16.
    #[error("unsupported code width of {bits} bits, at byte 2")]
    UnsupportedWidth {
        /// The width asked for.
        bits: u32,
    },
    /// A stream and its checksum trailer disagree.
    #[error("{check}, at byte {offset}")]
    Checksum {
        /// Which check failed.
        check: Check,
        /// The start of the header, epoch or trailer field that failed the check.
        offset: u64,
    },
    /// The output would exceed the limit that the caller set.
    #[error("the output would be larger than the limit of {limit} bytes")]
    TooLarge {
        /// The limit in bytes.
        limit: u64,
    },
    /// The Huffman encoder was given other bytes than its histogram counted, or a file that is read
    /// more than once has changed in between.
    #[error("the input has changed, or is not what Huffman's first pass counted")]
    InputChanged,
    /// The input has 4 GiB or more, which HC cannot describe.
    #[error("HC holds less than 4 GiB; the formats lz78, huffman and z have no limit")]
    InputTooLarge,
    /// The Huffman or HC encoder was given input, but its options have no
    /// [histogram](crate::Options::histogram).
    #[error("Huffman coding needs a histogram of the input; set one with Options::histogram")]
    MissingHistogram,
}

fn describe_foreign(name: &str) -> String {
    match name {
        "HTML" | "XML" => format!("a web page ({name}), perhaps in place of a download"),
        "xz" | "lz4" | "SCO LZH" => format!("an {name} file"),
        _ => format!("a {name} file"),
    }
}

/// The part of a stream in which the input ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The header of any format.
    Header,
    /// LZ78's pairs.
    Pairs,
    /// Huffman's tree dump.
    Tree,
    /// Huffman's codes.
    Payload,
    /// The checksum trailer.
    Trailer,
}

impl Part {
    /// The words that follow "truncated" in the error message.
    fn message_suffix(self) -> &'static str {
        match self {
            Self::Header => " in the header",
            Self::Pairs => ": no STOP",
            Self::Tree => " in the tree",
            Self::Payload => ": fewer symbols than the header states",
            Self::Trailer => " in the checksum trailer",
        }
    }
}

/// Which of the checks against a checksum trailer has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Check {
    /// The trailer's version is not known.
    #[error("the checksum trailer is damaged or of a later version")]
    Version,
    /// The header does not match its checksum.
    #[error("checksum mismatch in the header")]
    Header,
    /// An LZ78 epoch, or a whole Huffman payload, does not match its stored length or checksum.
    #[error("checksum mismatch in the data")]
    Data,
    /// The trailer's totals, or its checksum of itself, are wrong.
    #[error("the checksum trailer is damaged")]
    Trailer,
    /// There is a trailer, but it does not start where the stream ends.
    #[error("the stream does not end at its checksum trailer")]
    Position,
}

/// The input decoded without an error, but ends in unexpected bytes. They may be harmless padding,
/// or they may mean that data was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// Bytes that are not a stream follow the last stream.
    #[error("{len} trailing bytes ignored, at byte {offset}: data may be missing")]
    TrailingBytes {
        /// The offset of the first trailing byte.
        offset: u64,
        /// The number of trailing bytes.
        len: u64,
    },
    /// A `.Z` file ends in an incomplete code that has at least eight bits and is not all zeros.
    #[error("the input ends inside a code, at byte {offset}: data may be missing")]
    PartialCode {
        /// Where that code starts.
        offset: u64,
    },
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match error {
            Error::Empty | Error::Truncated { .. } => ErrorKind::UnexpectedEof,
            Error::MissingHistogram => ErrorKind::InvalidInput,
            _ => ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
