//! Building and testing the Python package.

use anyhow::Result;
use xshell::cmd;

use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {}

pub(crate) fn run(_: &Args) -> Result<()> {
    let (sh, venv) = (workspace::shell()?, workspace::target_dir()?.join("python"));
    Ok(cmd!(sh, "python3 -m venv {venv}").run()?)
}
