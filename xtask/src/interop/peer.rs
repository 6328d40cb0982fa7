//! Someone else's programs, under `lz78-check`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use lz78_check::internal::{Check, Options, Reference};

use crate::workspace::{self, Ours};

#[derive(clap::Args)]
#[group(requires = "peer", args = ["format", "magic", "keep", "json"])]
#[command(next_help_heading = "Other people's programs")]
pub(super) struct Args {
    /// Run lz78-check on the programs in DIR; needs no QEMU
    #[arg(long, value_name = "DIR", conflicts_with = "setup")]
    pub(super) peer: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(folder: &Path, args: &Args, ours: &Ours, timeout: Duration) -> Result<()> {
    let reference = ours.given()?.map(|it| Reference { encode: it.encode, decode: it.decode });
    let (options, keep) = (&args.options, &workspace::target_dir()?.join("peer"));
    let passed = Check { folder, options, timeout, keep, reference: reference.as_ref() }.run()?;
    ensure!(passed, "the programs in {} fail", folder.display());
    Ok(())
}
