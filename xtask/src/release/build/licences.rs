//! Collects the licences of other people's code that is linked into the programs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use xshell::{Shell, cmd};

use crate::release::platform::Platform;
use crate::support::workspace;

const INTRODUCTION: &str = "\
The programs contain the code that is listed in this file, under the licences that follow.
They also contain Rust's standard library, under the licence in LICENSE-APACHE.
";

/// Returns the text of `THIRD-PARTY-LICENSES`. `packages` are cargo's flags that select the
/// packages of the programs.
pub(super) fn collect(platform: Platform, packages: &[&str]) -> Result<String> {
    let sh = workspace::shell()?;
    // Many crates have the same text, which is printed once.
    let mut crates_by_text: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (name, dir) in linked_crates(&sh, platform, packages)? {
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
    if let Some(package) = platform.static_libc_package() {
        sections.push(glibc_section(&sh, package)?);
    }
    Ok(INTRODUCTION.to_owned() + &sections.concat())
}

fn section(heading: &str, text: &str) -> String {
    let rule = "=".repeat(80);
    format!("\n{rule}\n{heading}\n{rule}\n\n{text}\n")
}

fn is_licence(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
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

/// The notice for glibc, which comes from the Debian package named `package`.
fn glibc_section(sh: &Shell, package: &str) -> Result<String> {
    let format = "--showformat=${Version}";
    let version = cmd!(sh, "dpkg-query --show {format} {package}").read()?;
    let heading = format!("The GNU C Library, from the Debian package {package} {version}");
    let copyright = sh.read_file(format!("/usr/share/doc/{package}/copyright"))?;
    let licence = sh.read_file("/usr/share/common-licenses/LGPL-2.1")?;
    let relinking = "To link the programs with another version of it, build them from source.";
    Ok(section(&heading, &[relinking, &copyright, &licence].join("\n\n")))
}
