//! The test cases: generated inputs, and their correct or deliberately wrong encodings.
//!
//! [`suite`] lists the cases that every program is given. Nothing in this module runs a program.

pub(crate) mod case;
pub(crate) mod crafted;
pub(crate) mod format_spec;
pub(crate) mod inputs;
pub(crate) mod locate;
pub(crate) mod stats;
pub(crate) mod suite;
