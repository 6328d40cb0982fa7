//! `cargo xtask bench`: its arguments, its data and the programs that take part.

mod blob;
mod collide;
mod measure;
mod sections;

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use clap::{ValueEnum, value_parser};
use lz78_model::data;

use self::blob::Blob;
use self::measure::{Feed, Job, Meter, TIME, Trip};
use crate::program::Programs;
use crate::table::grouped;
use crate::tool::{self, COMPRESS, GZIP, Tool};
use crate::workspace;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to measure
    #[arg(value_name = "SECTION", default_value = "speed")]
    sections: Vec<Section>,
    /// Measure on the files of DIR, joined in name order, instead of generated data
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Time each command N times; the fastest counts
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..10_000))]
    runs: u32,
    /// Make the generated inputs N times smaller, for a quick try
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u64).range(1..=1000))]
    shrink: u64,
    /// Keep inputs and outputs in DIR [default: /dev/shm, where there is one]
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
    #[command(flatten)]
    ours: workspace::Ours,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// Every format and every peer on the corpus
    Speed,
    /// Two threads against one, on four copies of the corpus
    Threads,
    /// What two threads cost in size
    ThreadSize,
    /// What --checksum costs
    Checksum,
    /// The size of .Z output against compress, file by file
    ZSize,
    /// Reading the last 4 KiB against decoding everything
    Seek,
    /// A 1 KB file against gzip
    Startup,
    /// Ten times the input
    Scaling,
    /// Peak resident memory on huge inputs
    Memory,
    /// Input built to collide in a hash table, against random bytes
    Collisions,
    /// Every section; needs about 6 GB of scratch space
    All,
}

/// Each peer with the flags that choose its level and keep it on one thread.
const PEERS: [(Tool, &str); 5] = [
    (COMPRESS, ""),
    (GZIP, "-1"),
    (GZIP, "-6"),
    (Tool { name: "zstd", package: "zstd" }, "-3 --single-thread"),
    (Tool { name: "lz4", package: "lz4" }, "-1"),
];

pub(crate) fn run(args: &Args) -> Result<()> {
    let bench = Bench::new(args)?;
    let everything = args.sections.contains(&Section::All);
    for &section in if everything { Section::value_variants() } else { &args.sections } {
        let measure = match section {
            Section::Speed => sections::speed,
            Section::Threads => sections::threads,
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

/// What every section works with.
struct Bench {
    ours: Programs,
    /// The name and bytes of each file of the corpus.
    files: Vec<(String, Vec<u8>)>,
    /// The files joined; never empty.
    corpus: Vec<u8>,
    cores: usize,
    meter: Meter,
    runs: u32,
    shrink: u64,
}

impl Bench {
    /// Gets everything ready, and prints the conditions of the run.
    fn new(args: &Args) -> Result<Self> {
        let files = match &args.corpus {
            Some(dir) => {
                read_files(dir).with_context(|| format!("cannot read {}", dir.display()))?
            }
            None => {
                let len = (16_000_000 / args.shrink) as usize;
                vec![("mixed".into(), data::mixed(1, len)), ("text".into(), data::text(1, 2 * len))]
            }
        };
        let corpus = files.iter().map(|(_, bytes)| &bytes[..]).collect::<Vec<_>>().concat();
        ensure!(!corpus.is_empty(), "the corpus is empty");
        let memory = Some(PathBuf::from("/dev/shm")).filter(|dir| dir.is_dir());
        let scratch = args.scratch.clone().or(memory).unwrap_or_else(env::temp_dir);
        let cores = thread::available_parallelism()?.get();
        let ours = args.ours.programs()?;

        let source = match args.corpus {
            Some(_) => format!("{} files", files.len()),
            None => "generated data; --corpus DIR measures real files".into(),
        };
        println!("Corpus: {} bytes of {source}.", grouped(corpus.len() as u64));
        println!("Machine: {}, {cores} cores.", processor());
        println!("Whole processes, taking turns; the fastest of {} runs counts.", args.runs);
        println!("Files are in {}. MB/s is of original data.", scratch.display());
        let mut tools = PEERS.map(|(tool, _)| tool).to_vec();
        tools.push(TIME);
        if let Err(cause) = tool::require(&tools) {
            println!("Some figures are left out because of {cause}");
        }
        println!();
        let (runs, shrink) = (args.runs, args.shrink);
        Ok(Self { ours, files, corpus, cores, meter: Meter { scratch }, runs, shrink })
    }

    /// Our programs, encoding with `flags`, both on `threads` threads.
    fn ours(&self, flags: &str, threads: usize) -> Programs {
        let threads = format!("-T {threads}");
        self.ours.flags(flags, "").flags(&threads, &threads)
    }

    fn copies(&self, bytes: &[u8], copies: u64) -> Result<Blob> {
        match bytes {
            [] => self.zeros(0),
            _ => Blob::repeating(&self.meter.scratch, bytes, bytes.len() as u64 * copies),
        }
    }

    /// `pattern` repeated to `len` bytes, or as many fewer as `--shrink` asks.
    fn repeating(&self, pattern: &[u8], len: u64) -> Result<Blob> {
        Blob::repeating(&self.meter.scratch, pattern, len / self.shrink)
    }

    fn zeros(&self, len: u64) -> Result<Blob> {
        Blob::zeros(&self.meter.scratch, len / self.shrink)
    }

    fn noise(&self, len: u64) -> Result<Blob> {
        // No dictionary lives long enough to see it repeat.
        self.repeating(&data::noise(1, 30_000_000), len)
    }

    fn trip(&self, codec: &Programs, original: &Blob) -> Result<Trip> {
        self.meter.trip(codec, original, Feed::File)
    }

    fn race<const N: usize>(&self, jobs: [&Job; N]) -> Result<[f64; N]> {
        let seconds = self.meter.race(&jobs, self.runs)?;
        Ok(seconds.try_into().expect("one time for each job"))
    }
}

fn peer(tool: Tool, level: &str) -> Result<Programs> {
    // Without -f, compress fails on input that it cannot shrink.
    let program = tool.program()?.flags("-c -f");
    Ok(Programs { encode: program.flags(level), decode: program.flags("-d") })
}

fn read_files(dir: &Path) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(dir)? {
        let entry = entry?;
        if entry.path().is_file() {
            files.push((entry.file_name().to_string_lossy().into(), fs::read(entry.path())?));
        }
    }
    files.sort();
    Ok(files)
}

fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    model.map_or(env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
