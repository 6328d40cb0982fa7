//! `cargo xtask python`: builds the Python package, checks it, and tests installing it.

use std::fs;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lz78_model::fixtures;
use xshell::{Shell, cmd};

use crate::support::programs::OurPrograms;
use crate::support::workspace;

const PACKAGE: &str = "crates/lz78-python";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The interpreter to test with
    #[arg(long, value_name = "PROGRAM", default_value = "python3")]
    python: String,
    /// Skip the checks, and benchmark against ncompress and gzip on the files in DIR
    #[arg(long, value_name = "DIR")]
    bench: Option<PathBuf>,
    #[command(flatten)]
    ours: OurPrograms,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (sh, python) = (workspace::shell()?, &args.python);
    sh.change_dir(PACKAGE);
    let tag = cmd!(sh, "{python} -c 'import sys; print(sys.implementation.cache_tag)'").read();
    let tag = tag.context("no Python; on Debian: apt-get install python3-venv")?;
    let work = workspace::target_dir()?.join("python");
    let (venv, dist) = (work.join(tag), work.join("dist"));
    sh.set_var("PIP_DISABLE_PIP_VERSION_CHECK", "1");
    sh.set_var("PYTHONPYCACHEPREFIX", work.join("bytecode"));
    // Without cached bytecode, each process that a test starts would compile Dask and pandas again.
    sh.set_var("PYTHONDONTWRITEBYTECODE", "");
    cmd!(sh, "{python} -m venv {venv}").run()?;
    let bin = venv.join("bin");
    cmd!(sh, "{bin}/pip install --quiet --no-compile --requirement requirements-dev.txt").run()?;

    sh.remove_path(&dist)?;
    cmd!(sh, "{bin}/maturin build --release --locked --interpreter {bin}/python --out {dist}")
        .run()?;
    let wheel = find_by_suffix(".whl", &dist)?;
    cmd!(sh, "{bin}/pip install --quiet --force-reinstall {wheel}").run()?;
    if let Some(corpus) = args.bench.as_ref().map(path::absolute).transpose()? {
        return Ok(cmd!(sh, "{bin}/python bench/peers.py {corpus}").run()?);
    }

    sh.set_var("MYPY_CACHE_DIR", work.join("mypy"));
    cmd!(sh, "{bin}/ruff format --no-cache --check").run()?;
    cmd!(sh, "{bin}/ruff check --no-cache").run()?;
    cmd!(sh, "{bin}/mypy --strict").run()?;
    let (config, in_work_dir) = (sh.current_dir().join("pyproject.toml"), sh.push_dir(&work));
    cmd!(sh, "{bin}/stubtest --mypy-config-file {config} lz78").run()?;
    drop(in_work_dir);
    cmd!(sh, "{bin}/pytest --quiet").env("LZ78_BIN_DIR", args.ours.debug_dir()?).run()?;
    // Checks only that the benchmark works. These inputs are too small for meaningful timings.
    let inputs = fixtures::path("inputs");
    cmd!(sh, "{bin}/python bench/peers.py {inputs} --runs 1 --stream 1000000").run()?;

    cmd!(sh, "{bin}/maturin sdist --out {dist}").run()?;
    let repository = format!("git+file://{}#subdirectory={PACKAGE}", workspace::root().display());
    install_each(&sh, &bin, &[wheel, find_by_suffix(".tar.gz", &dist)?, repository.into()])
}

fn find_by_suffix(suffix: &str, dir: &Path) -> Result<PathBuf> {
    let mut paths = fs::read_dir(dir)?.flatten().map(|entry| entry.path());
    let found = paths.find(|path| path.to_string_lossy().ends_with(suffix));
    found.with_context(|| format!("maturin wrote no {suffix} file to {}", dir.display()))
}

/// Installs from each source into a new environment outside the checkout, with the pip in `bin`,
/// and decodes a file there.
fn install_each(sh: &Shell, bin: &Path, sources: &[PathBuf]) -> Result<()> {
    const CAT: &str = "import lz78, sys; sys.stdout.buffer.write(lz78.open(sys.argv[1]).read())";
    let outside = tempfile::tempdir()?;
    sh.change_dir(outside.path());
    // The wheel is already an optimised build, so compile the other sources without optimisation.
    sh.set_var("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0");
    let (venv, sample) = (outside.path().join("venv"), fixtures::path("readable/plain.Z"));
    let original = lz78_model::decode(&fs::read(&sample)?).data;
    for source in sources {
        cmd!(sh, "{bin}/python -m venv --clear --without-pip {venv}").run()?;
        cmd!(sh, "{bin}/pip --python {venv} install --quiet --no-cache-dir {source}").run()?;
        let decoded = cmd!(sh, "{venv}/bin/python -c {CAT} {sample}").output()?.stdout;
        ensure!(decoded == original, "{} decodes wrongly", source.display());
    }
    println!("The wheel, the sdist and the repository each installed, and decoded a file.");
    Ok(())
}
