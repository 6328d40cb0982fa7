//! `cargo xtask interop`: checks that our files work on other machines and with other programs.
//!
//! The task builds the programs for each big-endian [`Target`] and then has three stages: `suite`
//! runs the workspace's tests under QEMU, `matrix` exchanges files between the platforms, and
//! `unix_z` exchanges `.Z` files with `compress` and `gzip`. With `--peer`, it only runs `peer`.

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
use crate::support::programs::{OurPrograms, ProgramPair};
use crate::support::tool::{self, COMPRESS, GZIP};
use crate::support::toolchain::SetupArgs;

const MAX_FAILURES_SHOWN: usize = 20;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Args {
    #[command(flatten)]
    setup: SetupArgs,
    /// Use only this big-endian target
    #[arg(long, conflicts_with = "peer")]
    target: Option<Target>,
    /// Skip the workspace's tests, and only print the two tables
    #[arg(long, conflicts_with_all = ["peer", "setup"])]
    no_tests: bool,
    /// Also run the tests whose result cannot depend on the machine
    ///
    /// Tests that inject system call failures are still reported as ignored,
    /// because their seccomp filter does not work under an emulator.
    #[arg(long, conflicts_with_all = ["peer", "setup", "no_tests"], verbatim_doc_comment)]
    all_tests: bool,
    /// The time limit for one run of a program [default: 10 with --peer, else 300]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u16).range(1..))]
    timeout: Option<u16>,
    #[command(flatten)]
    ours: OurPrograms,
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
    if args.setup.requested {
        tool::install(&tools)?;
        return targets.iter().try_for_each(|target| args.setup.install_std(&target.triple()));
    }

    // Report missing tools before starting any slow build.
    let cargos = tool::require(&tools)
        .and_then(|()| targets.iter().map(|target| target.cargo()).collect::<Result<Vec<_>>>())
        .context("run `cargo xtask interop --setup` first")?;
    // Use a debug build, which has overflow checks, as the cross builds do.
    let mut platforms = vec![Platform { name: "host", programs: args.ours.debug()? }];
    let mut failures = Vec::new();
    for (target, cargo) in targets.iter().zip(cargos) {
        suite::build_programs(*target, &cargo)?;
        if !args.no_tests
            && let Err(error) = suite::run(*target, &cargo, args.all_tests)
        {
            failures.push(format!("the tests on {}: {error}", target.name()));
        }
        let programs = ProgramPair::in_dir(&cargo.bin_dir)?.with_emulator(&target.emulator());
        platforms.push(Platform { name: target.name(), programs });
    }
    let sandbox = Sandbox::new(timeout(300));
    failures.extend(matrix::run(&platforms, sandbox)?);
    failures.extend(unix_z::run(&platforms, sandbox)?);

    for failure in failures.iter().take(MAX_FAILURES_SHOWN) {
        println!("FAILED {failure}");
    }
    match failures.len() {
        0 => println!("No differences."),
        count => bail!(
            "{count} checks failed; the first {} are shown above",
            count.min(MAX_FAILURES_SHOWN)
        ),
    }
    Ok(())
}
