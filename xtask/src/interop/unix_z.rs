//! Our `.Z` against the real `compress` and `gzip`, at every width.

use anyhow::Result;
use lz78_check::internal::Sandbox;

use super::cases::{self, Case};
use super::platform::{Platform, on_each};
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
    let mut faults = Vec::new();
    for case in cases {
        let our_file = sandbox.run(&ours.encode, &case.file)?;
        let their_file = sandbox.run_filter(&compress.flags(&format!("-b {bits}")), &case.file)?;
        let ways = [
            (format!("{name}→compress"), &our_file, Some(compress.arg("-d"))),
            (format!("{name}→gzip"), &our_file, Some(GZIP.program()?.arg("-d"))),
            (format!("compress→{name}"), &their_file, None),
        ];
        for (column, (way, encoded, filter)) in ways.into_iter().enumerate() {
            let restored = match encoded {
                Ok(file) if let Some(filter) = filter => sandbox.run_filter(&filter, file)?,
                Ok(file) => sandbox.run(&ours.decode, file)?,
                Err(fault) => Err(fault.clone()),
            };
            if let Err(fault) = restored.and_then(|file| file.has_bytes(&case.file.bytes)) {
                faults.push((column, format!("on {}: {way}: {fault}", case.name)));
            }
        }
    }
    Ok(faults)
}
