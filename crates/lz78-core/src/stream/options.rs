//! The encoder's options, and the errors for options that do not suit a format.

use alloc::{format, string::String, vec::Vec};
use core::str::FromStr;

use lz78_bitio::FileHeader;

use super::format::Format;
use crate::huffman::Histogram;

/// The format to write, and its settings. With the default settings, LZ78, Huffman and HC output is
/// byte for byte the same as that of the course's programs.
///
/// ```
/// use lz78_core::{Format, Options};
///
/// let options = Options::new(Format::Lz78).protection(0o100600).magic(0x8BAD_BEEF)?.checksum()?;
/// assert!(options.max_bits(12).is_err());
/// # Ok::<(), lz78_core::OptionError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) format: Format,
    pub(super) header: FileHeader,
    pub(super) histogram: Option<Histogram>,
    pub(super) text: bool,
    pub(super) max_bits: u32,
    pub(super) checksum: bool,
}

impl Options {
    /// The default settings for `format`.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            header: FileHeader { magic: format.magics()[0], protection: 0o100644 },
            histogram: None,
            text: false,
            max_bits: 16,
            checksum: false,
        }
    }

    /// The format to be written.
    pub fn format(&self) -> Format {
        self.format
    }

    #[cfg(feature = "std")]
    pub(crate) fn is_text(&self) -> bool {
        self.text
    }

    /// Sets the `st_mode` to store in the header. The default is `0o100644`. `.Z` and HC ignore it.
    pub fn protection(mut self, mode: u16) -> Self {
        self.header.protection = mode;
        self
    }

    /// Sets the histogram that Huffman and HC need. It must have counted exactly the bytes that
    /// will be encoded. Other formats ignore it, and [`encode`](crate::encode) makes its own.
    pub fn histogram(self, histogram: Histogram) -> Self {
        Self { histogram: Some(histogram), ..self }
    }

    /// Chooses another of the [magic numbers](Format::magics) of LZ78 or Huffman.
    pub fn magic(mut self, magic: u32) -> Result<Self, OptionError> {
        match self.format {
            Format::Lzw => return Err(OptionError::FixedMagic),
            format if format.magics().contains(&magic) => self.header.magic = magic,
            format => return Err(OptionError::Magic { format, magic }),
        }
        Ok(self)
    }

    /// Chooses LZ78's text form, in which each bit is written as the character `0` or `1`.
    pub fn text(self) -> Result<Self, OptionError> {
        match self.format {
            Format::Lz78 if self.checksum => Err(OptionError::TextChecksum),
            Format::Lz78 => Ok(Self { text: true, ..self }),
            format => Err(OptionError::NoTextForm { format }),
        }
    }

    /// Sets the maximum width of a `.Z` code, from 10 to 16 bits. The default is 16.
    pub fn max_bits(self, bits: u32) -> Result<Self, OptionError> {
        match (self.format, bits) {
            (Format::Lzw, 10..=16) => Ok(Self { max_bits: bits, ..self }),
            (Format::Lzw, _) => Err(OptionError::Width { bits }),
            (format, _) => Err(OptionError::FixedWidth { format }),
        }
    }

    /// Appends a trailer of checksums. For LZ78 it also serves as an index for seeking.
    pub fn checksum(self) -> Result<Self, OptionError> {
        match self.format {
            Format::Lzw => Err(OptionError::NoTrailer),
            _ if self.text => Err(OptionError::TextChecksum),
            _ => Ok(Self { checksum: true, ..self }),
        }
    }
}

/// The options for LZ78, which is what the `encode` program writes by default.
impl Default for Options {
    fn default() -> Self {
        Self::new(Format::Lz78)
    }
}

/// Accepts a format's [`name`](Format::name) or its `Display` form, in any letter case.
///
/// ```
/// use lz78_core::Format;
///
/// assert_eq!("huffman".parse(), Ok(Format::Huffman));
/// assert_eq!(".Z".parse(), Ok(Format::Lzw));
/// assert!("gzip".parse::<Format>().is_err());
/// ```
impl FromStr for Format {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        // `.Z` is the only `Display` form that differs from its name by more than letter case.
        let name = if name.eq_ignore_ascii_case(".z") { Self::Lzw.name() } else { name };
        Self::from_name(name).ok_or(OptionError::UnknownFormat)
    }
}

/// Why an option was refused. It converts to an `io::Error` of the kind `InvalidInput`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// The magic number is not one of the format's.
    #[error("{magic:#010x} is not a magic number of {format}, which has {}", list_magics(*format))]
    Magic {
        /// The format chosen.
        format: Format,
        /// The number refused.
        magic: u32,
    },
    /// A magic number was given for `.Z`.
    #[error(".Z has only one magic number")]
    FixedMagic,
    /// The text form was requested for a format other than LZ78.
    #[error("{format} has no text form, only LZ78 does")]
    NoTextForm {
        /// The format chosen.
        format: Format,
    },
    /// The width is out of range.
    #[error("the widest .Z code must have 10 to 16 bits, not {bits}")]
    Width {
        /// The width refused.
        bits: u32,
    },
    /// A width was given for a format other than `.Z`.
    #[error("{format} has no choice of code width, only .Z does")]
    FixedWidth {
        /// The format chosen.
        format: Format,
    },
    /// A checksum was requested for `.Z`.
    #[error(".Z has no end marker, so other programs would decode a checksum as data")]
    NoTrailer,
    /// A checksum was requested for the text form.
    #[error("the text form is for editing, so it takes no checksum")]
    TextChecksum,
    /// A string was parsed as a [`Format`], and no format has that name.
    #[error("unknown format; the formats are {}", list_formats())]
    UnknownFormat,
}

#[cfg(feature = "std")]
impl From<OptionError> for std::io::Error {
    fn from(error: OptionError) -> Self {
        Self::new(std::io::ErrorKind::InvalidInput, error)
    }
}

fn list_formats() -> String {
    Format::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ")
}

fn list_magics(format: Format) -> String {
    format.magics().iter().map(|magic| format!("{magic:#010x}")).collect::<Vec<_>>().join(", ")
}
