//! Naive codecs, the oracle for the tests.
//!
//! They follow the format descriptions a bit at a time, hold whole files in memory and share no
//! code with `lz78-core`, so a mistake would have to be made twice to go unseen. The encoders also
//! take the choices that other people's programs make: the parse, the tree, the place of CLEAR.

mod bits;
pub mod data;
mod file;
pub mod fixtures;
pub mod hc;
pub mod huffman;
pub mod lz78;
pub mod lzw;
pub mod trailer;

pub use file::{Damage, Decoded, decode, decode_at_most, with_trailer};

/// The `st_mode` of a regular file with permissions 0644.
pub const PROTECTION: u16 = 0o100644;

/// Runs the example of the libraries' manual, which lies outside their packages.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

/// The JSON in a page of `decode --html`.
pub fn page_content(html: &str) -> &str {
    let (_, rest) = html.split_once(r#"<script id="content" type="application/json">"#).unwrap();
    rest.split_once("</script>").unwrap().0
}
