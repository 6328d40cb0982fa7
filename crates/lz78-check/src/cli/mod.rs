//! The command line of `lz78-check`: its flags, its help and its exit status.

mod check;
mod help;
mod options;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};

pub use self::check::Check;
pub use self::options::CheckOptions;

/// Test your own LZ78, Huffman, HC or .Z programs, and explain their failures
#[derive(Parser)]
#[command(name = "lz78-check", version, long_about = help::LONG_ABOUT)]
#[command(after_help = help::EXAMPLES, after_long_help = help::after_long_help())]
struct Args {
    /// Folder with encode and decode, or huff and dehuff
    ///
    /// If the folder has only one program of a pair, that one is tested.
    #[arg(verbatim_doc_comment)]
    folder: PathBuf,

    #[command(flatten)]
    options: CheckOptions,

    /// Time limit for one run of a program
    ///
    /// The limit is extended for large inputs. It is shortened for a program
    /// that keeps the processor busy on a small input, or has hung before.
    /// A program that hangs on everything is not run on the remaining cases.
    /// A slow program is not run on the largest inputs; a limit above the
    /// default allows more time for those too.
    #[arg(long, value_name = "SECONDS", default_value_t = check::DEFAULT_TIMEOUT_SECS)]
    #[arg(verbatim_doc_comment)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    timeout: u16,
}

/// Returns the definition of the flags, for generating the man page and shell completions.
pub fn command() -> clap::Command {
    Args::command()
}

/// Runs `lz78-check` with the arguments of this process.
///
/// The exit status is 0 if every case passes, 1 if a case fails, and 2 if nothing could be tested.
pub fn main() -> ExitCode {
    let args = Args::parse();
    let check = Check {
        folder: &args.folder,
        options: &args.options,
        timeout: Duration::from_secs(args.timeout.into()),
        keep: Path::new("lz78-failures"),
        reference: None,
    };
    match check.run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            let _ = writeln!(io::stderr(), "lz78-check: {error:#}");
            ExitCode::from(2)
        }
    }
}
