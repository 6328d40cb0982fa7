//! The command line of `lz78-check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};

use crate::check::Check;
use crate::options::Options;

const EXAMPLES: &str = "\
Examples:
  lz78-check .                          Test the programs in this folder
  lz78-check --format huffman build     Insist on one format
  lz78-check --json . > results.json    Grade for Gradescope

Failures are left in ./lz78-failures, unless --keep names another place.";

/// Test your own LZ78 or Huffman programs, and explain their failures
#[derive(Parser)]
#[command(name = "lz78-check", version, after_help = EXAMPLES)]
struct Args {
    /// The folder that holds encode and decode, or huff and dehuff, or one of them
    folder: PathBuf,
    #[command(flatten)]
    options: Options,
    /// The time limit for one run of a program
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    timeout: u16,
}

/// The definition of the flags, for the man page and shell completions.
pub fn command() -> clap::Command {
    Args::command()
}

/// Exits with 0 if every case passes, 1 if one fails, and 2 if it could not test.
pub fn main() -> ExitCode {
    let Args { folder, options, timeout } = &Args::parse();
    let (timeout, keep) = (Duration::from_secs((*timeout).into()), Path::new("lz78-failures"));
    match (Check { folder, options, timeout, keep, reference: None }).run() {
        Ok(passed) => u8::from(!passed).into(),
        Err(error) => {
            let _ = writeln!(io::stderr(), "lz78-check: {error:#}");
            2.into()
        }
    }
}
