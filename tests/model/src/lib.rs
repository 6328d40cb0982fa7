//! Simple, slow codecs that the tests use as a reference for `lz78-core`.
//!
//! They follow `docs/formats.md` literally, work one bit at a time and keep whole files in memory.
//! They share no code with `lz78-core`, so a bug would have to be written twice to go unnoticed.
//!
//! To learn a format, read its module: [`lz78`], [`huffman`], [`hc`] or [`lzw`]. Each has an
//! `encode` and a `decode`. The other encoding functions let a test make the choices that another
//! program might make, such as a different parse, tree or position of CLEAR.
//!
//! [`decode()`] reads a whole file in any format. [`data`] and [`fixtures`] provide test inputs.

mod bits;
pub mod data;
mod file;
pub mod fixtures;
pub mod hc;
pub mod huffman;
pub mod lz78;
pub mod lzw;
mod output;
pub mod trailer;

pub use file::{Damage, Decoded, decode, decode_at_most, with_trailer};

/// The mode that the encoders store in headers: the `st_mode` of a regular file with permissions
/// 0644.
pub const PROTECTION: u16 = 0o100644;

/// Runs the examples in `docs/library.md` as doctests. The library crates cannot do this,
/// because that file is outside their packages.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

/// Extracts the embedded JSON from a page that `decode --html` wrote.
pub fn page_content(html: &str) -> &str {
    let (_, rest) = html.split_once(r#"<script id="content" type="application/json">"#).unwrap();
    rest.split_once("</script>").unwrap().0
}
