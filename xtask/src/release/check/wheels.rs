//! Checks the two kinds of wheel: that they work where their names claim, and that they install and
//! run with no Rust in `PATH`.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::Value;

use super::sample;
use crate::release::artifact::{Artifact, Release};
use crate::release::platform::{Os, Platform};
use crate::release::unpack::unpack_archive;
use crate::support::programs::{Program, ProgramPair};
use crate::support::wine;

pub(super) fn check_library(release: &Release, platform: Platform) -> Result<String> {
    let (venv, wheel) = (&release.venv, release.path(Artifact::LibraryWheel(platform)));
    venv.program("abi3audit").args(["--strict", "--summary"]).arg(&wheel).run()?;
    let listing = venv.program("python").args(["-m", "zipfile", "--list"]).arg(&wheel).read()?;
    ensure!(listing.contains("/licenses/THIRD-PARTY-LICENSES"), "a licence file is missing");
    let mut passed = vec!["abi3audit"];
    if platform.os() == Os::Linux {
        audit_manylinux(release, platform, &wheel)?;
        passed.push("auditwheel");
    }
    if platform.is_native() {
        venv.install_elsewhere_and_decode(wheel.as_os_str())?;
        venv.install_wheel(&wheel)?;
        venv.run_tests(&unpack_archive(release, platform)?.path().join("bin"))?;
        passed.push("the tests, with no Rust in PATH");
    } else if platform.os() == Os::Windows {
        wine::test_wheel(&wheel, &venv.bin.join("python"))?;
        passed.push("the tests under Wine");
    }
    Ok(passed.join("; "))
}

pub(super) fn check_tools(release: &Release, platform: Platform) -> Result<String> {
    let wheel = release.path(Artifact::ToolsWheel(platform));
    let mut passed = Vec::new();
    if platform.os() == Os::Linux {
        audit_manylinux(release, platform, &wheel)?;
        passed.push("auditwheel");
    }
    if platform.is_native() {
        install_with_pipx_and_use(release, &wheel)?;
        passed.push("pipx install, and the tester on sample programs");
    }
    Ok(passed.join("; "))
}

/// Checks that `wheel` is for the right processor, and needs nothing newer than glibc 2.17.
fn audit_manylinux(release: &Release, platform: Platform, wheel: &Path) -> Result<()> {
    let report = release.venv.program("auditwheel").args(["show", "--json"]).arg(wheel).read()?;
    let tag = &serde_json::from_str::<Value>(&report)?["overall_tag"];
    // These are auditwheel's policies up to manylinux2014.
    let accepted = [5, 12, 17].map(|minor| format!("manylinux_2_{minor}_{}", platform.arch()));
    ensure!(accepted.iter().any(|policy| tag == policy), "auditwheel says:\n{report}");
    Ok(())
}

fn install_with_pipx_and_use(release: &Release, wheel: &Path) -> Result<()> {
    let (venv, temp_dir) = (&release.venv, tempfile::tempdir()?);
    let [home, bin, man, sample_dir] =
        ["home", "bin", "man", "sample"].map(|name| temp_dir.path().join(name));
    let pipx = venv.program("pipx").arg("install").arg(wheel).env("PATH", &venv.bin);
    pipx.envs([("PIPX_HOME", &home), ("PIPX_BIN_DIR", &bin), ("PIPX_MAN_DIR", &man)]).run()?;

    ensure!(man.join("man1/lz78-check.1").is_file(), "pipx installed no man page");
    ProgramPair::in_dir(&bin)?;
    let tester = bin.join("lz78-check");
    venv.sh.cmd(&tester).arg(&bin).arg("--keep").arg(temp_dir.path()).run()?;
    sample::check_verdicts(&venv.sh, &sample_dir, &Program::new(tester).arg("."))
}
