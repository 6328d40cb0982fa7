//! The data of a benchmark, and the programs that take part.

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use clap::value_parser;
use lz78_model::data;

use super::blob::Blob;
use super::measure::{Feed, Job, Meter, TIME, Trip};
use crate::program::Programs;
use crate::table::grouped;
use crate::tool::{self, COMPRESS, GZIP, Tool};
use crate::workspace;

#[derive(clap::Args)]
pub(super) struct Conditions {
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
    /// Add the encode and decode in DIR to the sections speed and startup, to compare two builds
    #[arg(long, value_name = "DIR")]
    baseline: Option<PathBuf>,
    #[command(flatten)]
    ours: workspace::Ours,
}

/// A format's name and the flags that choose it.
pub(super) type Format = (&'static str, &'static str);
pub(super) const LZ78: Format = ("LZ78", "--format lz78");
pub(super) const HUFFMAN: Format = ("Huffman", "--format huffman");
pub(super) const Z: Format = (".Z", "--format z");
pub(super) const FORMATS: [Format; 3] = [LZ78, HUFFMAN, Z];
/// It shares Huffman's codec, so one section is enough for it.
pub(super) const HC: Format = ("HC", "--format hc");

/// Each peer with the flags that choose its level and keep it on one thread.
pub(super) const PEERS: [(Tool, &str); 5] = [
    (COMPRESS, ""),
    (GZIP, "-1"),
    (GZIP, "-6"),
    (Tool { name: "zstd", package: "zstd" }, "-3 --single-thread"),
    (Tool { name: "lz4", package: "lz4" }, "-1"),
];

/// What every section works with.
pub(super) struct Bench {
    pub(super) ours: Programs,
    pub(super) baseline: Option<Programs>,
    /// The name and bytes of each file of the corpus.
    pub(super) files: Vec<(String, Vec<u8>)>,
    /// The files joined; never empty.
    pub(super) corpus: Vec<u8>,
    pub(super) cores: usize,
    pub(super) meter: Meter,
    pub(super) runs: u32,
    pub(super) shrink: u64,
}

impl Bench {
    /// Gets everything ready, and prints the conditions of the run.
    pub(super) fn new(args: &Conditions) -> Result<Self> {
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
        let baseline = args.baseline.as_deref().map(Programs::in_dir).transpose()?;
        let ours = args.ours.release()?;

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
        Ok(Self { ours, baseline, files, corpus, cores, meter: Meter { scratch }, runs, shrink })
    }

    pub(super) fn ours(&self, flags: &str, threads: usize) -> Programs {
        configure(&self.ours, flags, threads)
    }

    /// The first `len` bytes of the corpus, or as many fewer as `--shrink` asks.
    pub(super) fn first(&self, len: u64) -> &[u8] {
        &self.corpus[..self.corpus.len().min((len / self.shrink) as usize)]
    }

    pub(super) fn copies(&self, bytes: &[u8], copies: u64) -> Result<Blob> {
        match bytes {
            [] => self.zeros(0),
            _ => Blob::repeating(&self.meter.scratch, bytes, bytes.len() as u64 * copies),
        }
    }

    /// `pattern` repeated to `len` bytes, or as many fewer as `--shrink` asks.
    pub(super) fn repeating(&self, pattern: &[u8], len: u64) -> Result<Blob> {
        Blob::repeating(&self.meter.scratch, pattern, len / self.shrink)
    }

    pub(super) fn zeros(&self, len: u64) -> Result<Blob> {
        Blob::zeros(&self.meter.scratch, len / self.shrink)
    }

    pub(super) fn noise(&self, len: u64) -> Result<Blob> {
        // No dictionary lives long enough to see it repeat.
        self.repeating(&data::noise(1, 30_000_000), len)
    }

    pub(super) fn trip(&self, codec: &Programs, original: &Blob) -> Result<Trip> {
        self.meter.trip(codec, original, Feed::File)
    }

    pub(super) fn race<const N: usize>(&self, jobs: [&Job; N]) -> Result<[f64; N]> {
        let seconds = self.meter.race(&jobs, self.runs)?;
        Ok(seconds.try_into().expect("one time for each job"))
    }
}

/// `programs`, encoding with `flags`, both on `threads` threads.
pub(super) fn configure(programs: &Programs, flags: &str, threads: usize) -> Programs {
    let threads = format!("-T {threads}");
    programs.flags(flags, "").flags(&threads, &threads)
}

pub(super) fn peer(tool: Tool, level: &str) -> Result<Programs> {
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
