//! The big-endian targets, and running cargo for them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use super::setup;
use crate::program::{Program, Programs};
use crate::tool::Tool;
use crate::workspace;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Target {
    /// 64-bit IBM Z
    #[value(alias = "s390x-unknown-linux-gnu")]
    S390x,
    /// 32-bit PowerPC
    #[value(alias = "powerpc-unknown-linux-gnu")]
    Powerpc,
}

impl Target {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::S390x => "s390x",
            Self::Powerpc => "powerpc",
        }
    }

    pub(super) fn triple(self) -> String {
        format!("{}-unknown-linux-gnu", self.name())
    }

    /// The emulator, the linker and the C library.
    pub(super) fn tools(self) -> [Tool; 3] {
        let tools = match self {
            Self::S390x => [
                ("qemu-s390x", "qemu-user"),
                ("s390x-linux-gnu-gcc", "gcc-s390x-linux-gnu"),
                ("/usr/s390x-linux-gnu/lib/libc.so", "libc6-dev-s390x-cross"),
            ],
            Self::Powerpc => [
                ("qemu-ppc", "qemu-user"),
                ("powerpc-linux-gnu-gcc", "gcc-powerpc-linux-gnu"),
                ("/usr/powerpc-linux-gnu/lib/libc.so", "libc6-dev-powerpc-cross"),
            ],
        };
        tools.map(|(name, package)| Tool { name, package })
    }

    /// Whether the checkout's own compiler has a standard library for this target.
    pub(super) fn has_std(self) -> Result<bool> {
        let (sh, triple) = (workspace::shell()?, self.triple());
        let dir = cmd!(sh, "rustc --print target-libdir --target {triple}").read()?;
        Ok(Path::new(&dir).is_dir())
    }

    pub(super) fn builder(self) -> Result<Builder> {
        let (sh, triple) = (workspace::shell()?, self.triple());
        let [qemu, linker, _] = self.tools();
        let runner = Program::new(qemu.name).flags(&format!("-L /usr/{}-linux-gnu", self.name()));
        let prefix = format!("CARGO_TARGET_{}", triple.to_uppercase().replace('-', "_"));
        sh.set_var(format!("{prefix}_LINKER"), linker.name);
        sh.set_var(format!("{prefix}_RUNNER"), runner.to_string());
        // The kernel may know nothing of QEMU, so tests that start a program put this before it.
        sh.set_var("LZ78_RUNNER", runner.to_string());
        // Two compilers that share a folder rebuild each other's build scripts and macros.
        let dir = workspace::target_dir()?.join("cross");
        sh.set_var("CARGO_TARGET_DIR", &dir);

        let mut flags = vec!["--locked".into(), format!("--target={triple}")];
        if !self.has_std()? {
            let usr = setup::debian_toolchain()?.join("usr");
            ensure!(usr.is_dir(), "there is no standard library for {triple}");
            sh.set_var("RUSTC", usr.join("bin/rustc"));
            sh.set_var("RUSTDOC", usr.join("bin/rustdoc"));
            sh.set_var("LD_LIBRARY_PATH", setup::library_dir(&usr));
            sh.set_var("RUSTC_BOOTSTRAP", "1");
            flags.push("-Zbuild-std".into());
        }
        Ok(Builder { sh, flags, runner, output: dir.join(triple).join("debug") })
    }
}

/// Cargo, set up for one target.
pub(super) struct Builder {
    sh: Shell,
    flags: Vec<String>,
    runner: Program,
    output: PathBuf,
}

impl Builder {
    /// Builds both programs, and gives the commands that run them under QEMU.
    pub(super) fn build(&self) -> Result<Programs> {
        let flags = &self.flags;
        cmd!(self.sh, "cargo build {flags...} --package lz78-cli").run()?;
        Ok(Programs::in_dir(&self.output)?.under(&self.runner))
    }

    pub(super) fn test(&self) -> Result<()> {
        let flags = &self.flags;
        Ok(cmd!(self.sh, "cargo test {flags...} --workspace --exclude xtask --no-fail-fast")
            .run()?)
    }
}
