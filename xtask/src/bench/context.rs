//! The options of a benchmark run, and the programs and inputs that all sections use.

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use clap::value_parser;
use lz78_model::data;

use super::codecs::{BenchFormat, PEERS};
use super::measure::{GNU_TIME, Invocation, Measurer, RoundTrip, StdinKind};
use super::scratch_file::ScratchFile;
use crate::support::programs::{OurPrograms, ProgramPair};
use crate::support::table::with_commas;
use crate::support::tool;

#[derive(clap::Args)]
pub(super) struct BenchOptions {
    /// Use the files in DIR, concatenated in name order, instead of generated data
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Time each command N times and report the fastest run, or the median in `baseline`
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..10_000))]
    runs: u32,
    /// Make the generated inputs N times smaller, for a quick run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u64).range(1..=1000))]
    shrink: u64,
    /// Put temporary inputs and outputs in DIR [default: /dev/shm, if it exists]
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
    /// Also measure the encode and decode in DIR, in the speed, baseline and startup sections
    #[arg(long, value_name = "DIR")]
    baseline: Option<PathBuf>,
    #[command(flatten)]
    ours: OurPrograms,
}

/// The state that is passed to every section.
pub(super) struct Bench {
    pub(super) programs: ProgramPair,
    /// Another build of our programs, from `--baseline`.
    pub(super) baseline: Option<ProgramPair>,
    /// The name and contents of each file of the corpus.
    pub(super) files: Vec<(String, Vec<u8>)>,
    /// The files concatenated. Never empty.
    pub(super) corpus: Vec<u8>,
    pub(super) cores: usize,
    pub(super) measurer: Measurer,
    pub(super) runs: u32,
    /// The sizes of generated inputs are divided by this.
    pub(super) shrink: u64,
}

impl Bench {
    /// Loads the corpus, builds the programs, and prints a description of the run.
    pub(super) fn new(options: &BenchOptions) -> Result<Self> {
        let files = match &options.corpus {
            Some(dir) => {
                read_files(dir).with_context(|| format!("cannot read {}", dir.display()))?
            }
            None => {
                let len = (16_000_000 / options.shrink) as usize;
                vec![("mixed".into(), data::mixed(1, len)), ("text".into(), data::text(1, 2 * len))]
            }
        };
        let corpus = files.iter().map(|(_, bytes)| &bytes[..]).collect::<Vec<_>>().concat();
        ensure!(!corpus.is_empty(), "the corpus is empty");
        let ram_disk = Some(PathBuf::from("/dev/shm")).filter(|dir| dir.is_dir());
        let scratch_dir = options.scratch.clone().or(ram_disk).unwrap_or_else(env::temp_dir);
        let bench = Self {
            baseline: options.baseline.as_deref().map(ProgramPair::in_dir).transpose()?,
            programs: options.ours.release()?,
            files,
            corpus,
            cores: thread::available_parallelism()?.get(),
            measurer: Measurer { scratch_dir },
            runs: options.runs,
            shrink: options.shrink,
        };
        bench.print_conditions(options);
        Ok(bench)
    }

    fn print_conditions(&self, options: &BenchOptions) {
        let source = match options.corpus {
            Some(_) => format!("{} files", self.files.len()),
            None => "generated data; use --corpus DIR to measure real files".into(),
        };
        println!("Corpus: {} bytes of {source}.", with_commas(self.corpus.len() as u64));
        println!("Machine: {}, {} cores.", cpu_model(), self.cores);
        println!("Times are for whole processes, the fastest of {} interleaved runs.", self.runs);
        let scratch_dir = self.measurer.scratch_dir.display();
        println!("Files are in {scratch_dir}. MB/s counts uncompressed bytes.");
        let mut tools = PEERS.map(|(tool, _)| tool).to_vec();
        tools.push(GNU_TIME);
        if let Err(cause) = tool::require(&tools) {
            println!("Some figures are left out because of {cause}");
        }
        println!();
    }

    /// Our programs, set to use `format` and `threads`.
    pub(super) fn ours(&self, format: BenchFormat, threads: usize) -> ProgramPair {
        format.apply_to(&self.programs).with_threads(threads)
    }

    /// At most the first `len / shrink` bytes of the corpus.
    pub(super) fn corpus_prefix(&self, len: u64) -> &[u8] {
        &self.corpus[..self.corpus.len().min((len / self.shrink) as usize)]
    }

    /// A file that contains `bytes`.
    pub(super) fn file_of(&self, bytes: &[u8]) -> Result<ScratchFile> {
        match bytes {
            [] => self.zeros(0),
            _ => ScratchFile::repeating(&self.measurer.scratch_dir, bytes, bytes.len() as u64),
        }
    }

    /// A file of `len / shrink` bytes that repeats `pattern`.
    pub(super) fn repeating(&self, pattern: &[u8], len: u64) -> Result<ScratchFile> {
        ScratchFile::repeating(&self.measurer.scratch_dir, pattern, len / self.shrink)
    }

    /// A file of `len / shrink` zeros.
    pub(super) fn zeros(&self, len: u64) -> Result<ScratchFile> {
        ScratchFile::zeros(&self.measurer.scratch_dir, len / self.shrink)
    }

    /// A file of `len / shrink` random bytes.
    pub(super) fn noise(&self, len: u64) -> Result<ScratchFile> {
        // The bytes repeat every 30 MB, which is far more than any of the dictionaries can hold.
        self.repeating(&data::noise(1, 30_000_000), len)
    }

    /// See [`Measurer::round_trip`]. Both programs read from a file.
    pub(super) fn round_trip(
        &self,
        programs: &ProgramPair,
        original: &ScratchFile,
    ) -> Result<RoundTrip> {
        self.measurer.round_trip(programs, original, StdinKind::File)
    }

    /// The best time of each invocation, in seconds.
    pub(super) fn time<const N: usize>(&self, invocations: [&Invocation; N]) -> Result<[f64; N]> {
        let seconds = self.measurer.time_all(&invocations, self.runs)?;
        Ok(seconds.try_into().expect("there is one time for each invocation"))
    }

    /// `decode` with `-t` added, so that it decodes everything but writes nothing.
    pub(super) fn without_output(&self, decode: &Invocation) -> Result<Invocation> {
        let program = decode.program.arg("-t");
        Ok(Invocation { program, input: decode.input.clone(), expected: self.zeros(0)? })
    }

    /// `decode` with flags added so that it writes only the last 4 KiB.
    pub(super) fn tail_only(&self, decode: &Invocation) -> Result<Invocation> {
        let offset = decode.expected.len().saturating_sub(4096);
        let program = decode.program.flags(&format!("--offset {offset} --length 4096"));
        let expected = self.file_of(&decode.expected.read_from(offset)?)?;
        Ok(Invocation { program, input: decode.input.clone(), expected })
    }
}

/// The name and contents of each file in `dir`, sorted by name.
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

fn cpu_model() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    model.map_or(env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
