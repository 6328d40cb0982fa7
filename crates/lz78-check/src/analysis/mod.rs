//! Runs the whole suite on one program, and works out why any cases failed.
//!
//! [`scores`] runs the suite, and [`investigation`] sorts its failures into [`group`]s. For each:
//!
//! | Module | Question |
//! |---|---|
//! | [`shrink`] | What is a small input that fails? |
//! | [`explain`] | What is wrong with the output, in the terms of the assignment? |
//! | [`faulty_line`] | Which line of the source does a sanitizer blame? |
//! | [`detect`] | Is it a known bug? |
//! | [`boundary`] | Which inputs fail? |

mod boundary;
mod detect;
mod explain;
mod faulty_line;
mod group;
mod investigation;
mod optional;
mod read_only;
mod scores;
mod shrink;

pub(crate) use self::faulty_line::{Evidence, FaultyLine, LineFinder};
pub(crate) use self::group::{FailedCase, Group};
pub(crate) use self::investigation::Investigation;
pub(crate) use self::optional::FeatureStatus;
pub(crate) use self::scores::{Score, SuiteResults, run_suite};
