//! The things that the programs can do with an input, one in each file.
//!
//! This module picks the command from the flags. `decoding` holds the steps that the commands of
//! `decode` share.

mod decoding;
mod encode;
mod extract;
mod inspect;
mod list;
mod restore;
mod salvage;
mod test;

use std::io;
use std::process::ExitCode;

use crate::args::{CommonArgs, DecodeModeArgs};
use crate::batch::{Batch, Naming, ThreadPolicy};
use crate::report::Console;
pub(crate) use encode::run as encode;

/// Runs the command of `decode` that `mode` selects, on every input.
pub(crate) fn decode(
    args: &CommonArgs,
    mode: &DecodeModeArgs,
    console: Console,
) -> io::Result<ExitCode> {
    mode.validate(args)?;
    let threads = ThreadPolicy {
        requested: args.threads,
        splitting_changes_output: false,
        min_size_to_split: 4 << 20,
    };
    let batch = Batch::new(args, console, Naming::RemoveSuffix(args.suffix.as_deref()), threads)?;
    let max_size = mode.max_size.unwrap_or(u64::MAX);
    Ok(if mode.list {
        list::run(&batch, mode.json, max_size)?
    } else if mode.test {
        test::run(&batch, max_size)
    } else if mode.salvage {
        batch.run_sequential(|job| salvage::run(job, max_size))
    } else if mode.is_range() {
        batch.run_sequential(|job| extract::run(job, mode, max_size))
    } else if mode.is_inspection() {
        batch.run_sequential(|job| inspect::run(job, mode))
    } else {
        restore::run(&batch, max_size)
    })
}
