//! Builds the archive of the programs. Its one folder is laid out like `/usr/local`:
//!
//! ```text
//! bin/              encode, decode and lz78-check
//! share/            man pages and shell completions
//! share/doc/lz78/   the manual and the licences
//! ```

use std::path::Path;

use anyhow::Result;
use walkdir::WalkDir;
use xshell::{Shell, cmd};

use super::licences::{self, CLibrary};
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
    let c_library = platform.static_libc_package().map_or(CLibrary::None, CLibrary::Glibc);
    licences::write_all(&doc, platform, &PACKAGES, c_library)?;

    let archive = Artifact::Archive(platform);
    let tar = tar_of_files(prefix.path(), archive.file_name().trim_end_matches(".tar.gz"))?;
    let compressed = cmd!(sh, "gzip -9 --no-name").stdin(tar).output()?.stdout;
    Ok(sh.write_file(release.path(archive), compressed)?)
}

/// Returns a tar archive of the files under `dir`, with `top_folder` in front of their names.
///
/// Folders get no entries. If they did, unpacking into `/usr/local` would reset the owner and mode
/// of `bin` and `share`, and would replace any symbolic link to a folder.
fn tar_of_files(dir: &Path, top_folder: &str) -> Result<Vec<u8>> {
    let mut tar = tar::Builder::new(Vec::new());
    // Leaves out the builder's account, umask and times.
    tar.mode(tar::HeaderMode::Deterministic);
    for entry in WalkDir::new(dir).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() {
            tar.append_path_with_name(&path, Path::new(top_folder).join(path.strip_prefix(dir)?))?;
        }
    }
    Ok(tar.into_inner()?)
}

/// Copies the README and `docs/` into `destination`.
fn copy_manual(sh: &Shell, destination: &Path) -> Result<()> {
    sh.copy_file(workspace::root().join("README.md"), destination)?;
    let docs = sh.create_dir(destination.join("docs"))?;
    for page in sh.read_dir(workspace::root().join("docs"))? {
        sh.copy_file(page, &docs)?;
    }
    Ok(())
}
