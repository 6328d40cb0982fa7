//! `cargo xtask cross-check`: compiles the code for macOS and Windows that no test runs there.

use anyhow::{Context, Result};

use crate::support::toolchain::{CrossCargo, Profile, SetupArgs};

/// Each target, the cargo command for it, and the packages to compile.
const TARGETS: [(&str, &str, &[&str]); 2] = [
    // xtask is included because it builds the release on macOS.
    ("aarch64-apple-darwin", "check", &["lz78-cli", "lz78-check", "xtask"]),
    // The programs need Unix. Unlike `check`, `build` can share the standard library with
    // `cargo xtask release --unoptimised`, and a library needs no linker.
    ("x86_64-pc-windows-gnu", "build", &["lz78-bitio", "lz78-core", "lz78-inspect"]),
];

pub(crate) fn run(setup: &SetupArgs) -> Result<()> {
    for (triple, command, packages) in TARGETS {
        if setup.requested {
            setup.install_std(triple)?;
            continue;
        }
        let cargo = CrossCargo::new(triple, Profile::Cross)
            .context("run `cargo xtask cross-check --setup` first")?;
        let packages = packages.iter().map(|name| format!("--package={name}"));
        cargo.command(command).args(packages).run()?;
    }
    Ok(())
}
