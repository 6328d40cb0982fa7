//! Every platform's encoder against every platform's decoder, for every format and flag.

use anyhow::{Result, anyhow, ensure};
use lz78_check::internal::{File, Outcome, Sandbox};
use lz78_core::Header;

use super::batch::{Direction, convert};
use super::cases::{self, Case};
use super::platform::{Platform, on_each};
use crate::table::{self, row, verdict};

/// The flags for `encode`, how its output is read back, and the inputs.
type Variant = (&'static str, Reading, fn() -> Vec<Case>);

const VARIANTS: &[Variant] = &[
    ("--format lz78", Reading::Whole, cases::edges),
    ("--format lz78 -a", Reading::Whole, cases::edges),
    ("--format lz78 --magic 0x8badbeef", Reading::Whole, cases::kinds),
    ("--format lz78 --checksum", Reading::Whole, cases::edges),
    ("--format lz78 --block-size 4096", Reading::Whole, cases::kinds),
    ("--format lz78 -T 2", Reading::Threads, cases::large),
    ("--format lz78 -T 2 --checksum", Reading::Threads, cases::large),
    ("--format lz78", Reading::Part, cases::epochs),
    ("--format lz78 --checksum", Reading::Part, cases::epochs),
    ("--format lz78", Reading::Salvage, cases::epochs),
    ("--format lz78 --checksum", Reading::Salvage, cases::epochs),
    ("--format huffman", Reading::Whole, cases::edges),
    ("--format huffman --magic 0xbeefd00d", Reading::Whole, cases::kinds),
    ("--format huffman --magic 0xdeadbeef", Reading::Whole, cases::kinds),
    ("--format huffman --checksum", Reading::Whole, cases::kinds),
    ("--format huffman -T 2", Reading::Threads, cases::large),
    ("--format huffman --checksum", Reading::Part, cases::epochs),
    ("--format hc", Reading::Whole, cases::edges),
    ("--format hc --checksum", Reading::Whole, cases::kinds),
    ("--format hc -T 2", Reading::Threads, cases::large),
    ("--format hc --checksum", Reading::Part, cases::epochs),
    ("--format z", Reading::Whole, cases::edges),
    ("--format z --bits 10", Reading::Whole, cases::kinds),
    ("--format z --bits 13", Reading::Whole, cases::kinds),
    ("--format z -T 2", Reading::Threads, cases::large),
    ("--format z --bits 12", Reading::Threads, cases::large),
    ("--format z", Reading::Part, cases::epochs),
    ("--format z --bits 12", Reading::Part, cases::epochs),
];

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Whole,
    /// The whole, on two threads.
    Threads,
    /// [`LENGTH`] bytes from [`OFFSET`], which crosses from one LZ78 epoch into the next.
    Part,
    /// What is left after a sector in the middle has been zeroed.
    Salvage,
}

const OFFSET: usize = 300_001;
const LENGTH: usize = 200_000;

impl Reading {
    fn flags(self) -> String {
        match self {
            Self::Whole => String::new(),
            Self::Threads => "-T 2".into(),
            Self::Part => format!("--offset {OFFSET} --length {LENGTH}"),
            Self::Salvage => "--salvage".into(),
        }
    }

    fn decode(
        self,
        platform: &Platform,
        files: &[Outcome],
        sandbox: Sandbox,
    ) -> Result<Vec<Outcome>> {
        let program = platform.programs.decode.flags(&self.flags());
        let inputs: Vec<_> =
            files.iter().cloned().map(|file| file.map(|it| self.input(it))).collect();
        match &inputs[..] {
            [Ok(only)] if self == Self::Salvage => {
                Ok(vec![sandbox.run_expecting(1, &program, only)?])
            }
            _ => convert(&program, Direction::Decode, &inputs, sandbox),
        }
    }

    fn input(self, mut encoded: File) -> File {
        // HC and .Z take the mode from the encoded file. Elsewhere it has to come from the header.
        if Header::parse(&encoded.bytes).is_ok_and(|it| it.protection.is_some()) {
            encoded.mode = 0o777;
        }
        if self == Self::Salvage {
            let middle = encoded.bytes.len() / 2;
            encoded.bytes.iter_mut().skip(middle).take(512).for_each(|byte| *byte = 0);
        }
        encoded
    }

