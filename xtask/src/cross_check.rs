//! `cargo xtask cross-check`: type-checks the code for macOS and Windows, where no tests run.

use anyhow::{Context, Result};

use crate::support::toolchain::{CrossCargo, Profile, SetupArgs};

/// Each target and the packages that support it. The programs need Unix, so Windows has only the
/// libraries.
const TARGETS: [(&str, &[&str]); 2] = [
    ("aarch64-apple-darwin", &["lz78-cli", "lz78-check"]),
    ("x86_64-pc-windows-msvc", &["lz78-bitio", "lz78-core", "lz78-inspect"]),
];

pub(crate) fn run(setup: &SetupArgs) -> Result<()> {
    for (triple, packages) in TARGETS {
        if setup.requested {
            setup.install_std(triple)?;
            continue;
        }
        let cargo = CrossCargo::new(triple, Profile::Cross)
            .context("run `cargo xtask cross-check --setup` first")?;
        let packages = packages.iter().map(|name| format!("--package={name}"));
        cargo.command("check").args(packages).run()?;
    }
    Ok(())
}
