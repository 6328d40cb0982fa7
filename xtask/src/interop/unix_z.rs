//! Our `.Z` against the real `compress` and `gzip`, at every width.

use anyhow::Result;

use super::trial::{Sandbox, filter};
use super::{Platform, cases, verdict};
use crate::table::{self, row};
use crate::tool::{COMPRESS, GZIP};

/// Prints a table and returns its failures.
pub(super) fn run(platforms: &[Platform], sandbox: Sandbox) -> Result<Vec<String>> {
    // Without -f, compress fails on input that it cannot shrink.
    let compress = COMPRESS.program()?.flags("-c -f");
    let (uncompress, gunzip) = (filter(&compress.arg("-d")), filter(&GZIP.program()?.arg("-d")));
    let (kinds, large) = (cases::kinds(), cases::large());
    let widths = (10..=16).map(|bits| (bits, "", &kinds, platforms));
    // The matrix has shown that the other platforms write the same, and they are slow.
    let threaded = [10, 16].map(|bits| (bits, " -T 2", &large, &platforms[..1]));

    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for (bits, threads, cases, platforms) in widths.chain(threaded) {
        let flags = format!("--bits {bits}{threads}");
        eprintln!("Crossing {flags} with compress and gzip");
        let theirs = filter(&compress.flags(&format!("-b {bits}")));
        let mut failed = [0; 3];
        for platform in platforms {
            let ours = platform.programs.flags(&format!("--format z {flags}"), "");
            let ways = [
                (format!("{}→compress", platform.name), &ours.encode, &uncompress),
                (format!("{}→gzip", platform.name), &ours.encode, &gunzip),
                (format!("compress→{}", platform.name), &theirs, &ours.decode),
            ];
            for ((way, encode, decode), failed) in ways.iter().zip(&mut failed) {
                for case in cases {
                    let restored = match sandbox.run(encode, &case.file)? {
                        Ok(encoded) => sandbox.run(decode, &encoded)?,
                        fault => fault,
                    };
                    if let Err(fault) = restored.and_then(|file| file.has_bytes(&case.file.bytes)) {
                        *failed += 1;
                        failures.push(format!(".Z {flags}, on {}: {way}: {fault}", case.name));
                    }
                }
            }
        }
        rows.push([row![flags, cases.len(), platforms.len()], failed.map(verdict).into()].concat());
    }
    table::print(".Z | Inputs | Platforms | ours→compress | ours→gzip | compress→ours", &rows);
    Ok(failures)
}
