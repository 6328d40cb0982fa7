//! `cargo xtask cross-check`: does the code compile for systems on which no test runs?

use anyhow::{Context, Result};

use crate::toolchain::{Cargo, Setup};

/// Each target, and the packages that are meant for it. The programs need a Unix.
const TARGETS: [(&str, &[&str]); 2] = [
    ("aarch64-apple-darwin", &["lz78-cli", "lz78-check"]),
    ("x86_64-pc-windows-msvc", &["lz78-bitio", "lz78-core", "lz78-inspect"]),
];

pub(crate) fn run(setup: &Setup) -> Result<()> {
    for (triple, packages) in TARGETS {
        if setup.wanted {
            setup.install_std(triple)?;
            continue;
        }
        let cargo = Cargo::new(triple).context("run `cargo xtask cross-check --setup` first")?;
        let packages = packages.iter().map(|name| format!("--package={name}"));
        cargo.command("check").args(packages).run()?;
    }
    Ok(())
}
