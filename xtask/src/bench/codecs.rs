//! What the benchmark compares: our formats, and other people's compressors.

use crate::support::programs::ProgramPair;
use crate::support::tool::{COMPRESS, GZIP, Tool};

/// One of our formats.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct BenchFormat {
    /// The name shown in tables.
    pub(super) name: &'static str,
    /// The flags that make `encode` write this format.
    flags: &'static str,
}

pub(super) const LZ78: BenchFormat = BenchFormat { name: "LZ78", flags: "--format lz78" };
pub(super) const HUFFMAN: BenchFormat = BenchFormat { name: "Huffman", flags: "--format huffman" };
pub(super) const HC: BenchFormat = BenchFormat { name: "HC", flags: "--format hc" };
pub(super) const Z: BenchFormat = BenchFormat { name: ".Z", flags: "--format z" };

/// The formats that most sections measure. HC is left out because it uses the Huffman codec.
pub(super) const MAIN_FORMATS: [BenchFormat; 3] = [LZ78, HUFFMAN, Z];

impl BenchFormat {
    /// `programs`, with the encoder set to write this format.
    pub(super) fn apply_to(self, programs: &ProgramPair) -> ProgramPair {
        programs.with_flags(self.flags, "")
    }
}

pub(super) const LZ4: Tool = Tool { name: "lz4", package: "lz4" };

/// The other compressors, each with the flags that set its level and limit it to one thread.
pub(super) const PEERS: [(Tool, &str); 5] = [
    (COMPRESS, ""),
    (GZIP, "-1"),
    (GZIP, "-6"),
    (Tool { name: "zstd", package: "zstd" }, "-3 --single-thread"),
    (LZ4, "-1"),
];
