//! A file format together with one of its magic numbers. The course has changed its magic numbers
//! over the years, so the format alone does not say what a program should write.

use std::fmt;

use lz78_bitio::FileHeader;
use lz78_core::Format;
use lz78_inspect::internal::options_with_magic;

/// The type bits in the `st_mode` of a regular file.
const REGULAR_FILE: u16 = 0o100_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct FormatSpec {
    pub(crate) format: Format,
    pub(crate) magic: u32,
}

impl FormatSpec {
    /// Returns every combination. Within each format, the current magic number comes first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let with_each_magic =
            |&format: &Format| format.magics().iter().map(move |&magic| Self { format, magic });
        Format::ALL.iter().flat_map(with_each_magic)
    }

    /// Returns whether `file` starts with this magic number, in either byte order.
    pub(crate) fn matches_magic(self, file: &[u8]) -> bool {
        let len = if self.stores_mode() { 4 } else { 2 };
        file.starts_with(&self.magic.to_le_bytes()[..len])
            || file.starts_with(&self.magic.to_be_bytes()[4 - len..])
    }

    /// Returns whether the header has a field for the original's file mode.
    pub(crate) fn stores_mode(self) -> bool {
        matches!(self.format, Format::Lz78 | Format::Huffman)
    }

    /// Returns the permission bits in the header of `file`. They are read in the same byte order as
    /// the magic number, so that a big-endian header is not reported as a wrong mode too.
    pub(crate) fn stored_mode(self, file: &[u8]) -> Option<u32> {
        let header =
            FileHeader::from_bytes(*file.first_chunk().filter(|_| self.matches_magic(file))?);
        let is_big_endian = header.magic != self.magic;
        let protection =
            if is_big_endian { header.protection.swap_bytes() } else { header.protection };
        Some(u32::from(protection) & 0o777)
    }

    /// Returns what the course's encoder writes for an `original` with this file `mode`.
    pub(crate) fn encode(self, original: &[u8], mode: u32) -> Vec<u8> {
        let options =
            options_with_magic(self.format, self.magic).protection(REGULAR_FILE | mode as u16);
        lz78_core::encode(original, &options)
    }

    /// Returns the `--format` and `--magic` flags that make our `encode` write this format. A flag
    /// is `None` if its default is right.
    pub(crate) fn flags(self) -> [Option<String>; 2] {
        let Self { format, magic } = self;
        [
            (format != Format::Lz78).then(|| format!("--format {}", format.name())),
            (magic != format.magics()[0]).then(|| format!("--magic {magic:#x}")),
        ]
    }
}

impl fmt::Display for FormatSpec {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.format.magics() {
            [_] => write!(f, "{}", self.format),
            _ => write!(f, "{} ({:#010X})", self.format, self.magic),
        }
    }
}
