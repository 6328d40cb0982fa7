//! Development tasks that `cargo test` cannot do, run as `cargo xtask <task>`.
//!
//! Each task has a module of the same name. The code that tasks share is in `support`.

mod bench;
mod cross_check;
mod dist;
mod fuzz;
mod interop;
mod package;
mod page;
mod python;
mod release;
mod support;

use std::process::ExitCode;

use clap::Parser;

/// Development tasks for lz78. `cargo xtask <COMMAND> --help` describes each one
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed, size and memory, and compare with compress, gzip, zstd and lz4
    ///
    /// Builds encode and decode in release mode, times them as whole processes and
    /// checks the output of every run. Each section prints one Markdown table.
    /// Peak memory is measured with GNU time.
    #[command(verbatim_doc_comment)]
    Bench(bench::Args),

    /// Test on big-endian targets under QEMU, or test someone else's programs
    ///
    /// Builds encode and decode for s390x and PowerPC, runs the tests whose result
    /// can depend on the machine, and prints two tables. The first feeds every
    /// platform's encoder output to every platform's decoder. The second checks .Z
    /// against compress and gzip at each code width from 10 to 16 bits.
    ///
    /// --setup is written for Debian 12 and uses sudo unless it runs as root. It
    /// installs whichever of these packages are missing:
    ///   ncompress gzip qemu-user gcc-s390x-linux-gnu libc6-dev-s390x-cross
    ///   gcc-powerpc-linux-gnu libc6-dev-powerpc-cross
    #[command(verbatim_doc_comment)]
    Interop(interop::Args),

    /// Check that the programs compile for macOS, and the libraries for Windows
    ///
    /// Type-checks lz78-cli, lz78-check and xtask for aarch64-apple-darwin, and
    /// compiles the three Rust libraries for x86_64-pc-windows-gnu. Nothing is linked
    /// or run. Use --setup once to get the standard libraries for those targets.
    #[command(verbatim_doc_comment)]
    CrossCheck(support::toolchain::SetupArgs),

    /// Run the fuzz targets in tests/fuzz
    ///
    /// Needs cargo-fuzz and a C++ compiler. The targets run one after another on the
    /// stable compiler, with debug assertions and without sanitizers, seeded with
    /// the files in fixtures/. A target fails on a wrong result, a panic, 30 seconds
    /// spent on one input, or an allocation of 256 MB.
    ///
    /// The results are kept under target/fuzz:
    ///   corpus/TARGET/    inputs that reached new code; the next run starts from them
    ///   findings/TARGET/  inputs that failed
    ///   TARGET.log        libFuzzer's output, with the command that repeats a failure
    #[command(verbatim_doc_comment)]
    Fuzz(fuzz::Args),

    /// Check that the crates can be installed and used outside the checkout
    ///
    /// Needs git and tar. In a temporary folder, and without optimisation, this:
    ///   1. packages the Rust crates, and checks that each archive has a README and
    ///      both licences;
    ///   2. installs the programs by path, from git (the last commit, not the working
    ///      tree) and from the archives, and runs a round trip in every format;
    ///   3. installs lz78-check from its archive, and runs it;
    ///   4. builds and tests the two crates in xtask/downstream against the archives.
    ///      One uses only lz78-bitio, and the other uses lz78-core without std.
    #[command(verbatim_doc_comment)]
    Package,

    /// Lint the script of decode --html, and test it in headless Chromium
    ///
    /// Needs Node.js 18 or later and Chromium. In crates/lz78-inspect/web, this runs
    /// Biome, tsc on the JSDoc types, and the browser tests. The tests compare what
    /// the page highlights with decode --dump, check accessibility with axe in light
    /// and dark mode, and fail on any console message or network request.
    ///
    /// `npm run format` in that folder fixes the formatting. Playwright is held at a
    /// version that runs on Debian 12's Node.js.
    #[command(verbatim_doc_comment)]
    Page(page::Args),

    /// Build, test and install the Python package
    ///
    /// Needs git, and Python 3.9 or later with venv. This builds the wheel in a
    /// virtual environment under target/python, and runs ruff, mypy --strict,
    /// stubtest and pytest, which also runs the examples in docs/python.md. It then
    /// installs the last commit into a new environment outside the checkout, and
    /// decodes a file with it.
    #[command(verbatim_doc_comment)]
    Python(python::Args),

    /// Build and check the files that users install without Rust
    ///
    /// On x86-64 Linux, this builds the static programs and the wheels for x86-64 and
    /// aarch64 Linux, the wheel for Windows, the sdist and the Gradescope autograder.
    /// On other machines it builds for that machine only. Each file is then installed
    /// and used, under QEMU or Wine if need be, and SHA256SUMS is written last.
    /// docs/releasing.md lists the files and their checks.
    ///
    /// Needs Python 3.11 or later with venv, and for Windows, micromamba. --setup is
    /// written for Debian 12 and uses sudo unless it runs as root. It installs
    /// whichever of these packages are missing:
    ///   Linux    bubblewrap clang jq libclang-rt-dev make python3-venv
    ///   aarch64  qemu-user-static gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    ///   Windows  wine wine64 gcc-mingw-w64-x86-64-win32
    #[command(verbatim_doc_comment)]
    Release(release::Args),

    /// Write the man pages and shell completions
    ///
    /// They are generated from the programs' argument definitions, into:
    ///   man/man1/                     man
    ///   bash-completion/completions/  bash
    ///   zsh/site-functions/           zsh
    ///   fish/vendor_completions.d/    fish
    #[command(verbatim_doc_comment)]
    Dist(dist::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Interop(args) => interop::run(&args),
        Task::CrossCheck(args) => cross_check::run(&args),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Package => package::run(),
        Task::Page(args) => page::run(&args),
        Task::Python(args) => python::run(&args),
        Task::Release(args) => release::run(&args),
        Task::Dist(args) => dist::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
