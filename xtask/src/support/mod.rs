//! Code that several tasks share: finding and building programs, running Python, printing tables.

mod debian_rust;
pub(crate) mod man_pages;
pub(crate) mod programs;
pub(crate) mod python;
pub(crate) mod table;
pub(crate) mod tool;
pub(crate) mod toolchain;
pub(crate) mod wine;
pub(crate) mod workspace;
