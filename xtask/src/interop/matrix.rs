//! Tests every platform's encoder against every platform's decoder, for each format and flag.
//!
//! The result is a table with a row for each entry of [`VARIANTS`]. Its first result column says
//! whether all platforms wrote the same file. The others are one for each encoder and decoder.

use anyhow::{Result, anyhow, ensure};
use lz78_check::internal::{FileData, Outcome, Sandbox};
use lz78_core::Header;

use super::batch::{Direction, convert};
use super::cases::{self, InputCase};
use super::platform::{Platform, map_parallel};
use crate::support::table::{self, row, status_cell};

/// One row of the matrix: the flags for `encode`, how to decode its output, and the inputs.
type Variant = (&'static str, DecodeMode, fn() -> Vec<InputCase>);

const VARIANTS: &[Variant] = &[
    ("--format lz78", DecodeMode::Whole, cases::boundaries),
    ("--format lz78 -a", DecodeMode::Whole, cases::boundaries),
    ("--format lz78 --magic 0x8badbeef", DecodeMode::Whole, cases::basic),
    ("--format lz78 --checksum", DecodeMode::Whole, cases::boundaries),
    ("--format lz78 --block-size 4096", DecodeMode::Whole, cases::basic),
    ("--format lz78 -T 2", DecodeMode::Threads, cases::large),
    ("--format lz78 -T 2 --checksum", DecodeMode::Threads, cases::large),
    ("--format lz78", DecodeMode::Range, cases::several_epochs),
    ("--format lz78 --checksum", DecodeMode::Range, cases::several_epochs),
    ("--format lz78", DecodeMode::Salvage, cases::several_epochs),
    ("--format lz78 --checksum", DecodeMode::Salvage, cases::several_epochs),
    ("--format huffman", DecodeMode::Whole, cases::boundaries),
    ("--format huffman --magic 0xbeefd00d", DecodeMode::Whole, cases::basic),
    ("--format huffman --magic 0xdeadbeef", DecodeMode::Whole, cases::basic),
    ("--format huffman --checksum", DecodeMode::Whole, cases::basic),
    ("--format huffman -T 2", DecodeMode::Threads, cases::large),
    ("--format huffman --checksum", DecodeMode::Range, cases::several_epochs),
    ("--format hc", DecodeMode::Whole, cases::boundaries),
    ("--format hc --checksum", DecodeMode::Whole, cases::basic),
    ("--format hc -T 2", DecodeMode::Threads, cases::large),
    ("--format hc --checksum", DecodeMode::Range, cases::several_epochs),
    ("--format z", DecodeMode::Whole, cases::boundaries),
    ("--format z --bits 10", DecodeMode::Whole, cases::basic),
    ("--format z --bits 13", DecodeMode::Whole, cases::basic),
    ("--format z -T 2", DecodeMode::Threads, cases::large),
    ("--format z --bits 12", DecodeMode::Threads, cases::large),
    ("--format z", DecodeMode::Range, cases::several_epochs),
    ("--format z --bits 12", DecodeMode::Range, cases::several_epochs),
];

#[derive(Clone, Copy, PartialEq)]
enum DecodeMode {
    /// Decode the whole file.
    Whole,
    /// Decode the whole file on two threads.
    Threads,
    /// Decode [`RANGE_LENGTH`] bytes from [`RANGE_OFFSET`]. The range spans an LZ78 epoch boundary.
    Range,
    /// Overwrite 512 bytes in the middle of the file with zeros, and salvage the rest.
    Salvage,
}

const RANGE_OFFSET: usize = 300_001;
const RANGE_LENGTH: usize = 200_000;

impl DecodeMode {
    fn flags(self) -> String {
        match self {
            Self::Whole => String::new(),
            Self::Threads => "-T 2".into(),
            Self::Range => format!("--offset {RANGE_OFFSET} --length {RANGE_LENGTH}"),
            Self::Salvage => "--salvage".into(),
        }
    }

    /// Runs the decoder of `platform` on the encoded `files`.
    fn decode(
        self,
        platform: &Platform,
        files: &[Outcome],
        sandbox: Sandbox,
    ) -> Result<Vec<Outcome>> {
        let program = platform.programs.decode.flags(&self.flags());
        let inputs: Vec<_> =
            files.iter().cloned().map(|outcome| outcome.map(|file| self.prepare(file))).collect();
        match &inputs[..] {
            // Salvage exits with status 1 when it loses data.
            [Ok(only)] if self == Self::Salvage => {
                Ok(vec![sandbox.run_expecting(1, &program, only)?])
            }
            _ => convert(&program, Direction::Decode, &inputs, sandbox),
        }
    }

    /// Turns an encoder's output into the decoder's input.
    fn prepare(self, mut encoded: FileData) -> FileData {
        // If the header stores a mode, change the file's own mode, so that the decoder can restore
        // the right one only by reading the header. HC and .Z store none and use the file's own.
        if Header::parse(&encoded.bytes).is_ok_and(|header| header.protection.is_some()) {
            encoded.mode = 0o777;
        }
        if self == Self::Salvage {
            let middle = encoded.bytes.len() / 2;
            encoded.bytes.iter_mut().skip(middle).take(512).for_each(|byte| *byte = 0);
        }
        encoded
    }

    /// The output that every decoder must produce. `encoded` is the host's encoding of `original`.
    fn expected_output(
        self,
        original: &FileData,
        host: &Platform,
        encoded: &FileData,
        sandbox: Sandbox,
    ) -> Result<FileData> {
        Ok(match self {
            Self::Whole | Self::Threads => original.clone(),
            Self::Range => FileData {
                bytes: original.bytes[RANGE_OFFSET..][..RANGE_LENGTH].to_vec(),
                ..*original
            },
            // Expect whatever the host recovers, provided that includes the first and last quarter.
            Self::Salvage => {
                let outcome = self.decode(host, &[Ok(encoded.clone())], sandbox)?.remove(0);
                let salvaged =
                    outcome.map_err(|error| anyhow!("decode --salvage on the host: {error}"))?;
                let (bytes, quarter) = (&original.bytes, original.bytes.len() / 4);
                ensure!(
                    salvaged.bytes.starts_with(&bytes[..quarter])
                        && salvaged.bytes.ends_with(&bytes[3 * quarter..]),
                    "decode --salvage on the host loses epochs that are intact"
                );
                salvaged
            }
        })
    }
}

/// Prints the matrix, and returns a message for each failure. The first platform must be the host,
/// whose output the others are compared with.
pub(super) fn run(platforms: &[Platform], sandbox: Sandbox) -> Result<Vec<String>> {
    let mut columns = vec!["Same file".to_owned()];
    for from in platforms {
        columns.extend(platforms.iter().map(|to| format!("{}→{}", from.name, to.name)));
    }
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for &(flags, mode, make_cases) in VARIANTS {
        let name = match mode {
            DecodeMode::Whole => flags.to_owned(),
            DecodeMode::Threads => format!("{flags}; -T 2"),
            DecodeMode::Range => format!("{flags}; --offset --length"),
            DecodeMode::Salvage => format!("{flags}; --salvage"),
        };
        eprintln!("Testing {name}");
        let cases = make_cases();
        let mut failure_counts = vec![0; columns.len()];
        for (column, message) in check_row(platforms, flags, mode, &cases, sandbox)? {
            failure_counts[column] += 1;
            failures.push(format!("{name}, {message}"));
        }
        let mut row = row![name.trim_start_matches("--format "), cases.len()];
        row.extend(failure_counts.into_iter().map(status_cell));
        rows.push(row);
    }
    table::print(&format!("Format and flags | Inputs | {}", columns.join("|")), &rows);
    Ok(failures)
}

/// Returns the failures in one row, each with the index of its result column.
fn check_row(
    platforms: &[Platform],
    flags: &str,
    mode: DecodeMode,
    cases: &[InputCase],
    sandbox: Sandbox,
) -> Result<Vec<(usize, String)>> {
    let originals = cases::files(cases);
    let encodings = map_parallel(platforms, |platform| {
        convert(&platform.programs.encode.flags(flags), Direction::Encode, &originals, sandbox)
    })?;

    // Every encoder must write the host's bytes, in a file with the original's mode.
    let (mut host_files, mut expected) = (Vec::new(), Vec::new());
    for (case, encoded) in cases.iter().zip(&encodings[0]) {
        let encoded =
            encoded.as_ref().map_err(|error| anyhow!("encode {flags} on the host: {error}"))?;
        expected.push(mode.expected_output(&case.file, &platforms[0], encoded, sandbox)?);
        host_files.push(encoded.with_mode(case.file.mode));
    }
    // Decodes `files` on every platform, and returns each platform's mismatches.
    let decode_everywhere = |files: &[Outcome]| {
        map_parallel(platforms, |platform| {
            Ok(mismatches(cases, &mode.decode(platform, files, sandbox)?, &expected))
        })
    };
    let host_results = decode_everywhere(&Vec::from_iter(host_files.iter().cloned().map(Ok)))?;

    let (mut failures, mut columns) = (Vec::new(), 1..);
    for (from, encoded) in platforms.iter().zip(&encodings) {
        let differences = mismatches(cases, encoded, &host_files);
        for message in &differences {
            failures.push((0, format!("encoding on {}, {message}", from.name)));
        }
        // If this platform wrote the same files as the host, there is no need to decode them again.
        let results =
            if differences.is_empty() { host_results.clone() } else { decode_everywhere(encoded)? };
        for ((to, messages), column) in platforms.iter().zip(results).zip(&mut columns) {
            for message in messages {
                failures.push((column, format!("{}→{}, {message}", from.name, to.name)));
            }
        }
    }
    Ok(failures)
}

/// A message for each case whose outcome is an error or differs from the expected file.
fn mismatches(cases: &[InputCase], outcomes: &[Outcome], expected: &[FileData]) -> Vec<String> {
    let mut messages = Vec::new();
    for ((case, outcome), expected) in cases.iter().zip(outcomes).zip(expected) {
        let result = outcome.as_ref().map_err(Clone::clone).and_then(|file| file.equals(expected));
        if let Err(error) = result {
            messages.push(format!("on {}: {error}", case.name));
        }
    }
    messages
}
