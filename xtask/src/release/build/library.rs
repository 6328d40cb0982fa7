//! Builds the Python package `lz78` with maturin.

use anyhow::Result;

use crate::release::artifact::Release;
use crate::release::platform::{Os, Platform};
use crate::support::python::PACKAGE_DIR;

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
    Ok(maturin.arg("--out").arg(&release.dir).run()?)
}

pub(super) fn build_sdist(release: &Release) -> Result<()> {
    Ok(release.venv.program("maturin").args(["sdist", "--out"]).arg(&release.dir).run()?)
}
