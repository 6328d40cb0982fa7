//! The file `SHA256SUMS`, in the format that `sha256sum --check` reads.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use lz78_model::fixtures::sha256;

use super::artifact::{Artifact, Release};

pub(super) fn write(release: &Release, artifacts: &[Artifact]) -> Result<()> {
    let lines = artifacts.iter().map(|&artifact| Ok(line_for(release, artifact)? + "\n"));
    Ok(release.venv.sh.write_file(path(release), lines.collect::<Result<String>>()?)?)
}

/// Fails unless each of `artifacts` is listed, with the sum that it has now.
pub(super) fn verify(release: &Release, artifacts: &[Artifact]) -> Result<()> {
    let listed = release.venv.sh.read_file(path(release))?;
    for &artifact in artifacts {
        let (actual, name) = (line_for(release, artifact)?, artifact.file_name());
        ensure!(listed.lines().any(|line| line == actual), "{name} does not match SHA256SUMS");
    }
    Ok(())
}

pub(super) fn remove(release: &Release) -> Result<()> {
    Ok(release.venv.sh.remove_path(path(release))?)
}

fn path(release: &Release) -> PathBuf {
    release.dir.join("SHA256SUMS")
}

fn line_for(release: &Release, artifact: Artifact) -> Result<String> {
    let bytes = release.venv.sh.read_binary_file(release.path(artifact))?;
    Ok(format!("{}  {}", sha256(&bytes), artifact.file_name()))
}
