//! The list of formats, and how to recognise each from the first bytes of a stream.

use core::fmt;

use lz78_bitio::FileHeader;

use super::foreign;
use crate::error::{Error, Part};
use crate::{huffman, lz78, lzw};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The course's LZ78.
    Lz78,
    /// The course's Huffman coding.
    Huffman,
    /// Unix `compress`, `.Z`.
    Lzw,
    /// The course's newest Huffman format, whose files start with the letters `HC`.
    Hc,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Lz78, Self::Huffman, Self::Hc, Self::Lzw];

    /// The format's name, as `encode --format` takes it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lz78 => "lz78",
            Self::Huffman => "huffman",
            Self::Hc => "hc",
            Self::Lzw => "z",
        }
    }

    /// The format that has this [`name`](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The usual suffix of the format's files, including the dot.
    pub const fn suffix(self) -> &'static str {
        match self {
            Self::Lz78 => ".lz78",
            Self::Huffman | Self::Hc => ".huff",
            Self::Lzw => ".Z",
        }
    }

    /// Whether this is Huffman or HC, whose encoders need a [histogram](crate::Options::histogram).
    pub const fn is_huffman(self) -> bool {
        matches!(self, Self::Huffman | Self::Hc)
    }

    /// Fails if the format cannot hold an original of `size` bytes. Only HC has a limit.
    pub const fn check_size(self, size: u64) -> Result<(), Error> {
        match self {
            Self::Hc if size > u32::MAX as u64 => Err(Error::InputTooLarge),
            _ => Ok(()),
        }
    }

    /// The format's magic numbers, with the default first. Those of `.Z` and HC are stored in two
    /// bytes, and the others in four.
    pub const fn magics(self) -> &'static [u32] {
        match self {
            Self::Lz78 => &lz78::MAGICS,
            Self::Huffman => &huffman::MAGICS,
            Self::Hc => &[huffman::HC_MAGIC],
            Self::Lzw => &[lzw::MAGIC],
        }
    }

    /// If `bytes` start a stream that can be joined to other streams, returns its format. `.Z`
    /// cannot be joined. Eight bytes are always enough to decide.
    pub(crate) fn of_joinable_stream(bytes: &[u8]) -> Option<Self> {
        match Self::recognise(bytes)? {
            (Self::Lzw, _) => None,
            (Self::Hc, _) => (bytes.len() >= huffman::HuffmanHeader::HC_SIZE).then_some(Self::Hc),
            (format, _) => (bytes.len() >= size_of::<u32>()).then_some(format),
        }
    }

    /// The format and magic number that match the start of `bytes`. If `bytes` is shorter than a
    /// magic number, a partial match counts.
    fn recognise(bytes: &[u8]) -> Option<(Self, u32)> {
        Self::ALL.iter().find_map(|&format| {
            let len = if matches!(format, Self::Hc | Self::Lzw) { 2 } else { 4 };
            let start = &bytes[..bytes.len().min(len)];
            let magic = format.magics().iter().find(|m| m.to_le_bytes().starts_with(start))?;
            (format != Self::Hc || huffman::is_hc(bytes)).then_some((format, *magic))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Lz78 => "LZ78",
            Self::Huffman => "Huffman",
            Self::Hc => "HC",
            Self::Lzw => ".Z",
        })
    }
}

/// What the first bytes of a stream say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The format.
    pub format: Format,
    /// Which of the format's magic numbers the stream has.
    pub magic: u32,
    /// The original's `st_mode`. `.Z` and HC do not store it.
    pub protection: Option<u16>,
    /// Whether the stream is LZ78 in the text form, with each bit written as `0` or `1`.
    pub text: bool,
}

impl Header {
    /// The most bytes that [`parse`](Self::parse) looks at.
    pub const LOOKAHEAD: usize = FileHeader::SIZE + lz78::TEXT_SNIFF_LEN;

    /// Recognises a stream from its first [`LOOKAHEAD`](Self::LOOKAHEAD) bytes, or from all of a
    /// shorter one.
    ///
    /// ```
    /// use lz78_core::{Format, Header};
    ///
    /// assert_eq!(Header::parse(b"\x1f\x9d\x90")?.format, Format::Lzw);
    /// assert!(Header::parse(b"\x1f\x8b\x08").unwrap_err().to_string().contains("gzip"));
    /// # Ok::<(), lz78_core::Error>(())
    /// ```
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.is_empty() {
            return Err(Error::Empty);
        }
        let Some((format, magic)) = Format::recognise(bytes) else {
            let name = foreign::format_name(&bytes[..bytes.len().min(Self::LOOKAHEAD)]);
            return Err(name.map_or(Error::BadMagic, |name| Error::Foreign { name }));
        };
        let protection = match (format, bytes.first_chunk()) {
            (Format::Lzw, _) if bytes.len() >= lzw::HEADER_LEN => None,
            (Format::Hc, Some(_)) => None,
            (_, Some(&header)) => Some(FileHeader::from_bytes(header).protection),
            _ => return Err(Error::Truncated { part: Part::Header, offset: bytes.len() as u64 }),
        };
        let text = format == Format::Lz78 && is_text(bytes, true) == Some(true);
        Ok(Self { format, magic, protection, text })
    }

    /// Whether more input after `bytes` could change the result of [`parse`](Self::parse).
    pub(crate) fn needs_more_input(bytes: &[u8]) -> bool {
        match Format::recognise(bytes) {
            Some((Format::Lzw, _)) => bytes.len() < lzw::HEADER_LEN,
            _ if bytes.len() <= FileHeader::SIZE => true,
            Some((Format::Lz78, _)) => is_text(bytes, false).is_none(),
            Some(_) => false,
            None => foreign::may_be_markup(bytes) && bytes.len() < Self::LOOKAHEAD,
        }
    }
}

fn is_text(stream: &[u8], is_last: bool) -> Option<bool> {
    lz78::is_text(stream.get(FileHeader::SIZE..).unwrap_or_default(), is_last)
}
