//! Installing what the cross builds need.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::target::Target;
use crate::tool::{self, Tool};
use crate::workspace;

pub(super) fn run(tools: &[Tool], targets: &[Target], try_rustup: bool) -> Result<()> {
    let sh = workspace::shell()?;
    let packages = tool::absent(tools);
    if !packages.is_empty() {
        apt_get(&sh, &["update"])?;
        apt_get(&sh, &[&["install", "--yes", "--no-install-recommends"], &packages[..]].concat())?;
    }
    for target in targets {
        let triple = target.triple();
        let rustup = || try_rustup && cmd!(sh, "rustup target add {triple}").run().is_ok();
        if target.has_std()? || rustup() {
            println!("{triple}: the standard library comes from rustup");
            continue;
        }
        let toolchain = debian_toolchain()?;
        if !toolchain.is_dir() {
            unpack_toolchain(&sh, &toolchain).context("cannot get Debian's Rust compiler")?;
        }
        println!("{triple}: the standard library is built from {}", toolchain.display());
    }
    Ok(())
}

/// Where Debian's compiler and library source are kept, for all checkouts of this user.
pub(super) fn debian_toolchain() -> Result<PathBuf> {
    let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|dir| dir.is_absolute());
    let cache = chosen.or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(cache.context("set HOME or XDG_CACHE_HOME")?.join("lz78/debian-rust"))
}

/// The folder of the shared libraries under an unpacked `usr`.
pub(super) fn library_dir(usr: &Path) -> PathBuf {
    usr.join(format!("lib/{}-linux-gnu", env::consts::ARCH))
}

/// The packages are unpacked and not installed, because they conflict with rustup.
fn unpack_toolchain(sh: &Shell, toolchain: &Path) -> Result<()> {
    apt_get(sh, &["update"])?;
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

fn apt_get(sh: &Shell, args: &[&str]) -> Result<()> {
    let unattended = "DEBIAN_FRONTEND=noninteractive";
    let launcher = if nix::unistd::geteuid().is_root() { "env" } else { "sudo" };
    Ok(cmd!(sh, "{launcher} {unattended} apt-get -q {args...}").run()?)
}
