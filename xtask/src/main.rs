//! The project's chores, run as `cargo xtask`.

mod bench;
mod cross_check;
mod dist;
mod fuzz;
mod interop;
mod package;
mod page;
mod program;
mod python;
mod table;
mod tool;
mod toolchain;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// The project's chores
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed, size and memory, beside compress, gzip, zstd and lz4
    Bench(bench::Args),
    /// Test on big-endian targets under QEMU, or against someone else's programs
    Interop(interop::Args),
    /// Check that the programs compile for macOS, and the libraries for Windows
    CrossCheck(toolchain::Setup),
    /// Fuzz the decoders against the naive model
    Fuzz(fuzz::Args),
    /// Check that the crates install and can be reused outside the checkout
    Package,
    /// Lint the script of decode --html, and test it in headless Chromium
    Page(page::Args),
    /// Build, test and install the Python package
    Python(python::Args),
    /// Write the man pages and shell completions
    Dist(dist::Args),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Interop(args) => interop::run(&args),
        Task::CrossCheck(setup) => cross_check::run(&setup),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Package => package::run(),
        Task::Page(args) => page::run(&args),
        Task::Python(args) => python::run(&args),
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
