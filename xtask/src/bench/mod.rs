//! `cargo xtask bench`: its sections.

mod blob;
mod calls;
mod collide;
mod figures;
mod files;
mod measure;
mod sections;
mod setting;

use anyhow::Result;
use clap::ValueEnum;

use self::setting::{Bench, Conditions};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to measure
    #[arg(value_name = "SECTION", default_value = "speed")]
    sections: Vec<Section>,
    #[command(flatten)]
    conditions: Conditions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// Every format and every peer on the corpus
    Speed,
    /// Two threads against one, on four copies of the corpus
    Threads,
    /// Huffman on two threads against one, on the corpus
    HuffmanThreads,
    /// Two threads against one, on many small files
    Files,
    /// What two threads cost in size
    ThreadSize,
    /// What --checksum costs
    Checksum,
    /// The size of .Z output against compress, file by file
    ZSize,
    /// Decoding .Z: two threads against one, the last 4 KiB, and peak memory
    ZDecode,
    /// Reading the last 4 KiB against decoding everything
    Seek,
    /// A 1 KB file against gzip
    Startup,
    /// A library call on each 4 KiB of the corpus's first 10 MB, against one call on all of it
    Calls,
    /// Ten times the input
    Scaling,
    /// Peak resident memory on huge inputs
    Memory,
    /// Input built to collide in a hash table, against random bytes
    Collisions,
    /// Every section; needs about 6 GB of scratch space
    All,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let bench = Bench::new(&args.conditions)?;
    let everything = args.sections.contains(&Section::All);
    for &section in if everything { Section::value_variants() } else { &args.sections } {
        let measure = match section {
            Section::Speed => sections::speed,
            Section::Threads => sections::threads,
            Section::HuffmanThreads => sections::huffman_threads,
            Section::Files => files::files,
            Section::ZDecode => sections::z_decode,
            Section::Calls => calls::calls,
            Section::ThreadSize => sections::thread_size,
            Section::Checksum => sections::checksum,
            Section::ZSize => sections::z_size,
            Section::Seek => sections::seek,
            Section::Startup => sections::startup,
            Section::Scaling => sections::scaling,
            Section::Memory => sections::memory,
            Section::Collisions => sections::collisions,
            Section::All => continue,
        };
        let value = section.to_possible_value().expect("no section is hidden");
        println!("{} ({})", value.get_help().unwrap_or_default(), value.get_name());
        measure(&bench)?;
    }
    Ok(())
}
