//! Reads inputs and writes outputs. Nothing here knows about compression.

mod arg;
pub(crate) mod fd;
pub(crate) mod input;
pub(crate) mod output;
mod temporary;

pub(crate) use arg::FileArg;
pub(crate) use temporary::is_temporary;
