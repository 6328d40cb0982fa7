//! The fields of each format's header, and what is said of them.

use lz78_core::{Format, lzw};

use crate::field::{Field, little_endian};

#[derive(Clone, Copy)]
pub(super) enum Role {
    Magic,
    Mode,
    Padding,
    DumpSize,
    Leaves,
    OriginalSize,
    Flags,
}

/// The fields in their order, each with its width in bits.
pub(super) fn layout(format: Format) -> &'static [(Role, u32)] {
    use Role::*;
    match format {
        Format::Lz78 => &[(Magic, 32), (Mode, 16), (Padding, 16)],
        Format::Huffman => &[(Magic, 32), (Mode, 16), (DumpSize, 16), (OriginalSize, 64)],
        Format::Hc => &[(Magic, 16), (OriginalSize, 32), (Leaves, 16)],
        _ => &[(Magic, 16), (Flags, 8)],
    }
}

impl Role {
    /// The field that `bytes` make, and a sentence on it.
    pub(super) fn explain(self, bytes: &[u8], format: Format) -> (Field, String) {
        let value = little_endian(bytes);
        let number = |name| Field::number(name, value, 8 * bytes.len() as u32);
        match self {
            Self::Magic => (
                Field::magic(bytes),
                format!(
                    "The first {} bytes, read lowest byte first, are {value:#x}: the magic number \
                     that starts a stream in the format {format}.",
                    bytes.len()
                ),
            ),
            Self::Mode => (
                number("mode").meaning(format!("0{value:o}")),
                format!(
                    "These 16 bits are the original's st_mode, 0{value:o} in octal: its type, and \
                     the permissions {:03o}.",
                    value & 0o777
                ),
            ),
            Self::Padding => (
                number("padding"),
                "These 16 bits only fill the header to 8 bytes, and are ignored.".into(),
            ),
            Self::DumpSize => (
                number("tree size"),
                format!(
                    "The header gives the tree {value} bytes, which has to be 3 a leaf, less 1."
                ),
            ),
            Self::Leaves => (
                number("leaves"),
                format!(
                    "The header counts the leaves as {value}, which tells where the tree ends."
                ),
            ),
            Self::OriginalSize => (
                number("original size"),
                format!(
                    "The header gives the original's size as {value}, so decoding stops after that \
                     many codes: no code marks the end."
                ),
            ),
            Self::Flags => (number("flags").meaning(format!("{value:#04x}")), flags(value as u8)),
        }
    }
}

fn flags(flags: u8) -> String {
    let Ok(codes) = lzw::Codes::new(flags) else {
        return "The lowest five bits give the widest code, and are not from 9 to 16.".into();
    };
    format!(
        "The lowest five bits say that codes grow to {} bits, and the highest bit that code 256 is \
         {}.",
        codes.max_bits(),
        if codes.block_mode() { "CLEAR" } else { "an ordinary word" }
    )
}
