//! The command-line flags, their help, and the rules for combining them.
//!
//! clap builds the help from the doc comments on the fields. The first line is shown by `-h`, and
//! the whole comment by `--help` and the man page. clap does not wrap the text, so keep the first
//! line within 50 columns and the other lines within 70.

mod common;
mod decode;
mod encode;
mod parse_error;
mod value;

pub(crate) use common::{CommonArgs, reject_if};
pub(crate) use decode::{DecodeArgs, DecodeModeArgs};
pub(crate) use encode::{EncodeArgs, EncodeInvocation, FormatArgs};
pub(crate) use parse_error::handle_parse_error;
