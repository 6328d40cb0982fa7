//! Code that several tasks share: finding and building programs, and printing tables.

mod debian_rust;
pub(crate) mod programs;
pub(crate) mod table;
pub(crate) mod tool;
pub(crate) mod toolchain;
pub(crate) mod workspace;
