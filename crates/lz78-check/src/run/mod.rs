//! Finds the user's programs, runs them, and decides whether each case passes.
//!
//! [`discover`] finds the programs and their format. After that, a case goes through three layers:
//!
//! 1. [`tester`] prepares the input file, and has [`judge`] check the output.
//! 2. [`runner`] adds the program's flags and chooses the time limit.
//! 3. [`sandbox`] starts the process and cleans up after it.
//!
//! [`rebuild`] makes a second copy of the programs from their [`sources`], with sanitizers.

pub(crate) mod budget;
mod detect_format;
pub(crate) mod discover;
mod judge;
pub(crate) mod progress;
pub(crate) mod rebuild;
pub(crate) mod reference;
pub(crate) mod runner;
pub(crate) mod sandbox;
pub(crate) mod sources;
pub(crate) mod tester;
pub(crate) mod trial;
mod usage;
