//! Unpacks the archive of the programs, from which other artifacts are made and checked.

use anyhow::Result;
use tempfile::TempDir;
use xshell::cmd;

use super::artifact::{Artifact, Release};
use super::platform::Platform;

/// The programs in the archive's `bin` folder.
pub(super) const PROGRAMS: [&str; 3] = ["encode", "decode", "lz78-check"];

/// Returns a temporary folder that holds the archive's `bin` and `share`. It is unpacked with the
/// command that the README gives.
pub(super) fn unpack_archive(release: &Release, platform: Platform) -> Result<TempDir> {
    let (archive, temp_dir) = (release.path(Artifact::Archive(platform)), tempfile::tempdir()?);
    let prefix = temp_dir.path();
    cmd!(release.venv.sh, "tar -xzf {archive} --strip-components=1 -C {prefix}").run()?;
    Ok(temp_dir)
}
