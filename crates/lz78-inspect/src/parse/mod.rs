//! Parses a compressed file into a sequence of steps: headers, pairs, codes and trailers.
//!
//! [`steps`] is the entry point, and calls the parser of each format. Unlike the decoders in
//! `lz78-core`, these parsers report the position of every item and return whatever they can read
//! of a damaged file.

pub(crate) mod field;
pub(crate) mod huffman;
pub(crate) mod lz78;
pub(crate) mod lzw;
pub(crate) mod phrase;
pub(crate) mod steps;
pub(crate) mod stream_end;
