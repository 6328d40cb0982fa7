//! The low-level interface to the operating system. All of the programs' `unsafe` code is here.

#![allow(unsafe_code)]

mod blocking;
mod inherited;
mod mmap;
mod signals;
mod start;

pub(crate) use blocking::Blocking;
pub(crate) use inherited::duplicate_inherited;
pub(crate) use mmap::MappedWindow;
pub(crate) use signals::{SignalGuard, exit_on_broken_pipe};
pub use start::start;
