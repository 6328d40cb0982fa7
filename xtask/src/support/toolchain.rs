//! Runs cargo for another target.
//!
//! The target's standard library comes from rustup if possible. Otherwise it is compiled from
//! Debian's source package with `-Zbuild-std`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use super::{debian_rust, workspace};

/// The flags shared by the tasks that cross-compile.
#[derive(clap::Args)]
pub(crate) struct SetupArgs {
    /// Install what the cross builds need, then exit
    ///
    /// Each target's standard library comes from rustup. If rustup cannot provide it,
    /// Debian's rustc-web and rust-web-src are unpacked into lz78/debian-rust under
    /// $XDG_CACHE_HOME or ~/.cache, and the library is compiled from there. That takes
    /// 850 MB, shared by all checkouts. Delete the folder to undo it.
    #[arg(long = "setup", id = "setup", verbatim_doc_comment)]
    pub(crate) requested: bool,
    /// With --setup: skip rustup, and build the standard library from Debian's packages
    #[arg(long, requires = "setup")]
    no_rustup: bool,
}

impl SetupArgs {
    /// Makes a standard library available for the target `triple`.
    pub(crate) fn install_std(&self, triple: &str) -> Result<()> {
        let sh = workspace::shell()?;
        let try_rustup = || !self.no_rustup && cmd!(sh, "rustup target add {triple}").run().is_ok();
        if has_prebuilt_std(&sh, triple)? || try_rustup() {
            println!("{triple}: the standard library comes from rustup");
            return Ok(());
        }
        let dir = debian_rust::cache_dir()?;
        if !dir.is_dir() {
            debian_rust::download(&sh, &dir).context("cannot get Debian's Rust compiler")?;
        }
        println!("{triple}: the standard library is built from {}", dir.display());
        Ok(())
    }
}

/// A cargo profile.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Profile {
    /// For tests. It compiles quickly, and is defined in the top `Cargo.toml`.
    Cross,
    Release,
}

impl Profile {
    fn name(self) -> &'static str {
        match self {
            Self::Cross => "cross",
            Self::Release => "release",
        }
    }
}

/// Cargo, with the environment and flags to build for one target.
pub(crate) struct CrossCargo {
    pub(crate) sh: Shell,
    /// The flags that select the target and the profile. Maturin accepts them too.
    pub(crate) flags: Vec<String>,
    /// The folder in which the built programs appear.
    pub(crate) bin_dir: PathBuf,
}

impl CrossCargo {
    pub(crate) fn new(triple: &str, profile: Profile) -> Result<Self> {
        let sh = workspace::shell()?;
        // Use a separate build folder. If two compilers shared one, each would rebuild the build
        // scripts and macros that the other had just built.
        let target_dir = workspace::target_dir()?.join("cross");
        sh.set_var("CARGO_TARGET_DIR", &target_dir);
        sh.set_var("CARGO_INCREMENTAL", "0");

        let profile = profile.name();
        let mut flags =
            vec!["--locked".into(), format!("--profile={profile}"), format!("--target={triple}")];
        if !has_prebuilt_std(&sh, triple)? {
            let usr = debian_rust::cache_dir()?.join("usr");
            ensure!(usr.is_dir(), "there is no standard library for {triple}");
            sh.set_var("RUSTC", usr.join("bin/rustc"));
            sh.set_var("RUSTDOC", usr.join("bin/rustdoc"));
            sh.set_var("LD_LIBRARY_PATH", debian_rust::library_dir(&usr));
            sh.set_var("RUSTC_BOOTSTRAP", "1");
            // Naming the features turns off backtraces, which would add five crates to the build.
            flags.extend(["-Zbuild-std", "-Zbuild-std-features=panic-unwind"].map(String::from));
        }
        Ok(Self { sh, flags, bin_dir: target_dir.join(triple).join(profile) })
    }

    pub(crate) fn command(&self, subcommand: &str) -> Cmd<'_> {
        cmd!(self.sh, "cargo {subcommand}").args(&self.flags)
    }
}

/// Whether the checkout's default compiler has a standard library installed for `triple`.
fn has_prebuilt_std(sh: &Shell, triple: &str) -> Result<bool> {
    let dir = cmd!(sh, "rustc --print target-libdir --target {triple}").read()?;
    Ok(Path::new(&dir).is_dir())
}
