//! The kinds of file in a release, their names, and the folder that holds them.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::platform::{Os, Platform};
use crate::support::python::Venv;
use crate::support::toolchain::Profile;
use crate::support::workspace::VERSION;

#[derive(Clone, Copy)]
pub(super) enum Artifact {
    /// The three programs, with their man pages, completions and licences.
    Archive(Platform),
    /// The contents of the archive as the Python package `lz78-tools`, for pipx.
    ToolsWheel(Platform),
    /// The Python package `lz78`.
    LibraryWheel(Platform),
    /// The source of the Python package `lz78`.
    Sdist,
    /// The tester and the scripts that run it on Gradescope.
    Autograder,
}

impl Artifact {
    /// Everything that is built for `platform`. An artifact comes after those it is made from.
    pub(super) fn all_for(platform: Platform) -> Vec<Self> {
        let mut artifacts = match platform.os() {
            // The programs need Unix.
            Os::Windows => Vec::new(),
            Os::Linux | Os::Macos => vec![Self::Archive(platform), Self::ToolsWheel(platform)],
        };
        artifacts.push(Self::LibraryWheel(platform));
        // Gradescope runs x86-64 Linux. The sdist is the same everywhere, so it is built only once.
        if platform == Platform::LinuxX86_64 {
            artifacts.extend([Self::Autograder, Self::Sdist]);
        }
        artifacts
    }

    pub(super) fn file_name(self) -> String {
        match self {
            Self::Archive(platform) => format!("lz78-{VERSION}-{platform}.tar.gz"),
            Self::ToolsWheel(platform) => {
                format!("lz78_tools-{VERSION}-py3-none-{}.whl", platform.wheel_tag())
            }
            Self::LibraryWheel(platform) => {
                format!("lz78-{VERSION}-cp39-abi3-{}.whl", platform.wheel_tag())
            }
            Self::Sdist => format!("lz78-{VERSION}.tar.gz"),
            Self::Autograder => format!("lz78-{VERSION}-gradescope.zip"),
        }
    }
}

/// What the steps that build and check artifacts share.
pub(super) struct Release {
    /// The folder of the artifacts, as an absolute path.
    pub(super) dir: PathBuf,
    pub(super) profile: Profile,
    /// Has the packaging tools and the test requirements.
    pub(super) venv: Venv,
}

impl Release {
    pub(super) fn path(&self, artifact: Artifact) -> PathBuf {
        self.dir.join(artifact.file_name())
    }

    /// Packs the folder `contents` as a wheel of this release. Its metadata decides the name.
    pub(super) fn pack_wheel(&self, contents: &Path) -> Result<()> {
        let pack = self.venv.program("wheel").arg("pack").arg(contents);
        Ok(pack.arg("--dest-dir").arg(&self.dir).run()?)
    }
}
