//! `cargo xtask release`: builds the files that users install without Rust, and checks each one.
//!
//! Each kind of [`Artifact`] has a module in `build` and one in `check`. A check reads only the
//! finished file, so it can also run on another machine.

mod artifact;
mod build;
mod check;
mod checksums;
mod platform;
mod unpack;

use std::fs;
use std::path::{self, PathBuf};

use anyhow::{Context, Result, ensure};

use self::artifact::{Artifact, Release};
use self::platform::Platform;
use crate::support::python::Venv;
use crate::support::table::{self, row, with_commas};
use crate::support::toolchain::{Profile, SetupArgs};
use crate::support::{tool, workspace};

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    #[command(flatten)]
    setup: SetupArgs,
    /// Use only this platform; may be repeated [default: all that this machine supports]
    #[arg(long, value_name = "NAME")]
    platform: Vec<Platform>,
    /// The folder for the files [default: target/artifacts, which is emptied first]
    #[arg(long, value_name = "DIR", conflicts_with = "setup")]
    out: Option<PathBuf>,
    /// Compile quickly, for testing only, into target/artifacts-unoptimised by default
    #[arg(long, conflicts_with = "setup")]
    unoptimised: bool,
    /// Build nothing, and check the files that are already in the folder
    #[arg(long, conflicts_with = "setup")]
    check_only: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let supported = Platform::all_supported()?;
    let platforms = if args.platform.is_empty() { &supported } else { &args.platform };
    for platform in platforms {
        ensure!(supported.contains(platform), "this machine cannot build or check {platform}");
    }
    let tools: Vec<_> = platforms.iter().flat_map(|platform| platform.tools()).collect();
    if args.setup.requested {
        tool::install(&tools)?;
        return platforms
            .iter()
            .try_for_each(|platform| args.setup.install_std(&platform.triple()));
    }
    tool::require(&tools).context("run `cargo xtask release --setup` first")?;

    let (profile, default_dir) = if args.unoptimised {
        (Profile::Cross, "artifacts-unoptimised")
    } else {
        (Profile::Release, "artifacts")
    };
    let dir =
        path::absolute(args.out.clone().unwrap_or(workspace::target_dir()?.join(default_dir)))?;
    let release = Release { dir, profile, venv: Venv::new("python3", "requirements-release.txt")? };
    let artifacts: Vec<_> = platforms.iter().copied().flat_map(Artifact::all_for).collect();

    if args.check_only {
        checksums::verify(&release, &artifacts)?;
        return check_all(&release, &artifacts);
    }
    // Only the default folder is known to hold nothing but the files of earlier runs.
    if args.out.is_none() {
        release.venv.sh.remove_path(&release.dir)?;
    }
    release.venv.sh.create_dir(&release.dir)?;
    // The sums are written last, so every file that they list has passed its checks.
    checksums::remove(&release)?;
    for &artifact in &artifacts {
        let name = artifact.file_name();
        println!("\n== Building {name}");
        build::run(&release, artifact).with_context(|| format!("cannot build {name}"))?;
    }
    check_all(&release, &artifacts)?;
    checksums::write(&release, &artifacts)?;
    println!("The files and their SHA-256 sums are in {}.", release.dir.display());
    Ok(())
}

/// Checks each artifact, and prints a table of their sizes and of what was checked.
fn check_all(release: &Release, artifacts: &[Artifact]) -> Result<()> {
    let mut rows = Vec::new();
    for &artifact in artifacts {
        let name = artifact.file_name();
        println!("\n== Checking {name}");
        let passed = check::run(release, artifact).with_context(|| format!("{name} is faulty"))?;
        rows.push(row![name, with_commas(fs::metadata(release.path(artifact))?.len()), passed]);
    }
    table::print("File | Bytes | Passed", &rows);
    Ok(())
}
