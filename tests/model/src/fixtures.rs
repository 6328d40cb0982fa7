//! Loads the files and tables in `fixtures/`. The README there describes them.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

/// The path of a fixture, such as `inputs/prose`.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

/// The bytes of a fixture.
pub fn read(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("fixtures/{name}: {error}"))
}

/// The SHA-256 sum of `bytes` in hexadecimal, as the tables and `sha256sum` write it.
pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// A row of `golden.tsv`: what `encode` writes for an input of mode 0644.
pub struct Golden {
    /// A short description of the row, for failure messages.
    pub name: String,
    /// The input.
    pub original: Vec<u8>,
    /// The flags of `encode`.
    pub flags: Vec<String>,
    /// The size of the output.
    pub size: usize,
    /// The SHA-256 of the output, in hexadecimal.
    pub sha256: String,
}

/// A row of `readable.tsv`: a file that decodes.
pub struct Readable {
    /// The file's name, to pass to [`read`] or [`path`].
    pub file: String,
    /// The size of the original.
    pub size: usize,
    /// The SHA-256 of the original, in hexadecimal.
    pub sha256: String,
    /// Whether decoding it gives a warning.
    pub warning: bool,
}

/// A row of `damaged.tsv`: a file that does not decode.
pub struct Damaged {
    /// The file's name, to pass to [`read`] or [`path`].
    pub file: String,
    /// The cause that the error message must name. The exact wording may differ.
    pub cause: String,
}

/// A row of `mistakes.tsv`: the output of an LZ78 encoder with one bug.
pub struct Mistake {
    /// The file's name, to pass to [`read`] or [`path`].
    pub file: String,
    /// The name of the bug.
    pub name: String,
    /// The encoder's input.
    pub original: Vec<u8>,
}

/// The rows of `golden.tsv`.
pub fn golden() -> Vec<Golden> {
    table("golden.tsv", |[input, length, flags, size, sha256]| Golden {
        name: format!("{length} bytes of {input} [{flags}]"),
        original: first_bytes(input, length),
        flags: flags.split_whitespace().map(String::from).collect(),
        size: size.parse().unwrap(),
        sha256: sha256.into(),
    })
}

/// The rows of `readable.tsv`.
pub fn readable() -> Vec<Readable> {
    table("readable.tsv", |[file, size, sha256, warning, _]| Readable {
        file: format!("readable/{file}"),
        size: size.parse().unwrap(),
        sha256: sha256.into(),
        warning: warning == "yes",
    })
}

/// The rows of `damaged.tsv`.
pub fn damaged() -> Vec<Damaged> {
    table("damaged.tsv", |[file, cause]| Damaged {
        file: format!("damaged/{file}"),
        cause: cause.into(),
    })
}

/// The rows of `mistakes.tsv`.
pub fn mistakes() -> Vec<Mistake> {
    table("mistakes.tsv", |[file, input, length, _]| Mistake {
        file: format!("mistakes/{file}"),
        name: file.trim_end_matches(".lz78").into(),
        original: first_bytes(input, length),
    })
}

fn first_bytes(input: &str, length: &str) -> Vec<u8> {
    read(&format!("inputs/{input}"))[..length.parse().unwrap()].to_vec()
}

/// Reads a tab-separated table, skips its heading, and converts each row with `row`.
fn table<T, const COLUMNS: usize>(name: &str, row: impl Fn([&str; COLUMNS]) -> T) -> Vec<T> {
    let text = String::from_utf8(read(name)).unwrap();
    let cells = text.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let rows: Vec<_> = cells.map(|cells| row(cells.try_into().unwrap())).collect();
    assert!(!rows.is_empty(), "fixtures/{name} has no rows");
    rows
}
