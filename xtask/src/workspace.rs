//! Where things are in the checkout, and building the programs.

use std::env;
use std::path::{self, Path, PathBuf};

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::program::Programs;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

pub(crate) fn target_dir() -> Result<PathBuf> {
    let chosen = env::var_os("CARGO_TARGET_DIR").map(path::absolute).transpose()?;
    Ok(chosen.unwrap_or_else(|| root().join("target")))
}

/// A shell at the top of the checkout, whose cargo builds into [`target_dir`].
pub(crate) fn shell() -> Result<Shell> {
    let sh = Shell::new()?;
    sh.change_dir(root());
    sh.set_var("CARGO_TARGET_DIR", target_dir()?);
    Ok(sh)
}

/// The choice of `encode` and `decode` for a task that runs them.
#[derive(clap::Args)]
pub(crate) struct Ours {
    /// Run the encode and decode in DIR instead of building them
    #[arg(long, value_name = "DIR")]
    bin_dir: Option<PathBuf>,
}

impl Ours {
    pub(crate) fn release(&self) -> Result<Programs> {
        Programs::in_dir(&self.build("release", "release")?)
    }

    pub(crate) fn debug(&self) -> Result<Programs> {
        Programs::in_dir(&self.debug_dir()?)
    }

    pub(crate) fn debug_dir(&self) -> Result<PathBuf> {
        self.build("dev", "debug")
    }

    /// The programs that were named, if any.
    pub(crate) fn given(&self) -> Result<Option<Programs>> {
        self.bin_dir.as_deref().map(Programs::in_dir).transpose()
    }

    fn build(&self, profile: &str, folder: &str) -> Result<PathBuf> {
        if let Some(dir) = &self.bin_dir {
            return Ok(path::absolute(dir)?);
        }
        let sh = shell()?;
        cmd!(sh, "cargo build --profile {profile} --locked --package lz78-cli").run()?;
        Ok(target_dir()?.join(folder))
    }
}
