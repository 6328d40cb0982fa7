//! The virtual environment with the tools that build and test the Python package.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lz78_model::fixtures;
use xshell::{Cmd, Shell, cmd};

use super::workspace;

/// The package's folder, relative to the top of the checkout.
pub(crate) const PACKAGE_DIR: &str = "crates/lz78-python";

/// A virtual environment under `target/python`, which later runs reuse.
pub(crate) struct Venv {
    /// Starts in [`PACKAGE_DIR`].
    pub(crate) sh: Shell,
    /// The folder of the environment's programs.
    pub(crate) bin: PathBuf,
    /// A folder for caches and other build files.
    pub(crate) work_dir: PathBuf,
}

impl Venv {
    /// Creates the environment for the interpreter `python`, and installs the packages that the
    /// file `requirements` in [`PACKAGE_DIR`] lists.
    pub(crate) fn new(python: &str, requirements: &str) -> Result<Self> {
        let sh = workspace::shell()?;
        sh.change_dir(PACKAGE_DIR);
        let tag = cmd!(sh, "{python} -c 'import sys; print(sys.implementation.cache_tag)'").read();
        let tag = tag.context("no Python; on Debian: apt-get install python3-venv")?;
        let work_dir = workspace::target_dir()?.join("python");
        sh.set_var("PIP_DISABLE_PIP_VERSION_CHECK", "1");
        sh.set_var("PYTHONPYCACHEPREFIX", work_dir.join("bytecode"));
        // Without cached bytecode, each process that a test starts would compile pandas again.
        sh.set_var("PYTHONDONTWRITEBYTECODE", "");
        let bin = work_dir.join(&tag).join("bin");
        if !bin.join("pip").exists() {
            cmd!(sh, "{python} -m venv {work_dir}/{tag}").run()?;
        }
        cmd!(sh, "{bin}/pip install --quiet --no-compile --requirement {requirements}").run()?;
        Ok(Self { sh, bin, work_dir })
    }

    /// The command that runs one of the environment's programs.
    pub(crate) fn program(&self, name: &str) -> Cmd<'_> {
        self.sh.cmd(self.bin.join(name))
    }

    /// Installs `wheel` in this environment. No compiler is in `PATH`, and nothing is downloaded.
    pub(crate) fn install_wheel(&self, wheel: &Path) -> Result<()> {
        let install = self.program("pip").args(["install", "--quiet", "--force-reinstall"]);
        Ok(install.arg("--no-index").arg(wheel).env("PATH", &self.bin).run()?)
    }

    /// Runs the package's tests on the installed wheel, with no compiler in `PATH`. The tests
    /// compare the package with the `encode` and `decode` in `programs_dir`.
    pub(crate) fn run_tests(&self, programs_dir: &Path) -> Result<()> {
        let pytest = self.program("pytest").arg("--quiet").env("PATH", &self.bin);
        Ok(pytest.env("LZ78_BIN_DIR", programs_dir).run()?)
    }

    /// Installs the package from `source` into a new environment outside the checkout, and decodes
    /// a file there. Anything that has to be compiled is compiled without optimisation.
    pub(crate) fn install_elsewhere_and_decode(&self, source: &OsStr) -> Result<()> {
        const CAT: &str =
            "import lz78, sys; sys.stdout.buffer.write(lz78.open(sys.argv[1]).read())";
        let (sh, bin, outside) = (&self.sh, &self.bin, tempfile::tempdir()?);
        let _cwd = sh.push_dir(outside.path());
        let (venv, sample) = (outside.path().join("venv"), fixtures::path("readable/plain.Z"));
        cmd!(sh, "{bin}/python -m venv --without-pip {venv}").run()?;
        cmd!(sh, "{bin}/pip --python {venv} install --quiet --no-cache-dir {source}")
            .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")
            .run()?;
        let decoded = cmd!(sh, "{venv}/bin/python -c {CAT} {sample}").output()?.stdout;
        let original = lz78_model::decode(&fs::read(&sample)?).data;
        ensure!(decoded == original, "{} decodes wrongly", source.display());
        Ok(())
    }
}
