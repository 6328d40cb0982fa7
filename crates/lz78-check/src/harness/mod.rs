//! Running a program that cannot be trusted to behave, and comparing what it writes.

mod fault;
mod file;
mod orphans;
mod process;
mod program;
mod sandbox;

pub use fault::Fault;
pub use file::File;
pub(crate) use file::common_prefix;
pub(crate) use process::supervise;
pub use program::{Program, is_executable};
pub use sandbox::{Outcome, Sandbox};
pub(crate) use sandbox::{Run, Setup, first_words};
