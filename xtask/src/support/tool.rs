//! Finds the external programs that tasks need, and installs them from Debian packages.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

use super::programs::{Program, ProgramPair, is_executable};

/// An external program or file that a task needs.
#[derive(Clone, Copy)]
pub(crate) struct Tool {
    /// A program to look up in `PATH`, or an absolute path.
    pub(crate) name: &'static str,
    /// The Debian package that provides it.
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

    /// Like [`Self::find`], but a missing tool is an error that says how to install it.
    fn program(self) -> Result<Program> {
        let Self { name, package } = self;
        self.find()
            .with_context(|| format!("{name} not found; on Debian, run: apt-get install {package}"))
    }

    /// For a compressor with the flags of gzip: the commands that compress and decompress standard
    /// input to standard output.
    pub(crate) fn as_filters(self, encode_flags: &str) -> Result<ProgramPair> {
        // Without -f, compress fails on input that it cannot shrink.
        let program = self.program()?.flags("-c -f");
        Ok(ProgramPair { encode: program.flags(encode_flags), decode: program.flags("-d") })
    }
}

/// The packages of the tools that are not installed, without duplicates.
fn missing_packages(tools: &[Tool]) -> Vec<&'static str> {
    let is_installed = |tool: &Tool| match Path::new(tool.name) {
        path if path.is_absolute() => path.exists(),
        _ => tool.find().is_some(),
    };
    let packages = tools.iter().filter(|tool| !is_installed(tool)).map(|tool| tool.package);
    packages.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Fails if any of `tools` is missing. The error gives the command that installs them.
pub(crate) fn require(tools: &[Tool]) -> Result<()> {
    let packages = missing_packages(tools).join(" ");
    ensure!(packages.is_empty(), "missing packages; on Debian, run: apt-get install {packages}");
    Ok(())
}

/// Installs any of `tools` that are missing.
pub(crate) fn install(tools: &[Tool]) -> Result<()> {
    let (sh, packages) = (Shell::new()?, missing_packages(tools));
    if !packages.is_empty() {
        apt_get(&sh, &["update"])?;
        apt_get(&sh, &[&["install", "--yes", "--no-install-recommends"], &packages[..]].concat())?;
    }
    Ok(())
}

/// Runs `apt-get` without prompts, through `sudo` unless this process is root.
pub(super) fn apt_get(sh: &Shell, args: &[&str]) -> Result<()> {
    let unattended = "DEBIAN_FRONTEND=noninteractive";
    let launcher = if nix::unistd::geteuid().is_root() { "env" } else { "sudo" };
    Ok(cmd!(sh, "{launcher} {unattended} apt-get -q {args...}").run()?)
}
