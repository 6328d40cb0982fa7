//! Parsers for the values of flags.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use lz78_bitio::BlockSize;

/// An input block and an output block must both fit in a 32-bit address space.
const MAX_BLOCK_SIZE: u64 = 256 << 20;

/// Unlike clap's parser for paths, this accepts an empty name. That name then fails like any
/// missing file, and the other files are still converted.
pub(super) fn operand() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().map(PathBuf::from)
}

pub(super) fn suffix() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().try_map(|suffix| {
        let is_valid = !suffix.is_empty() && !suffix.as_encoded_bytes().contains(&b'/');
        is_valid.then_some(suffix).ok_or("a suffix cannot be empty or contain a slash")
    })
}

/// Parses a number of bytes, with an optional K, M or G for a power of 1024.
pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit {
        "" => Some(0),
        "K" | "k" => Some(10),
        "M" | "m" => Some(20),
        "G" | "g" => Some(30),
        _ => None,
    };
    let shift = shift.filter(|_| !digits.is_empty());
    let shift = shift.ok_or("expected a whole number, with K, M or G for powers of 1024")?;
    digits.parse().ok().and_then(|count: u64| count.checked_mul(1 << shift)).ok_or("too large")
}

pub(super) fn block_size(text: &str) -> Result<BlockSize, &'static str> {
    Some(size(text)?)
        .filter(|&bytes| bytes <= MAX_BLOCK_SIZE)
        .and_then(|bytes| BlockSize::new(bytes as usize))
        .ok_or("expected a multiple of 4096, from 4K to 256M")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_powers_of_1024() {
        let good = [("0", 0), ("17", 17), ("2k", 2048), ("3M", 3 << 20), ("5G", 5 << 30)];
        for (text, bytes) in good {
            assert_eq!(size(text), Ok(bytes));
        }
        for text in ["", "K", "-1", "1.5M", "1T", "1KK", "1é", " 1"] {
            assert!(size(text).unwrap_err().starts_with("expected"), "{text}");
        }
        assert_eq!(size("17179869184G"), Err("too large"));
        assert_eq!(size("18446744073709551616"), Err("too large"));
    }
}
