//! Cargo for another target, with the standard library from rustup or else from Debian's source.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

use crate::{tool, workspace};

/// The flags of a task that builds for other targets.
#[derive(clap::Args)]
pub(crate) struct Setup {
    /// Install what the cross builds need, then stop
    #[arg(long = "setup", id = "setup")]
    pub(crate) wanted: bool,
    /// With --setup: do not ask rustup for the standard library; build it from Debian's packages
    #[arg(long, requires = "setup")]
    no_rustup: bool,
}

impl Setup {
    pub(crate) fn install_std(&self, triple: &str) -> Result<()> {
        let sh = workspace::shell()?;
        let rustup = || !self.no_rustup && cmd!(sh, "rustup target add {triple}").run().is_ok();
        if has_std(&sh, triple)? || rustup() {
            println!("{triple}: the standard library comes from rustup");
            return Ok(());
        }
        let toolchain = debian_toolchain()?;
        if !toolchain.is_dir() {
            unpack(&sh, &toolchain).context("cannot get Debian's Rust compiler")?;
        }
        println!("{triple}: the standard library is built from {}", toolchain.display());
        Ok(())
    }
}

/// Cargo, set up for one target.
pub(crate) struct Cargo {
    pub(crate) sh: Shell,
    flags: Vec<String>,
    /// Where it leaves the programs.
    pub(crate) output: PathBuf,
}

impl Cargo {
    pub(crate) fn new(triple: &str) -> Result<Self> {
        let sh = workspace::shell()?;
        // Two compilers that share a folder rebuild each other's build scripts and macros.
        let dir = workspace::target_dir()?.join("cross");
        sh.set_var("CARGO_TARGET_DIR", &dir);
        sh.set_var("CARGO_INCREMENTAL", "0");

        let mut flags =
            vec!["--locked".into(), "--profile=cross".into(), format!("--target={triple}")];
        if !has_std(&sh, triple)? {
            let usr = debian_toolchain()?.join("usr");
            ensure!(usr.is_dir(), "there is no standard library for {triple}");
            sh.set_var("RUSTC", usr.join("bin/rustc"));
            sh.set_var("RUSTDOC", usr.join("bin/rustdoc"));
            sh.set_var("LD_LIBRARY_PATH", library_dir(&usr));
            sh.set_var("RUSTC_BOOTSTRAP", "1");
            // Without the default's backtraces, which take five more crates.
            flags.extend(["-Zbuild-std", "-Zbuild-std-features=panic-unwind"].map(String::from));
        }
        Ok(Self { sh, flags, output: dir.join(triple).join("cross") })
    }

    pub(crate) fn command(&self, subcommand: &str) -> Cmd<'_> {
        cmd!(self.sh, "cargo {subcommand}").args(&self.flags)
    }
}

/// Whether the checkout's own compiler has a standard library for this target.
fn has_std(sh: &Shell, triple: &str) -> Result<bool> {
    let dir = cmd!(sh, "rustc --print target-libdir --target {triple}").read()?;
    Ok(Path::new(&dir).is_dir())
}

/// Where Debian's compiler and library source are kept, for all checkouts of this user.
fn debian_toolchain() -> Result<PathBuf> {
    let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|dir| dir.is_absolute());
    let cache = chosen.or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(cache.context("set HOME or XDG_CACHE_HOME")?.join("lz78/debian-rust"))
}

/// The folder of the shared libraries under an unpacked `usr`.
fn library_dir(usr: &Path) -> PathBuf {
    usr.join(format!("lib/{}-linux-gnu", env::consts::ARCH))
}

/// The packages are unpacked and not installed, because they conflict with rustup.
fn unpack(sh: &Shell, toolchain: &Path) -> Result<()> {
    tool::apt_get(sh, &["update"])?;
    // The names of the dependencies change with the version, so apt is asked for them.
    let plan =
        cmd!(sh, "apt-get install --simulate --no-install-recommends rustc-web rust-web-src");
    let plan = plan.read()?;
    let packages = plan.lines().filter_map(|line| line.strip_prefix("Inst ")?.split(' ').next());

    // The folder gets its name last, so that an interrupted run leaves no half of a toolchain.
    let cache = sh.create_dir(toolchain.parent().expect("it is inside the cache"))?;
    let staging = tempfile::tempdir_in(cache)?;
    let _inside = sh.push_dir(staging.path());
    cmd!(sh, "apt-get download {packages...}").run()?;
    for archive in sh.read_dir(".")? {
        cmd!(sh, "dpkg --extract {archive} root").quiet().run()?;
    }
    let usr = staging.path().join("root/usr");
    cmd!(sh, "{usr}/bin/rustc --version").env("LD_LIBRARY_PATH", library_dir(&usr)).run()?;
    Ok(fs::rename(staging.path().join("root"), toolchain)?)
}
