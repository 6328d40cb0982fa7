// The README links these names to source files. The definitions here come first, so in rustdoc they
// link to the items instead.
//! [`Steps`]: Steps
//! [`dump`]: dump()
//! [`graph`]: graph()
//! [`Page`]: Page
//! [`diagnose`]: diagnose()
//!
#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

// Each group of modules imports only from the groups above it.

mod bugs;
mod escape;
#[cfg(feature = "clap")]
mod flags;
mod input;

mod parse;

mod diagnose;

mod render;

pub use bugs::Bug;
pub use diagnose::{Diagnosis, Fault, Note, Place, Symptom, diagnose};
pub use parse::phrase::{Entry, Meaning, Phrase};
pub use parse::steps::{Parameters, Step, Steps};
pub use render::{Page, dump, graph};

/// Items shared with the other crates of this workspace. They may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bugs::KnownBug;
    pub use crate::diagnose::options_with_magic;
    pub use crate::escape::symbol as escape_symbol;
    #[cfg(feature = "clap")]
    pub use crate::flags::{format_parser, parse_hex};
}
