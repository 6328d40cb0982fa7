//! Collects the licences of other people's code that is linked into the programs or the Python module.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::release::platform::Platform;
use crate::support::workspace;

const THIRD_PARTY_FILE: &str = "THIRD-PARTY-LICENSES";
/// The licence files that go with compiled code. The first two are at the top of the checkout.
pub(super) const FILES: [&str; 3] = ["LICENSE-APACHE", "LICENSE-MIT", THIRD_PARTY_FILE];

const INTRODUCTION: &str = "\
This software contains the code that is listed in this file, under the licences that follow.
It also contains Rust's standard library, under the licence in LICENSE-APACHE.
";
const RELINKING: &str =
    "\nTo link the programs with another version of glibc, build them from source.\n\n";

/// The code of a C library that is linked in.
pub(super) enum CLibrary {
    /// The system's own is loaded at run time.
    None,
    /// From the Debian package of this name.
    Glibc(&'static str),
    /// The start-up code of a Windows DLL.
    Mingw,
}

/// Writes each of [`FILES`] into `dir`. `packages` are cargo's flags that select what was built.
pub(super) fn write_all(
    dir: &Path,
    platform: Platform,
    packages: &[&str],
    c_library: CLibrary,
) -> Result<()> {
    let sh = workspace::shell()?;
    let mut sections = crate_sections(&sh, platform, packages)?;
    match c_library {
        CLibrary::None => {}
        CLibrary::Glibc(package) => {
            sections.push(debian_section(&sh, "The GNU C Library", package)?);
            sections.push(RELINKING.into());
            sections.push(sh.read_file("/usr/share/common-licenses/LGPL-2.1")?);
        }
        CLibrary::Mingw => {
            sections.push(debian_section(&sh, "The MinGW-w64 runtime", "mingw-w64-common")?);
        }
    }
    sh.write_file(dir.join(THIRD_PARTY_FILE), INTRODUCTION.to_owned() + &sections.concat())?;
    for name in &FILES[..2] {
        sh.copy_file(name, dir)?;
    }
    Ok(())
}

/// Returns a section for each licence of the linked crates.
fn crate_sections(sh: &Shell, platform: Platform, packages: &[&str]) -> Result<Vec<String>> {
    // Many crates have the same text, which is printed once.
    let mut crates_by_text: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (name, dir) in linked_crates(sh, platform, packages)? {
        let mut files = sh.read_dir(&dir)?;
        files.retain(|path| is_licence(path));
        ensure!(!files.is_empty(), "{name} has no licence file");
        for file in files {
            let text = sh.read_file(file)?.trim().to_owned();
            crates_by_text.entry(text).or_default().push(name.clone());
        }
    }
    let mut sections: Vec<_> =
        crates_by_text.iter().map(|(text, crates)| section(&crates.join("\n"), text)).collect();
    sections.sort();
    Ok(sections)
}

fn section(heading: &str, text: &str) -> String {
    let rule = "=".repeat(80);
    format!("\n{rule}\n{heading}\n{rule}\n\n{text}\n")
}

fn is_licence(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    ["LICENSE", "COPYING", "COPYRIGHT", "NOTICE"].iter().any(|prefix| name.starts_with(prefix))
}

/// Returns the name and version, and the source folder, of each linked crate that is not ours.
fn linked_crates(
    sh: &Shell,
    platform: Platform,
    packages: &[&str],
) -> Result<BTreeMap<String, PathBuf>> {
    // `cargo tree` knows which crates are linked, and `cargo metadata` knows where they are.
    let triple = platform.triple();
    let tree = cmd!(sh, "cargo tree --locked {packages...} --target {triple} --no-dedupe")
        .args(["--edges=normal,no-proc-macro", "--prefix=none"])
        .read()?;
    let linked: BTreeSet<_> = tree.lines().collect();
    let metadata =
        cmd!(sh, "cargo metadata --locked --format-version 1 --filter-platform {triple}").read()?;
    let metadata: Value = serde_json::from_str(&metadata)?;

    let mut crates = BTreeMap::new();
    for package in metadata["packages"].as_array().context("cargo listed no packages")? {
        let field = |key| package[key].as_str().with_context(|| format!("cargo gave no {key}"));
        let name = format!("{} v{}", field("name")?, field("version")?);
        // The tree shows our own crates with their paths, so they do not match.
        if linked.contains(name.as_str()) {
            crates.insert(name, Path::new(field("manifest_path")?).with_file_name(""));
        }
    }
    Ok(crates)
}

/// The copyright notice of `library`, which comes from the Debian package named `package`.
fn debian_section(sh: &Shell, library: &str, package: &str) -> Result<String> {
    let format = "--showformat=${Version}";
    let version = cmd!(sh, "dpkg-query --show {format} {package}").read()?;
    let heading = format!("{library}, from the Debian package {package} {version}");
    Ok(section(&heading, &sh.read_file(format!("/usr/share/doc/{package}/copyright"))?))
}
