//! `cargo xtask package`: installs and uses the packaged crates from outside the checkout.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use lz78_model::fixtures;
use xshell::{Shell, cmd};

use crate::support::workspace::{self, VERSION};

const CRATES: [&str; 5] = ["lz78-bitio", "lz78-core", "lz78-inspect", "lz78-cli", "lz78-check"];

pub(crate) fn run() -> Result<()> {
    let root = workspace::root();
    let sh = Shell::new()?;
    let temp_dir = tempfile::tempdir()?;
    sh.change_dir(temp_dir.path());
    // All builds share one new folder, so nothing is stale and dependencies are compiled once.
    sh.set_var("CARGO_TARGET_DIR", temp_dir.path().join("target"));
    // This task checks the contents of the packages, not their speed, so skip optimisation.
    sh.set_var("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");

    let [bitio, core, inspect, cli, check] = unpack_archives(&sh)?;
    // The libraries are not on crates.io, so point cargo at the unpacked archives instead.
    let patch = |name, dir: &Path| format!("[patch.crates-io.{name}]\npath = {dir:?}\n");
    let patches =
        patch("lz78-bitio", &bitio) + &patch("lz78-core", &core) + &patch("lz78-inspect", &inspect);
    sh.write_file("patches.toml", patches)?;
    let patches = format!("--config={}", temp_dir.path().join("patches.toml").display());

    let [cli_source, cli, check] =
        [root.join("crates/lz78-cli"), cli, check].map(|dir| dir.display().to_string());
    install_and_test(&sh, "path", &["--path", &cli_source])?;
    install_and_test(&sh, "git", &["--git", &format!("file://{}", root.display()), "lz78-cli"])?;
    install_and_test(&sh, "archive", &["--path", &cli, &patches])?;

    // Run the installed tester on a folder that contains only our decoder.
    cmd!(sh, "cargo install --quiet --root tester --path {check} {patches}").run()?;
    let (tester, folder) = (temp_dir.path().join("tester/bin/lz78-check"), "decoder-only");
    sh.copy_file("archive/bin/decode", sh.create_dir(folder)?)?;
    cmd!(sh, "{tester} {folder}").run()?;

    test_downstream_crate(&sh, "bitio", &format!("lz78-bitio = {VERSION:?}"), &patches)?;
    let core = format!("lz78-core = {{ version = {VERSION:?}, default-features = false }}");
    test_downstream_crate(&sh, "core", &core, &patches)?;
    println!("All three installations, the tester and both downstream crates passed.");
    Ok(())
}

/// Packages each of [`CRATES`], checks each archive, and returns the unpacked folders.
fn unpack_archives(sh: &Shell) -> Result<[PathBuf; 5]> {
    let manifest = workspace::root().join("Cargo.toml");
    let packages = CRATES.map(|name| format!("--package={name}"));
    // Skip cargo's own verification, since the archives are built when they are installed.
    cmd!(
        sh,
        "cargo package --manifest-path {manifest} {packages...} --locked --allow-dirty --no-verify"
    )
    .run()?;
    let dirs = CRATES.map(|name| format!("{name}-{VERSION}"));
    for dir in &dirs {
        cmd!(sh, "tar -xzf target/package/{dir}.crate").run()?;
        ensure!(sh.path_exists(format!("{dir}/README.md")), "{dir} has no README.md");
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            let text = sh.read_file(workspace::root().join(licence))?;
            ensure!(
                sh.read_file(format!("{dir}/{licence}"))? == text,
                "{dir}/{licence} differs from the top-level copy"
            );
        }
    }
    Ok(dirs.map(|dir| sh.current_dir().join(dir)))
}

/// Runs `cargo install` with the `source` flags into the folder `name`, then checks a round trip
/// in each format.
fn install_and_test(sh: &Shell, name: &str, source: &[&str]) -> Result<()> {
    let prefix = sh.current_dir().join(name);
    cmd!(sh, "cargo install --quiet --root {prefix} {source...}").run()?;
    let original = fixtures::read("inputs/prose");
    sh.write_file("original", &original)?;
    for format in ["lz78", "huffman", "hc", "z"] {
        let (encoded, restored) = (prefix.join(format), prefix.join(format!("{format}.restored")));
        cmd!(sh, "{prefix}/bin/encode --format {format} -i original -o {encoded}").run()?;
        cmd!(sh, "{prefix}/bin/decode -i {encoded} -o {restored}").run()?;
        ensure!(
            sh.read_binary_file(encoded)?.len() < original.len(),
            "{name}: {format} does not compress"
        );
        ensure!(sh.read_binary_file(restored)? == original, "{name}: {format} changes the data");
    }
    Ok(())
}

/// Builds and tests `xtask/downstream/{name}.rs` as a new crate with one dependency, and checks
/// that it pulls in none of the dependencies of the programs.
fn test_downstream_crate(sh: &Shell, name: &str, dependency: &str, patches: &str) -> Result<()> {
    let package = format!("uses-{name}");
    cmd!(sh, "cargo new --quiet --lib --vcs none {package}").run()?;
    let _cwd = sh.push_dir(package);
    sh.write_file("Cargo.toml", sh.read_file("Cargo.toml")? + dependency)?;
    sh.copy_file(workspace::root().join(format!("xtask/downstream/{name}.rs")), "src/lib.rs")?;
    cmd!(sh, "cargo build --quiet {patches}").run()?;
    cmd!(sh, "cargo clippy --quiet {patches} --all-targets -- -D warnings").run()?;
    cmd!(sh, "cargo test --quiet {patches} --lib").run()?;

    let tree = cmd!(sh, "cargo tree --quiet {patches} --prefix none").read()?;
    for cli_only in ["clap", "env_logger", "indicatif", "log", "memmap2", "nix", "tempfile"] {
        let found = tree.lines().any(|line| line.split(' ').next() == Some(cli_only));
        ensure!(!found, "lz78-{name} pulls in {cli_only}, which only the programs need");
    }
    Ok(())
}
