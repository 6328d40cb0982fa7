#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod checked;
mod diagnose;
mod drawing;
mod dump;
mod field;
#[cfg(feature = "clap")]
mod flags;
mod gap;
mod graph;
mod huffman;
mod lz78;
mod lzw;
mod page;
mod phrase;
mod scanner;
mod show;
mod source;
mod steps;

pub use diagnose::{Bug, Diagnosis, Fault, Note, Place, Symptom, diagnose};
pub use dump::dump;
pub use graph::graph;
pub use page::Page;
pub use phrase::{Entry, Meaning, Phrase};
pub use steps::{Parameters, Step, Steps};

/// Items shared with the other crates of this workspace. They may change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "clap")]
    pub use crate::flags::{format_parser, parse_hex};
}
