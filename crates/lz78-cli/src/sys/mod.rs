//! All the `unsafe` of the programs: their start, signals, mapping, and inherited descriptors.

#![allow(unsafe_code)]

mod inherited;
mod signals;
mod start;
mod window;

pub(crate) use inherited::duplicate;
pub(crate) use signals::{Shield, end_on_closed_pipe};
pub use start::start;
pub(crate) use window::Window;
