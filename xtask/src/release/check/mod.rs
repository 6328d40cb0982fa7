//! Checks each kind of artifact, by installing and using it as its users would.

mod archive;
mod autograder;
mod sample;
mod wheels;

use anyhow::Result;

use super::artifact::{Artifact, Release};

/// Checks `artifact`, and returns a few words on what it passed.
pub(super) fn run(release: &Release, artifact: Artifact) -> Result<String> {
    match artifact {
        Artifact::Archive(platform) => archive::check(release, platform),
        Artifact::ToolsWheel(platform) => wheels::check_tools(release, platform),
        Artifact::LibraryWheel(platform) => wheels::check_library(release, platform),
        Artifact::Autograder => autograder::check(release),
        Artifact::Sdist => {
            release.venv.install_elsewhere_and_decode(release.path(artifact).as_os_str())?;
            Ok("pip compiles it, and it decodes a file".into())
        }
    }
}
