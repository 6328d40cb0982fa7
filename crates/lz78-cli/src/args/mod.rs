//! The flags, their help, and which of them go together.

mod common;
mod decode;
mod encode;
mod parse_error;
mod value;

pub(crate) use common::{Common, refuse_if};
pub(crate) use decode::{DecodeArgs, Task};
pub(crate) use encode::{EncodeArgs, Encoding, Request};
pub(crate) use parse_error::explain;
