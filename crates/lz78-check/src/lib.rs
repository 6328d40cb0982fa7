#![doc = include_str!("../README.md")]
#![expect(missing_docs, reason = "only `main` is for others to use")]

// The levels, lowest first. Each imports only from those before it.

mod harness;

mod case;
mod data;
mod dialect;
mod encoded;
mod progress;

mod facts;
mod forge;
mod runner;
mod suite;
mod trial;

mod discover;
mod subject;

mod causes;

mod explain;

mod examine;

mod options;
mod report;

mod check;

mod cli;

pub use cli::main;

/// What this project's own chores share with the tester. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::check::Check;
    pub use crate::cli::command;
    pub use crate::data::{Named, around_a_reset, around_blocks, at_each_width, spell};
    pub use crate::harness::{Fault, File, Outcome, Program, Sandbox, is_executable};
    pub use crate::options::Options;
    pub use crate::subject::Reference;
}
