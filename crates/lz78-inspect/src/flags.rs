//! Parsers for the values of `--format` and `--magic`, which `encode` and `lz78-check` both take.
//!
//! They live here because this crate is the one with `std` that both programs depend on.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lz78_core::Format;

/// Returns a parser for a format's name, which also lists the names in `--help`.
pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| Format::from_name(&name).ok_or("no such format"))
}

/// Parses a hexadecimal number, in either case, with or without `0x`.
pub fn parse_hex(text: &str) -> Result<u32, &'static str> {
    u32::from_str_radix(text.to_ascii_lowercase().trim_start_matches("0x"), 16)
        .map_err(|_| "expected up to eight hexadecimal digits")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_takes_either_case_and_an_optional_prefix() {
        for text in ["8badbeef", "0x8badbeef", "0X8BADBEEF"] {
            assert_eq!(parse_hex(text), Ok(0x8BAD_BEEF));
        }
        for text in ["", "0x", "-1", "beefy", "0x18badbeef"] {
            assert!(parse_hex(text).is_err(), "{text}");
        }
    }
}
