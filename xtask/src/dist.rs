//! `cargo xtask dist`: writes the man pages and shell completions to a folder.

use std::path::PathBuf;

use anyhow::Result;

use crate::support::{man_pages, workspace};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to DIR, such as /usr/local/share [default: target/dist]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let out = args.out.clone().unwrap_or(workspace::target_dir()?.join("dist"));
    man_pages::write_with_completions(&out)
}
