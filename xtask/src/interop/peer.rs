//! `interop --peer`: runs `lz78-check` on someone else's programs without installing it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use lz78_check::internal::{Check, CheckOptions, Reference};

use crate::support::programs::OurPrograms;
use crate::support::workspace;

#[derive(clap::Args)]
#[group(requires = "peer", args = ["format", "magic", "keep", "no_rebuild", "json"])]
#[command(next_help_heading = "Other people's programs")]
pub(super) struct Args {
    /// Run lz78-check on the programs in DIR; does not need QEMU
    #[arg(long, value_name = "DIR", conflicts_with = "setup")]
    pub(super) peer: Option<PathBuf>,
    #[command(flatten)]
    options: CheckOptions,
}

pub(super) fn run(folder: &Path, args: &Args, ours: &OurPrograms, timeout: Duration) -> Result<()> {
    // With --bin-dir, the tester compares against those programs instead of the library.
    let reference =
        ours.prebuilt()?.map(|pair| Reference { encode: pair.encode, decode: pair.decode });
    let (options, keep) = (&args.options, &workspace::target_dir()?.join("peer"));
    let passed = Check { folder, options, timeout, keep, reference: reference.as_ref() }.run()?;
    ensure!(passed, "the programs in {} failed the tests", folder.display());
    Ok(())
}
