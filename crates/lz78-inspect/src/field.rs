//! The bits of one value in a file.

use std::io::{self, Read};
use std::iter;

use lz78_core::Format;
use lz78_core::huffman::Code;
use serde::Serialize;

use crate::huffman::mark_width;
use crate::scanner::Scanner;
use crate::show;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Field {
    pub(crate) name: &'static str,
    /// As `0` and `1`, in the order in which they are read.
    pub(crate) bits: String,
    /// Whether they are the digits of a number, lowest first.
    pub(crate) is_number: bool,
    /// What they mean.
    pub(crate) value: String,
}

impl Field {
    pub(crate) fn number(name: &'static str, number: impl Into<u64>, width: u32) -> Self {
        let number: u64 = number.into();
        let bits = (0..width).map(|place| digit(number >> place)).collect();
        Self { name, bits, is_number: true, value: number.to_string() }
    }

    pub(crate) fn symbol(byte: u8) -> Self {
        Self::number("symbol", byte, u8::BITS).meaning(format!("{byte}, {}", show::symbol(byte)))
    }

    pub(crate) fn magic(bytes: &[u8]) -> Self {
        let magic = little_endian(bytes);
        Self::number("magic", magic, 8 * bytes.len() as u32).meaning(format!("{magic:#x}"))
    }

    /// A Huffman code.
    pub(crate) fn path(code: &Code, symbol: u8) -> Self {
        Self { name: "code", bits: code.to_string(), is_number: false, value: show::symbol(symbol) }
    }

    /// What starts a node in a tree's dump.
    pub(crate) fn mark(format: Format, is_leaf: bool) -> Self {
        let (letter, meaning) = if is_leaf { (b'L', "a leaf") } else { (b'I', "an inner node") };
        match mark_width(format) {
            1 => Self::number("kind", is_leaf, 1).meaning(meaning.into()),
            width => Self::number("kind", letter, width).meaning(show::symbol(letter)),
        }
    }

    /// Up to `most` bits that `file` stands at, with no meaning. The position stays.
    pub(crate) fn raw(
        name: &'static str,
        file: &mut Scanner<impl Read>,
        most: usize,
    ) -> io::Result<Option<Self>> {
        let mut reader = file.peek_bits(most as u32)?;
        let bits: String = iter::from_fn(|| reader.read(1)).take(most).map(digit).collect();
        Ok((!bits.is_empty()).then_some(Self {
            name,
            bits,
            is_number: false,
            value: String::new(),
        }))
    }

    pub(crate) fn meaning(self, value: String) -> Self {
        Self { value, ..self }
    }
}

/// The number in up to eight bytes.
pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn digit(lowest_bit_of: u64) -> char {
    if lowest_bit_of & 1 == 1 { '1' } else { '0' }
}
