//! Builds the zip file that an instructor uploads to Gradescope.

use anyhow::Result;

use super::licences;
use crate::release::artifact::{Artifact, Release};
use crate::release::platform::Platform;
use crate::release::unpack::unpack_archive;
use crate::support::workspace;

pub(super) fn build(release: &Release) -> Result<()> {
    let prefix = unpack_archive(release, Platform::LinuxX86_64)?;
    let scripts = workspace::root().join("crates/lz78-check/gradescope");
    let licence_files = licences::FILES.map(|name| prefix.path().join("share/doc/lz78").join(name));
    // Python's zipfile stores each of these under its last name, with no folder.
    let files = [
        scripts.join("setup.sh"),
        scripts.join("run_autograder"),
        prefix.path().join("bin/lz78-check"),
    ];
    let zip = release.venv.program("python").args(["-m", "zipfile", "--create"]);
    Ok(zip.arg(release.path(Artifact::Autograder)).args(files).args(licence_files).run()?)
}
