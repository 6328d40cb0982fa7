//! One value in a file together with the bits that store it, for showing both side by side.

use std::io::{self, Read};
use std::iter;

use lz78_core::Format;
use lz78_core::huffman::Code;
use serde::Serialize;

use crate::escape;
use crate::input::Scanner;
use crate::parse::huffman::node_tag_width;

/// A header field, a code or a symbol.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Field {
    pub(crate) name: &'static str,
    /// The bits as the characters `0` and `1`, in the order in which they are read.
    pub(crate) bits: String,
    /// Creates the field for the Huffman `code` of `symbol`.
    pub(crate) is_number: bool,
    /// The value as it is shown to the user.
    pub(crate) value: String,
}

impl Field {
    pub(crate) fn number(name: &'static str, number: impl Into<u64>, width: u32) -> Self {
        let number: u64 = number.into();
        let bits = (0..width).map(|index| lowest_bit(number >> index)).collect();
        Self { name, bits, is_number: true, value: number.to_string() }
    }

    pub(crate) fn symbol(byte: u8) -> Self {
        let value = format!("{byte}, {}", escape::symbol(byte));
        Self::number("symbol", byte, u8::BITS).with_value(value)
    }

    pub(crate) fn magic(bytes: &[u8]) -> Self {
        let magic = little_endian(bytes);
        Self::number("magic", magic, 8 * bytes.len() as u32).with_value(format!("{magic:#x}"))
    }

    /// A Huffman code.
    pub(crate) fn huffman_code(code: &Code, symbol: u8) -> Self {
        Self {
            name: "code",
            bits: code.to_string(),
            is_number: false,
            value: escape::symbol(symbol),
        }
    }

    /// Creates the field for the tag that starts each node of a tree dump: `L` or `I` in the
    /// Huffman format, and a single bit in HC.
    pub(crate) fn node_tag(format: Format, is_leaf: bool) -> Self {
        let (letter, description) =
            if is_leaf { (b'L', "a leaf") } else { (b'I', "an inner node") };
        match node_tag_width(format) {
            1 => Self::number("kind", is_leaf, 1).with_value(description.into()),
            width => Self::number("kind", letter, width).with_value(escape::symbol(letter)),
        }
    }

    /// Creates a field with no value from the next `max_bits` bits of `file`, without consuming
    /// them. Returns `None` at the end of the file.
    pub(crate) fn peek_raw(
        name: &'static str,
        file: &mut Scanner<impl Read>,
        max_bits: usize,
    ) -> io::Result<Option<Self>> {
        let mut reader = file.peek_bits(max_bits as u32)?;
        let bits: String =
            iter::from_fn(|| reader.read(1)).take(max_bits).map(lowest_bit).collect();
        Ok((!bits.is_empty()).then_some(Self {
            name,
            bits,
            is_number: false,
            value: String::new(),
        }))
    }

    pub(crate) fn with_value(self, value: String) -> Self {
        Self { value, ..self }
    }
}

/// Reads a little-endian number of up to eight bytes.
pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Returns the lowest bit of `value` as a character.
fn lowest_bit(value: u64) -> char {
    if value & 1 == 1 { '1' } else { '0' }
}
