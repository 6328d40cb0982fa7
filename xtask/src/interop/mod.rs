//! `cargo xtask interop`: do our files mean the same on other machines and to other programs?

mod batch;
mod cases;
mod matrix;
mod peer;
mod platform;
mod suite;
mod target;
mod unix_z;

use std::time::Duration;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use lz78_check::internal::Sandbox;

use self::platform::Platform;
use self::target::Target;
use crate::program::Programs;
use crate::tool::{self, COMPRESS, GZIP};
use crate::toolchain::Setup;
use crate::workspace::Ours;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    #[command(flatten)]
    setup: Setup,
    /// Use only this big-endian target
    #[arg(long, conflicts_with = "peer")]
    target: Option<Target>,
    /// Run the matrix alone, without the workspace's tests
    #[arg(long, conflicts_with_all = ["peer", "setup"])]
    no_tests: bool,
    /// Run also the tests whose result cannot depend on the machine
    #[arg(long, conflicts_with_all = ["peer", "setup", "no_tests"])]
    all_tests: bool,
    /// The time limit for one run of a program [default: 10 with --peer, else 300]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u16).range(1..))]
    timeout: Option<u16>,
    #[command(flatten)]
    ours: Ours,
    #[command(flatten)]
    peer: peer::Args,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let timeout = |default| Duration::from_secs(args.timeout.unwrap_or(default).into());
    if let Some(dir) = &args.peer.peer {
        return peer::run(dir, &args.peer, &args.ours, timeout(10));
    }
    let targets = args.target.as_ref().map_or(Target::value_variants(), std::slice::from_ref);
    let mut tools = vec![COMPRESS, GZIP];
    tools.extend(targets.iter().flat_map(|target| target.tools()));
    if args.setup.wanted {
        tool::install(&tools)?;
        return targets.iter().try_for_each(|target| args.setup.install_std(&target.triple()));
    }

    // Find out what is missing before any slow build.
    let cargos = tool::require(&tools)
        .and_then(|()| targets.iter().map(|target| target.cargo()).collect::<Result<Vec<_>>>())
        .context("run `cargo xtask interop --setup` first")?;
    // Overflow checks are on in all these builds.
    let mut platforms = vec![Platform { name: "host", programs: args.ours.debug()? }];
    let mut failures = Vec::new();
    for (target, cargo) in targets.iter().zip(cargos) {
        cargo.command("build").arg("--package=lz78-cli").run()?;
        if !args.no_tests
            && let Err(error) = suite::run(*target, &cargo, args.all_tests)
        {
            failures.push(format!("the tests on {}: {error}", target.name()));
        }
        let programs = Programs::in_dir(&cargo.output)?.under(&target.emulator());
        platforms.push(Platform { name: target.name(), programs });
    }
    let sandbox = Sandbox::new(timeout(300));
    failures.extend(matrix::run(&platforms, sandbox)?);
    failures.extend(unix_z::run(&platforms, sandbox)?);

    const SHOWN: usize = 20;
    for failure in failures.iter().take(SHOWN) {
        println!("FAILED {failure}");
    }
    match failures.len() {
        0 => println!("No differences."),
        count => bail!("failures: {count}, of which {} shown above", count.min(SHOWN)),
    }
    Ok(())
}
