//! Tools for people who write their own encoder: `--dump`, `--graph` and `--diagnose`.
//!
//! They read a file a step at a time with the codecs' public parts, so the codecs need no hooks.
//! Whether a file is sound is always the real decoder's verdict; the steps only explain it.

mod checked;
mod diagnose;
mod dump;
mod gap;
mod graph;
mod huffman;
mod lz78;
mod lzw;
mod phrase;
mod scanner;
mod show;

pub use diagnose::diagnose;
pub use dump::dump;
pub use graph::graph;
