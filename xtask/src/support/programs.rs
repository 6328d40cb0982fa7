//! Finds or builds `encode` and `decode` for the tasks that run them.

use std::path::{self, Path, PathBuf};

use anyhow::{Result, ensure};
pub(crate) use lz78_check::internal::{Program, is_executable};
use xshell::cmd;

use super::workspace;

/// The command lines of an encoder and its matching decoder.
#[derive(Clone, Debug)]
pub(crate) struct ProgramPair {
    pub(crate) encode: Program,
    pub(crate) decode: Program,
}

impl ProgramPair {
    /// The executables named `encode` and `decode` in `dir`.
    pub(crate) fn in_dir(dir: &Path) -> Result<Self> {
        let find = |name| {
            let path = path::absolute(dir)?.join(name);
            ensure!(is_executable(&path), "{} is missing or not executable", path.display());
            Ok(Program::new(path))
        };
        Ok(Self { encode: find("encode")?, decode: find("decode")? })
    }

    /// Prefixes both command lines with `emulator`.
    pub(crate) fn with_emulator(&self, emulator: &Program) -> Self {
        Self { encode: self.encode.under(emulator), decode: self.decode.under(emulator) }
    }

    /// Appends space-separated flags to each command line.
    pub(crate) fn with_flags(&self, encode_flags: &str, decode_flags: &str) -> Self {
        Self { encode: self.encode.flags(encode_flags), decode: self.decode.flags(decode_flags) }
    }

    /// Appends `-T threads` to both command lines.
    pub(crate) fn with_threads(&self, threads: usize) -> Self {
        let flag = format!("-T {threads}");
        self.with_flags(&flag, &flag)
    }
}

/// Where a task gets this project's programs: from `--bin-dir`, or else by building them.
#[derive(clap::Args)]
pub(crate) struct OurPrograms {
    /// Use the encode and decode in DIR instead of building them
    #[arg(long, value_name = "DIR")]
    bin_dir: Option<PathBuf>,
}

impl OurPrograms {
    pub(crate) fn release(&self) -> Result<ProgramPair> {
        ProgramPair::in_dir(&self.find_or_build("release", "release")?)
    }

    pub(crate) fn debug(&self) -> Result<ProgramPair> {
        ProgramPair::in_dir(&self.debug_dir()?)
    }

    pub(crate) fn debug_dir(&self) -> Result<PathBuf> {
        self.find_or_build("dev", "debug")
    }

    /// The programs in `--bin-dir`, if that flag was given. Builds nothing.
    pub(crate) fn prebuilt(&self) -> Result<Option<ProgramPair>> {
        self.bin_dir.as_deref().map(ProgramPair::in_dir).transpose()
    }

    /// Returns the folder that holds the programs.
    fn find_or_build(&self, profile: &str, profile_dir: &str) -> Result<PathBuf> {
        if let Some(dir) = &self.bin_dir {
            return Ok(path::absolute(dir)?);
        }
        let sh = workspace::shell()?;
        cmd!(sh, "cargo build --profile {profile} --locked --package lz78-cli").run()?;
        Ok(workspace::target_dir()?.join(profile_dir))
    }
}
