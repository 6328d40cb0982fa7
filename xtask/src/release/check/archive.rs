//! Checks the archive of the programs. On Linux they run with the unpacked archive as their root
//! folder, in which there are no libraries, no `/dev` and no `/proc`.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lz78_model::{data, fixtures};

use super::sample;
use crate::release::artifact::{Artifact, Release};
use crate::release::platform::{BUBBLEWRAP, Os, Platform, QEMU_AARCH64};
use crate::release::unpack::{PROGRAMS, unpack_archive};
use crate::support::programs::{Program, ProgramPair};

pub(super) fn check(release: &Release, platform: Platform) -> Result<String> {
    let (sh, temp_dir) = (&release.venv.sh, unpack_archive(release, platform)?);
    let root = temp_dir.path();
    check_documents(root, platform)?;
    let listing =
        sh.cmd("tar").arg("-tvzf").arg(release.path(Artifact::Archive(platform))).read()?;
    ensure!(
        listing.lines().all(|entry| entry.starts_with("-rw")),
        "it must hold only files, so that unpacking it leaves existing folders alone:\n{listing}"
    );

    let work_dir = sh.create_dir(root.join("tmp"))?;
    let [encode, decode, tester] = command_lines(root, platform)?;
    let programs = ProgramPair { encode, decode };
    let golden = fixtures::golden();
    for row in &golden {
        let programs = programs.with_flags(&row.flags.join(" "), "");
        let encoded = round_trip(&programs, &work_dir, &row.original)?;
        ensure!(fixtures::sha256(&encoded) == row.sha256, "wrong encoding of {}", row.name);
    }
    // Threads are what most often breaks in a static glibc. The input is large enough to be split.
    let large = data::mixed(1, 20 << 20);
    for format in ["lz78", "huffman", "hc", "z"] {
        let programs = programs.with_threads(2).with_flags(&format!("--format {format}"), "");
        round_trip(&programs, &work_dir, &large)?;
    }
    sample::check_verdicts(sh, &work_dir, &tester.arg("."))?;

    let place = match platform.os() {
        Os::Linux if platform.is_native() => "in an empty root",
        Os::Linux => "in an empty root under QEMU",
        _ => "on this machine",
    };
    Ok(format!("{} golden files, threads and the tester, {place}", golden.len()))
}

fn check_documents(root: &Path, platform: Platform) -> Result<()> {
    let expect = |path: &str, text: &str| {
        let contents =
            fs::read_to_string(root.join("share").join(path)).context(path.to_owned())?;
        ensure!(contents.contains(text), "share/{path} does not mention {text}");
        Ok(())
    };
    for name in PROGRAMS {
        expect(&format!("man/man1/{name}.1"), "OPTIONS")?;
        expect(&format!("bash-completion/completions/{name}.bash"), "--help")?;
        expect(&format!("zsh/site-functions/_{name}"), "--help")?;
        expect(&format!("fish/vendor_completions.d/{name}.fish"), "help")?;
    }
    expect("doc/lz78/LICENSE-APACHE", "Apache License")?;
    expect("doc/lz78/LICENSE-MIT", "Permission is hereby granted")?;
    expect("doc/lz78/THIRD-PARTY-LICENSES", "memmap2 v")?;
    if platform.os() == Os::Linux {
        expect("doc/lz78/THIRD-PARTY-LICENSES", "GNU LESSER GENERAL PUBLIC LICENSE")?;
    }
    Ok(())
}

/// Returns the command line of each of [`PROGRAMS`]. It must be started in `root/tmp`.
fn command_lines(root: &Path, platform: Platform) -> Result<[Program; 3]> {
    if platform.os() != Os::Linux {
        return Ok(PROGRAMS.map(|name| Program::new(root.join("bin").join(name))));
    }
    let mut launcher =
        Program::new(BUBBLEWRAP.name).arg("--bind").arg(root).flags("/ --chdir /tmp --clearenv");
    if !platform.is_native() {
        fs::copy(QEMU_AARCH64.path().context("QEMU is missing")?, root.join("qemu"))?;
        launcher = launcher.arg("/qemu");
    }
    Ok(PROGRAMS.map(|name| launcher.arg(format!("/bin/{name}"))))
}

/// Encodes and decodes `original` through files in `dir`, and returns the encoded bytes.
fn round_trip(programs: &ProgramPair, dir: &Path, original: &[u8]) -> Result<Vec<u8>> {
    fs::write(dir.join("original"), original)?;
    // The mode is stored in the header, and this is the one in the golden files.
    fs::set_permissions(dir.join("original"), Permissions::from_mode(0o644))?;
    let programs = programs.with_flags("-i original -o encoded", "-i encoded -o decoded");
    for program in [&programs.encode, &programs.decode] {
        ensure!(program.command().current_dir(dir).status()?.success(), "{program} failed");
    }
    ensure!(fs::read(dir.join("decoded"))? == original, "{} changed the data", programs.encode);
    Ok(fs::read(dir.join("encoded"))?)
}
