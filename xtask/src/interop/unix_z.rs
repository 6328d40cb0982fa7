//! Our `.Z` against the real `compress` and `gzip`, at every width.

use anyhow::Result;
use lz78_check::internal::{Outcome, Sandbox};

use super::batch::{Direction, convert};
use super::cases::{self, Case};
use super::platform::{Platform, on_each};
use crate::program::Program;
use crate::table::{self, row, verdict};
use crate::tool::{COMPRESS, GZIP};

/// Prints a table and returns its failures.
pub(super) fn run(platforms: &[Platform], sandbox: Sandbox) -> Result<Vec<String>> {
    let (kinds, large) = (cases::kinds(), cases::large());
    let widths = (10..=16).map(|bits| (bits, 1, &kinds, platforms));
    // The matrix compares the other platforms' threads with the host's, and they are slow.
    let threaded = [10, 16].map(|bits| (bits, 2, &large, &platforms[..1]));

    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for (bits, threads, cases, platforms) in widths.chain(threaded) {
        let flags = format!("--bits {bits} -T {threads}");
        eprintln!("Crossing {flags} with compress and gzip");
        let mut failed = [0; 3];
        let faults = on_each(platforms, |platform| cross(platform, bits, threads, cases, sandbox))?;
        for (column, fault) in faults.concat() {
            failed[column] += 1;
            failures.push(format!(".Z {flags}, {fault}"));
        }
        rows.push([row![flags, cases.len(), platforms.len()], failed.map(verdict).into()].concat());
    }
    table::print(".Z | Inputs | Platforms | ours→compress | ours→gzip | compress→ours", &rows);
    Ok(failures)
}

/// What goes wrong on one platform, each fault with its column of the table.
fn cross(
    platform: &Platform,
    bits: u32,
    threads: u32,
    cases: &[Case],
    sandbox: Sandbox,
) -> Result<Vec<(usize, String)>> {
    // Without -f, compress fails on input that it cannot shrink.
    let compress = COMPRESS.program()?.flags("-c -f");
    let threads = format!("-T {threads}");
    let ours = platform.programs.flags(&format!("--format z --bits {bits} {threads}"), &threads);
    let name = platform.name;
    let filter = |program: Program, files: &[Outcome]| -> Result<Vec<Outcome>> {
        let run = |file: &Outcome| match file {
            Ok(file) => sandbox.run_filter(&program, file),
            Err(fault) => Ok(Err(fault.clone())),
        };
        files.iter().map(run).collect()
    };
    let originals = cases::files(cases);
    let our_files = convert(&ours.encode, Direction::Encode, &originals, sandbox)?;
    let their_files = filter(compress.flags(&format!("-b {bits}")), &originals)?;
    let ways = [
        (format!("{name}→compress"), filter(compress.arg("-d"), &our_files)?),
        (format!("{name}→gzip"), filter(GZIP.program()?.arg("-d"), &our_files)?),
        (
            format!("compress→{name}"),
            convert(&ours.decode, Direction::Decode, &their_files, sandbox)?,
        ),
    ];
    let mut faults = Vec::new();
    for (column, (way, restored)) in ways.into_iter().enumerate() {
        for (case, restored) in cases.iter().zip(restored) {
            if let Err(fault) = restored.and_then(|file| file.has_bytes(&case.file.bytes)) {
                faults.push((column, format!("on {}: {way}: {fault}", case.name)));
            }
        }
    }
    Ok(faults)
}
