//! Builds the archive of the programs. Its one folder is laid out like `/usr/local`:
//!
//! ```text
//! bin/              encode, decode and lz78-check
//! share/            man pages and shell completions
//! share/doc/lz78/   the manual and the licences
//! ```

use std::path::Path;

use anyhow::Result;
use xshell::{Shell, cmd};

use super::licences;
use crate::release::artifact::{Artifact, Release};
use crate::release::platform::Platform;
use crate::release::unpack::PROGRAMS;
use crate::support::{man_pages, workspace};

const PACKAGES: [&str; 2] = ["--package=lz78-cli", "--package=lz78-check"];

pub(super) fn build(release: &Release, platform: Platform) -> Result<()> {
    let cargo = platform.cargo_for_programs(release.profile)?;
    cargo.command("build").args(PACKAGES).run()?;

    let (sh, prefix) = (&cargo.sh, tempfile::tempdir()?);
    let bin = sh.create_dir(prefix.path().join("bin"))?;
    for program in PROGRAMS {
        sh.copy_file(cargo.bin_dir.join(program), &bin)?;
    }
    man_pages::write_with_completions(&prefix.path().join("share"))?;
    let doc = sh.create_dir(prefix.path().join("share/doc/lz78"))?;
    copy_manual(sh, &doc)?;
    sh.write_file(doc.join("THIRD-PARTY-LICENSES"), licences::collect(platform, &PACKAGES)?)?;

    let archive = Artifact::Archive(platform);
    let mut tar = tar::Builder::new(Vec::new());
    // Leaves out the builder's account, umask and times.
    tar.mode(tar::HeaderMode::Deterministic);
    tar.append_dir_all(archive.file_name().trim_end_matches(".tar.gz"), prefix.path())?;
    let compressed = cmd!(sh, "gzip -9 --no-name").stdin(tar.into_inner()?).output()?.stdout;
    Ok(sh.write_file(release.path(archive), compressed)?)
}

/// Copies the README, the licences and `docs/` into `destination`.
fn copy_manual(sh: &Shell, destination: &Path) -> Result<()> {
    for name in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
        sh.copy_file(workspace::root().join(name), destination)?;
    }
    let docs = sh.create_dir(destination.join("docs"))?;
    for page in sh.read_dir(workspace::root().join("docs"))? {
        sh.copy_file(page, &docs)?;
    }
    Ok(())
}
