//! Builds the Python package `lz78` with maturin.

use anyhow::Result;

use super::licences::{self, CLibrary};
use crate::release::artifact::{Artifact, Release};
use crate::release::platform::{Os, Platform};
use crate::support::python::PACKAGE_DIR;
use crate::support::workspace::VERSION;

pub(super) fn build_wheel(release: &Release, platform: Platform) -> Result<()> {
    let (cargo, bin) = (platform.cargo_for_library(release.profile)?, &release.venv.bin);
    cargo.sh.change_dir(PACKAGE_DIR);
    let mut maturin = cargo.sh.cmd(bin.join("maturin")).arg("build").args(&cargo.flags);
    if platform.os() == Os::Linux {
        // Zig's linker can target an older glibc than this machine's. Version 2.17, which is
        // manylinux2014, is the oldest that Rust supports.
        maturin = maturin.args(["--zig", "--compatibility=manylinux2014"]);
        maturin = maturin.env("CARGO_ZIGBUILD_PYTHON_PATH", bin.join("python"));
    }
    maturin.arg("--out").arg(&release.dir).run()?;
    add_licences(release, platform)
}

/// Packs the wheel again with the licences of the linked code, which maturin does not collect.
fn add_licences(release: &Release, platform: Platform) -> Result<()> {
    let (venv, temp_dir) = (&release.venv, tempfile::tempdir()?);
    let unpack = venv.program("wheel").args(["unpack", "--dest"]).arg(temp_dir.path());
    unpack.arg(release.path(Artifact::LibraryWheel(platform))).run()?;

    let contents = temp_dir.path().join(format!("lz78-{VERSION}"));
    let licence_dir = contents.join(format!("lz78-{VERSION}.dist-info/licenses"));
    let c_library = if platform.os() == Os::Windows { CLibrary::Mingw } else { CLibrary::None };
    licences::write_all(&licence_dir, platform, &["--package=lz78-python"], c_library)?;
    release.pack_wheel(&contents)
}

pub(super) fn build_sdist(release: &Release) -> Result<()> {
    Ok(release.venv.program("maturin").args(["sdist", "--out"]).arg(&release.dir).run()?)
}
