//! The fields of each format's header, and the sentence that the page shows for each field.

use lz78_core::{Format, lzw};

use crate::parse::field::{Field, little_endian};

#[derive(Clone, Copy)]
pub(super) enum HeaderField {
    Magic,
    Mode,
    Padding,
    DumpSize,
    Leaves,
    OriginalSize,
    Flags,
}

/// Returns the header's fields in file order, each with its width in bits.
pub(super) fn fields(format: Format) -> &'static [(HeaderField, u32)] {
    use HeaderField::*;
    match format {
        Format::Lz78 => &[(Magic, 32), (Mode, 16), (Padding, 16)],
        Format::Huffman => &[(Magic, 32), (Mode, 16), (DumpSize, 16), (OriginalSize, 64)],
        Format::Hc => &[(Magic, 16), (OriginalSize, 32), (Leaves, 16)],
        _ => &[(Magic, 16), (Flags, 8)],
    }
}

impl HeaderField {
    /// Parses this field from `bytes`, and returns it with a sentence that explains it.
    pub(super) fn explain(self, bytes: &[u8], format: Format) -> (Field, String) {
        let value = little_endian(bytes);
        let number = |name| Field::number(name, value, 8 * bytes.len() as u32);
        match self {
            Self::Magic => (
                Field::magic(bytes),
                format!(
                    "The first {} bytes, read least significant byte first, are {value:#x}. This \
                     is the magic number of the {format} format.",
                    bytes.len()
                ),
            ),
            Self::Mode => (
                number("mode").with_value(format!("0{value:o}")),
                format!(
                    "These 16 bits are the st_mode of the original file, 0{value:o} in octal: the \
                     file type and the permissions {:03o}.",
                    value & 0o777
                ),
            ),
            Self::Padding => (
                number("padding"),
                "These 16 bits pad the header to 8 bytes, and are ignored.".into(),
            ),
            Self::DumpSize => (
                number("tree size"),
                format!("The tree dump is {value} bytes long. This must equal 3 × leaves − 1."),
            ),
            Self::Leaves => (
                number("leaves"),
                format!(
                    "The number of leaves is {value}. The decoder uses it to find the tree's end."
                ),
            ),
            Self::OriginalSize => (
                number("original size"),
                format!(
                    "The size of the original is {value}, so the decoder stops after that many \
                     codes. No code marks the end."
                ),
            ),
            Self::Flags => {
                (number("flags").with_value(format!("{value:#04x}")), explain_flags(value as u8))
            }
        }
    }
}

fn explain_flags(flags: u8) -> String {
    let Ok(codes) = lzw::Codes::new(flags) else {
        return "The low five bits are the maximum code width, which must be 9 to 16 but is not."
            .into();
    };
    format!(
        "The low five bits say that codes grow up to {} bits. The top bit says that code 256 is \
         {}.",
        codes.max_bits(),
        if codes.block_mode() { "CLEAR" } else { "an ordinary word" }
    )
}
