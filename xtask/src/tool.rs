//! Other people's programs, and the Debian packages that hold them.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use crate::program::{Program, is_executable};

/// An installed file that a task needs: a name on the `PATH`, or an absolute path.
#[derive(Clone, Copy)]
pub(crate) struct Tool {
    pub(crate) name: &'static str,
    pub(crate) package: &'static str,
}

pub(crate) const COMPRESS: Tool = Tool { name: "compress", package: "ncompress" };
pub(crate) const GZIP: Tool = Tool { name: "gzip", package: "gzip" };

impl Tool {
    pub(crate) fn path(self) -> Option<PathBuf> {
        let dirs = env::var_os("PATH")?;
        env::split_paths(&dirs).map(|dir| dir.join(self.name)).find(|path| is_executable(path))
    }

    pub(crate) fn find(self) -> Option<Program> {
        self.path().map(Program::new)
    }

    pub(crate) fn program(self) -> Result<Program> {
        let Self { name, package } = self;
        self.find().with_context(|| format!("no {name}; on Debian: apt-get install {package}"))
    }
}

/// The packages that hold those of `tools` that are not installed.
fn absent(tools: &[Tool]) -> Vec<&'static str> {
    let is_there = |tool: &Tool| match Path::new(tool.name) {
        path if path.is_absolute() => path.exists(),
        _ => tool.find().is_some(),
    };
    let absent = tools.iter().filter(|tool| !is_there(tool)).map(|tool| tool.package);
    absent.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Fails, with the command that cures it, unless all `tools` are installed.
pub(crate) fn require(tools: &[Tool]) -> Result<()> {
    let packages = absent(tools).join(" ");
    ensure!(packages.is_empty(), "missing packages; on Debian: apt-get install {packages}");
    Ok(())
}

/// Installs those of `tools` that are missing.
pub(crate) fn install(tools: &[Tool]) -> Result<()> {
    let (sh, packages) = (Shell::new()?, absent(tools));
    if !packages.is_empty() {
        apt_get(&sh, &["update"])?;
        apt_get(&sh, &[&["install", "--yes", "--no-install-recommends"], &packages[..]].concat())?;
    }
    Ok(())
}

pub(crate) fn apt_get(sh: &Shell, args: &[&str]) -> Result<()> {
    let unattended = "DEBIAN_FRONTEND=noninteractive";
    let launcher = if nix::unistd::geteuid().is_root() { "env" } else { "sudo" };
    Ok(cmd!(sh, "{launcher} {unattended} apt-get -q {args...}").run()?)
}
