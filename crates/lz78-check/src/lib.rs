// The README links this name to a source file. The definition here comes first, so in rustdoc it
// links to the function instead.
//! [`main`]: main()
//!
#![doc = include_str!("../README.md")]
#![expect(missing_docs, reason = "only `main` is public API")]

// The stages of a check, in order. Each imports only from those above it.

mod cases;

mod run;

mod analysis;

mod report;

mod cli;

pub use cli::main;

/// Items shared with `cargo xtask`. They may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::cases::inputs::{
        around_a_reset, around_blocks, at_each_width, input_with_phrases,
    };
    pub use crate::cli::{Check, CheckOptions, command};
    pub use crate::run::reference::Reference;
    pub use crate::run::sandbox::{Failure, FileData, Outcome, Program, Sandbox, is_executable};
}
