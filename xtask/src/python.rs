//! `cargo xtask python`: builds the Python package, checks it, and tests installing it from git.

use std::ffi::OsStr;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};
use lz78_model::fixtures;
use xshell::cmd;

use crate::support::programs::OurPrograms;
use crate::support::python::{PACKAGE_DIR, Venv};
use crate::support::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The interpreter to test with
    #[arg(long, value_name = "PROGRAM", default_value = "python3")]
    python: String,
    /// Skip pytest, which `cargo xtask release` runs too
    #[arg(long, conflicts_with = "bench")]
    no_tests: bool,
    /// Skip the checks, and benchmark against ncompress and gzip on the files in DIR
    #[arg(long, value_name = "DIR")]
    bench: Option<PathBuf>,
    /// With --bench: compare this wheel with the one that pip builds from source
    #[arg(long, value_name = "FILE", requires = "bench")]
    wheel: Option<PathBuf>,
    #[command(flatten)]
    ours: OurPrograms,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let venv = Venv::new(&args.python, "requirements-dev.txt")?;
    let (sh, bin) = (&venv.sh, &venv.bin);
    let wheel = build_wheel(&venv, if args.bench.is_some() { "release" } else { "dev" })?;
    venv.install_wheel(&wheel)?;
    if let Some(corpus) = &args.bench {
        let mut bench = cmd!(sh, "{bin}/python bench/peers.py").arg(path::absolute(corpus)?);
        if let Some(other_wheel) = &args.wheel {
            bench = bench.arg("--wheel").arg(path::absolute(other_wheel)?);
        }
        return Ok(bench.run()?);
    }

    lint(&venv)?;
    if !args.no_tests {
        venv.run_tests(&args.ours.debug_dir()?)?;
    }
    // Checks only that the benchmark works. These inputs are too small for meaningful timings.
    let inputs = fixtures::path("inputs");
    cmd!(sh, "{bin}/python bench/peers.py {inputs} --runs 1 --stream 1000000").run()?;
    cmd!(sh, "{bin}/python bench/peers.py {inputs} --runs 1 --wheel {wheel}").run()?;

    let url = format!("git+file://{}#subdirectory={PACKAGE_DIR}", workspace::root().display());
    venv.install_elsewhere_and_decode(OsStr::new(&url))?;
    println!("The package passed its checks, and the last commit installs with pip.");
    Ok(())
}

/// Builds the wheel for this machine with a cargo `profile`, and returns its path.
fn build_wheel(venv: &Venv, profile: &str) -> Result<PathBuf> {
    let (sh, bin, out) = (&venv.sh, &venv.bin, venv.work_dir.join("dist"));
    sh.remove_path(&out)?;
    cmd!(sh, "{bin}/maturin build --locked --profile {profile} --interpreter {bin}/python")
        .args([Path::new("--out"), &out])
        .run()?;
    sh.read_dir(&out)?.pop().with_context(|| format!("maturin wrote nothing to {}", out.display()))
}

fn lint(venv: &Venv) -> Result<()> {
    let (sh, bin) = (&venv.sh, &venv.bin);
    sh.set_var("MYPY_CACHE_DIR", venv.work_dir.join("mypy"));
    cmd!(sh, "{bin}/ruff format --no-cache --check").run()?;
    cmd!(sh, "{bin}/ruff check --no-cache").run()?;
    cmd!(sh, "{bin}/mypy --strict").run()?;
    let config = sh.current_dir().join("pyproject.toml");
    let _cwd = sh.push_dir(&venv.work_dir);
    Ok(cmd!(sh, "{bin}/stubtest --mypy-config-file {config} lz78").run()?)
}
