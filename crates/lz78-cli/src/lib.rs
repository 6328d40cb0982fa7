//! The implementation of the `encode` and `decode` programs. This crate has no public API; the
//! codecs are in `lz78-core`.
//!
//! Each module imports only from those below it:
//!
//! | Module | Job |
//! |---|---|
//! | `commands` | What is done to each input: encode, restore, test, list, extract, salvage, inspect |
//! | `batch` | Turns the operands into one job for each input, and runs the jobs |
//! | `args` | The flags and their help. A new flag is declared here, and used in `commands` |
//! | `files` | Inputs, outputs and temporary files |
//! | `report` | Messages, statistics, listings and the progress bar |
//! | `sys` | Start-up, signals and memory maps, with all the `unsafe` code |

mod args;
mod batch;
mod commands;
mod files;
mod report;
mod sys;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{DecodeArgs, EncodeArgs, EncodeInvocation, handle_parse_error};
use report::Console;
#[doc(hidden)]
pub use sys::start;

/// Runs `encode`. The first of `args` is the program's name.
#[doc(hidden)]
pub fn encode_main(args: Vec<OsString>) -> ExitCode {
    run_program("encode", |console| match EncodeInvocation::parse(&args) {
        Ok(EncodeInvocation::Encode(common, format)) => commands::encode(&common, &format, console),
        Ok(EncodeInvocation::Decode(common, mode)) => commands::decode(&common, &mode, console),
        Err(error) => handle_parse_error(error, &EncodeArgs::command()),
    })
}

/// Runs `decode`. The first of `args` is the program's name.
#[doc(hidden)]
pub fn decode_main(args: Vec<OsString>) -> ExitCode {
    run_program("decode", |console| match DecodeArgs::try_parse_from(args) {
        Ok(DecodeArgs { common, mode, .. }) => commands::decode(&common, &mode, console),
        Err(error) => handle_parse_error(error, &DecodeArgs::command()),
    })
}

/// Returns both programs' flag definitions, from which man pages and completions are generated.
#[doc(hidden)]
pub fn commands() -> [clap::Command; 2] {
    [EncodeArgs::command(), DecodeArgs::command()]
}

/// Sets up logging, calls `run`, and prints any error that it returns.
fn run_program(name: &'static str, run: impl FnOnce(Console) -> io::Result<ExitCode>) -> ExitCode {
    env_logger::init();
    let console = Console::new(name);
    run(console).unwrap_or_else(|error| console.fail(&error))
}