    /// What every decoder has to give for `original`, which `host` has encoded as `encoded`.
    fn expected(
        self,
        original: &File,
        host: &Platform,
        encoded: &File,
        sandbox: Sandbox,
    ) -> Result<File> {
        Ok(match self {
            Self::Whole | Self::Threads => original.clone(),
            Self::Part => File { bytes: original.bytes[OFFSET..][..LENGTH].to_vec(), ..*original },
            Self::Salvage => {
                let saved = self.decode(host, &[Ok(encoded.clone())], sandbox)?.remove(0);
                let saved =
                    saved.map_err(|fault| anyhow!("decode --salvage on the host: {fault}"))?;
                let (bytes, quarter) = (&original.bytes, original.bytes.len() / 4);
                ensure!(
                    saved.bytes.starts_with(&bytes[..quarter])
                        && saved.bytes.ends_with(&bytes[3 * quarter..]),
                    "decode --salvage on the host loses epochs that are intact"
                );
                saved
            }
        })
    }
}

/// Prints the matrix and returns its failures. The first platform is the reference.
pub(super) fn run(platforms: &[Platform], sandbox: Sandbox) -> Result<Vec<String>> {
    let mut columns = vec!["Same file".to_owned()];
    for from in platforms {
        columns.extend(platforms.iter().map(|to| format!("{}→{}", from.name, to.name)));
    }
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for &(flags, reading, cases) in VARIANTS {
        let name = match reading {
            Reading::Whole => flags.to_owned(),
            Reading::Threads => format!("{flags}; -T 2"),
            Reading::Part => format!("{flags}; --offset --length"),
            Reading::Salvage => format!("{flags}; --salvage"),
        };
        eprintln!("Crossing {name}");
        let (cases, mut failed) = (cases(), vec![0; columns.len()]);
        for (column, fault) in cross(platforms, flags, reading, &cases, sandbox)? {
            failed[column] += 1;
            failures.push(format!("{name}, {fault}"));
        }
        let name = name.trim_start_matches("--format ");
        rows.push([row![name, cases.len()], failed.into_iter().map(verdict).collect()].concat());
    }
    table::print(&format!("Format and flags | Inputs | {}", columns.join("|")), &rows);
    Ok(failures)
}

/// What goes wrong in one row, each fault with its column of the matrix.
fn cross(
    platforms: &[Platform],
    flags: &str,
    reading: Reading,
    cases: &[Case],
    sandbox: Sandbox,
) -> Result<Vec<(usize, String)>> {
    let originals = cases::files(cases);
    let encodings = on_each(platforms, |it| {
        convert(&it.programs.encode.flags(flags), Direction::Encode, &originals, sandbox)
    })?;
    let (mut references, mut expected) = (Vec::new(), Vec::new());
    for (case, encoded) in cases.iter().zip(&encodings[0]) {
        let encoded =
            encoded.as_ref().map_err(|fault| anyhow!("encode {flags} on the host: {fault}"))?;
        expected.push(reading.expected(&case.file, &platforms[0], encoded, sandbox)?);
        references.push(encoded.with_mode(case.file.mode));
    }
    let decode = |files: &[Outcome]| {
        on_each(platforms, |it| Ok(faults(cases, &reading.decode(it, files, sandbox)?, &expected)))
    };
    let on_references = decode(&Vec::from_iter(references.iter().cloned().map(Ok)))?;

    let (mut found, mut columns) = (Vec::new(), 1..);
    for (from, encoded) in platforms.iter().zip(&encodings) {
        let unequal = faults(cases, encoded, &references);
        found
            .extend(unequal.iter().map(|fault| (0, format!("encoding on {}, {fault}", from.name))));
        // A decoder cannot tell who wrote a file, so it reads equal files once.
        let verdicts = if unequal.is_empty() { on_references.clone() } else { decode(encoded)? };
        for ((to, faults), column) in platforms.iter().zip(verdicts).zip(&mut columns) {
            found.extend(
                faults.iter().map(|fault| (column, format!("{}→{}, {fault}", from.name, to.name))),
            );
        }
    }
    Ok(found)
}

/// A line for each of `cases` whose outcome is not as `expected`.
fn faults(cases: &[Case], outcomes: &[Outcome], expected: &[File]) -> Vec<String> {
    let fault = |((case, outcome), expected): ((&Case, &Outcome), &File)| {
        let fault =
            outcome.as_ref().map_err(Clone::clone).and_then(|it| it.equals(expected)).err()?;
        Some(format!("on {}: {fault}", case.name))
    };
    cases.iter().zip(outcomes).zip(expected).filter_map(fault).collect()
}
