//! The sections of the benchmark. Each is a function that measures one thing and prints a table.

mod baseline;
mod collisions;
mod large_inputs;
mod many_files;
mod seek;
mod small_inputs;
mod speed;
mod threads;
mod unix_z;

use anyhow::Result;
use clap::ValueEnum;

use super::context::Bench;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Section {
    /// Every format and the other compressors, on the corpus
    Speed,
    /// This build versus --baseline, on the corpus, each of its files, zeros and random bytes
    Baseline,
    /// One thread versus two, on four copies of the corpus
    Threads,
    /// One thread versus two for Huffman, on one copy of the corpus
    HuffmanThreads,
    /// One thread versus two, on many small files
    Files,
    /// How much larger the output is with two threads
    ThreadSize,
    /// The size and time that --checksum adds
    Checksum,
    /// The size of our .Z output versus that of compress, for each file
    ZSize,
    /// Decoding .Z: one thread versus two, reading the last 4 KiB, and peak memory
    ZDecode,
    /// Reading the last 4 KiB of LZ78 versus decoding the whole file
    Seek,
    /// The time for a 1 KB file, compared with gzip
    Startup,
    /// Library calls on 4 KiB each versus one call on 10 MB
    Calls,
    /// The time for 80 MB versus 800 MB
    Scaling,
    /// Peak resident memory on gigabytes of input
    Memory,
    /// Inputs built to cause hash collisions, versus random bytes
    Collisions,
    /// Every section; needs about 6 GB of scratch space
    All,
}

impl Section {
    /// Prints the section's title and table. The caller expands `All`, so it does nothing here.
    pub(super) fn run(self, bench: &Bench) -> Result<()> {
        let measure = match self {
            Self::Speed => speed::all_codecs,
            Self::Baseline => baseline::compare,
            Self::Threads => threads::speedup,
            Self::HuffmanThreads => threads::huffman_speedup,
            Self::Files => many_files::speedup,
            Self::ThreadSize => threads::size_cost,
            Self::Checksum => speed::checksum_cost,
            Self::ZSize => unix_z::size,
            Self::ZDecode => unix_z::decode,
            Self::Seek => seek::read_tail,
            Self::Startup => small_inputs::startup,
            Self::Calls => small_inputs::library_calls,
            Self::Scaling => large_inputs::scaling,
            Self::Memory => large_inputs::memory,
            Self::Collisions => collisions::encode_speed,
            Self::All => return Ok(()),
        };
        let value = self.to_possible_value().expect("no section is hidden");
        println!("{} ({})", value.get_help().unwrap_or_default(), value.get_name());
        measure(bench)
    }
}
