//! Exchanges `.Z` files with the real `compress` and `gzip`, at every code width.

use anyhow::Result;
use lz78_check::internal::{Outcome, Sandbox};

use super::batch::{Direction, convert};
use super::cases::{self, InputCase};
use super::platform::{Platform, map_parallel};
use crate::support::programs::Program;
use crate::support::table::{self, row, status_cell};
use crate::support::tool::{COMPRESS, GZIP};

/// Prints a table of results, and returns a message for each failure.
pub(super) fn run(platforms: &[Platform], sandbox: Sandbox) -> Result<Vec<String>> {
    let (basic, large) = (cases::basic(), cases::large());
    let widths = (10..=16).map(|bits| (bits, 1, &basic, platforms));
    // Test two threads on the host only. The large input is slow under emulation, and the matrix
    // has already checked that the other platforms write the same bytes as the host.
    let threaded = [10, 16].map(|bits| (bits, 2, &large, &platforms[..1]));

    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for (bits, threads, cases, platforms) in widths.chain(threaded) {
        let flags = format!("--bits {bits} -T {threads}");
        eprintln!("Testing {flags} against compress and gzip");
        let mut failure_counts = [0; 3];
        let found = map_parallel(platforms, |platform| {
            check_platform(platform, bits, threads, cases, sandbox)
        })?;
        for (column, message) in found.concat() {
            failure_counts[column] += 1;
            failures.push(format!(".Z {flags}, {message}"));
        }
        rows.push(
            [row![flags, cases.len(), platforms.len()], failure_counts.map(status_cell).into()]
                .concat(),
        );
    }
    table::print(".Z | Inputs | Platforms | ours→compress | ours→gzip | compress→ours", &rows);
    Ok(failures)
}

/// Returns the failures on one platform, each with the index of its column in the table.
fn check_platform(
    platform: &Platform,
    bits: u32,
    threads: usize,
    cases: &[InputCase],
    sandbox: Sandbox,
) -> Result<Vec<(usize, String)>> {
    let (compress, gzip) = (COMPRESS.as_filters(&format!("-b {bits}"))?, GZIP.as_filters("")?);
    let flags = format!("--format z --bits {bits}");
    let ours = platform.programs.with_flags(&flags, "").with_threads(threads);
    let name = platform.name;
    let pipe_through = |program: Program, files: &[Outcome]| -> Result<Vec<Outcome>> {
        let run = |file: &Outcome| match file {
            Ok(file) => sandbox.run_filter(&program, file),
            Err(fault) => Ok(Err(fault.clone())),
        };
        files.iter().map(run).collect()
    };
    let originals = cases::files(cases);
    let our_files = convert(&ours.encode, Direction::Encode, &originals, sandbox)?;
    let their_files = pipe_through(compress.encode, &originals)?;
    let results = [
        (format!("{name}→compress"), pipe_through(compress.decode, &our_files)?),
        (format!("{name}→gzip"), pipe_through(gzip.decode, &our_files)?),
        (
            format!("compress→{name}"),
            convert(&ours.decode, Direction::Decode, &their_files, sandbox)?,
        ),
    ];
    let mut failures = Vec::new();
    for (column, (direction, restored)) in results.into_iter().enumerate() {
        for (case, restored) in cases.iter().zip(restored) {
            if let Err(fault) = restored.and_then(|file| file.has_bytes(&case.file.bytes)) {
                failures.push((column, format!("on {}: {direction}: {fault}", case.name)));
            }
        }
    }
    Ok(failures)
}
