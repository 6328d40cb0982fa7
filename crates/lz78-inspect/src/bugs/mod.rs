//! Bugs that are common in students' encoders and decoders.
//!
//! [`catalogue`] is the only list of them. Two detectors use it: `diagnose::detect` in this crate
//! looks at one encoded file, and `analysis::detect` in `lz78-check` runs the program itself.
//!
//! To add a known bug:
//!
//! 1. Add an entry to `catalogue.rs`. `lz78-check --help` then lists the bug.
//! 2. If one encoded file is enough to show the bug, recognise it in `diagnose/detect/`, and test
//!    that in `tests/cli/inspect_bugs.rs`.
//! 3. Add an experiment that confirms the bug to `lz78-check/src/analysis/detect/`, and say which
//!    part of a program has it in `analysis/explain/part.rs`. If no input of the suite triggers the
//!    bug, add one to `cases/crafted.rs`.
//! 4. Give the programs in `tests/check/sample/` a switch for the bug, and test it in
//!    `tests/check/bugs.rs`.

mod catalogue;

pub use catalogue::KnownBug;

/// A mistake that encoders are known to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bug {
    /// A short name that does not change between releases, such as `msb-first`.
    pub name: &'static str,
    /// How to fix the encoder, in a sentence or two.
    pub cure: &'static str,
}

#[doc(hidden)]
impl From<KnownBug> for Bug {
    fn from(bug: KnownBug) -> Self {
        Self { name: bug.name(), cure: bug.fix() }
    }
}
