//! Debian's Rust compiler and standard library source, unpacked into the user's cache folder.
//!
//! Cross builds fall back on these when rustup cannot download a target's standard library. The
//! packages are unpacked rather than installed, because they conflict with rustup.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::tool;

/// The folder that the packages are unpacked into. All of a user's checkouts share it.
pub(super) fn cache_dir() -> Result<PathBuf> {
    let xdg = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|dir| dir.is_absolute());
    let cache = xdg.or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(cache.context("set HOME or XDG_CACHE_HOME")?.join("lz78/debian-rust"))
}

/// The folder of the compiler's shared libraries, given the unpacked `usr` folder.
pub(super) fn library_dir(usr: &Path) -> PathBuf {
    usr.join(format!("lib/{}-linux-gnu", env::consts::ARCH))
}

/// Downloads the packages and unpacks them into `destination`.
pub(super) fn download(sh: &Shell, destination: &Path) -> Result<()> {
    tool::apt_get(sh, &["update"])?;
    // The dependencies have version numbers in their names, so ask apt what it would install.
    let simulate =
        cmd!(sh, "apt-get install --simulate --no-install-recommends rustc-web rust-web-src");
    let plan = simulate.read()?;
    let packages = plan.lines().filter_map(|line| line.strip_prefix("Inst ")?.split(' ').next());

    // Unpack into a temporary folder and rename it last, so that an interrupted run does not leave
    // an incomplete toolchain at `destination`.
    let parent = sh.create_dir(destination.parent().expect("the cache folder has a parent"))?;
    let staging = tempfile::tempdir_in(parent)?;
    let _cwd = sh.push_dir(staging.path());
    cmd!(sh, "apt-get download {packages...}").run()?;
    for archive in sh.read_dir(".")? {
        cmd!(sh, "dpkg --extract {archive} root").quiet().run()?;
    }
    let usr = staging.path().join("root/usr");
    cmd!(sh, "{usr}/bin/rustc --version").env("LD_LIBRARY_PATH", library_dir(&usr)).run()?;
    Ok(fs::rename(staging.path().join("root"), destination)?)
}
