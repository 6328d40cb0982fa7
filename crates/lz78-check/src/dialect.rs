//! A format, and which of its magic numbers is in use.

use std::fmt;

use lz78_bitio::FileHeader;
use lz78_core::{Format, Options};

/// The type bits in the `st_mode` of a regular file.
const REGULAR_FILE: u16 = 0o100_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Dialect {
    pub(crate) format: Format,
    pub(crate) magic: u32,
}

impl Dialect {
    /// Every dialect, the usual ones of each format first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of =
            |&format: &Format| format.magics().iter().map(move |&magic| Self { format, magic });
        Format::ALL.iter().flat_map(of)
    }

    /// Whether `file` starts with this magic number, in either byte order.
    pub(crate) fn starts(self, file: &[u8]) -> bool {
        let len = if self.stores_mode() { 4 } else { 2 };
        file.starts_with(&self.magic.to_le_bytes()[..len])
            || file.starts_with(&self.magic.to_be_bytes()[4 - len..])
    }

    pub(crate) fn stores_mode(self) -> bool {
        matches!(self.format, Format::Lz78 | Format::Huffman)
    }

    /// The permission bits in the header of `file`, read in the byte order of its magic number.
    pub(crate) fn stored_mode(self, file: &[u8]) -> Option<u32> {
        let header = FileHeader::from_bytes(*file.first_chunk().filter(|_| self.starts(file))?);
        let turned = header.magic != self.magic;
        let protection = if turned { header.protection.swap_bytes() } else { header.protection };
        Some(u32::from(protection) & 0o777)
    }

    /// What the course's encoder writes for an `original` of this `mode`.
    pub(crate) fn encode(self, original: &[u8], mode: u32) -> Vec<u8> {
        let options = Options::new(self.format).protection(REGULAR_FILE | mode as u16);
        // A format with one magic number refuses to be given it.
        let options = options.clone().magic(self.magic).unwrap_or(options);
        lz78_core::encode(original, &options)
    }

    /// The flags that make our `encode` write it.
    pub(crate) fn flags(self) -> [Option<String>; 2] {
        let Self { format, magic } = self;
        [
            (format != Format::Lz78).then(|| format!("--format {}", format.name())),
            (magic != format.magics()[0]).then(|| format!("--magic {magic:#x}")),
        ]
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.format.magics() {
            [_] => write!(f, "{}", self.format),
            _ => write!(f, "{} ({:#010X})", self.format, self.magic),
        }
    }
}
