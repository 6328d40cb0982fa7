//! Builds each kind of artifact.

mod archive;
mod autograder;
mod library;
mod licences;
mod tools_wheel;

use anyhow::{Result, ensure};

use super::artifact::{Artifact, Release};

pub(super) fn run(release: &Release, artifact: Artifact) -> Result<()> {
    let path = release.path(artifact);
    // The packaging tools choose the names of their files. If they ever choose another name, a file
    // from an earlier run must not be checked in its place.
    release.venv.sh.remove_path(&path)?;
    match artifact {
        Artifact::Archive(platform) => archive::build(release, platform)?,
        Artifact::ToolsWheel(platform) => tools_wheel::build(release, platform)?,
        Artifact::LibraryWheel(platform) => library::build_wheel(release, platform)?,
        Artifact::Sdist => library::build_sdist(release)?,
        Artifact::Autograder => autograder::build(release)?,
    }
    ensure!(path.is_file(), "the file was written under another name");
    Ok(())
}
