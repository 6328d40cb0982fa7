//! The flags of both programs.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::LazyLock;

use clap::Args;
use lz78_bitio::BlockSize;

use super::value;
use crate::report::name::Place;

#[derive(Args)]
#[group(skip)]
pub(crate) struct Common {
    /// Convert each to a file beside it, adding or removing .lz78, .huff or .Z
    #[arg(value_name = "FILE", value_parser = value::operand())]
    pub(crate) files: Vec<PathBuf>,

    /// Read this file [default: standard input]
    #[arg(short, long, value_name = "FILE", conflicts_with = "files")]
    pub(crate) input: Option<PathBuf>,

    /// Write this file, replacing it if it exists [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    /// Write to standard output, not beside each FILE
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    pub(crate) stdout: bool,

    /// Replace existing files; allow compressed data on a terminal
    #[arg(short, long)]
    pub(crate) force: bool,

    /// Remove each FILE once its output is safely on disk
    #[arg(long, conflicts_with_all = ["stdout", "input"])]
    pub(crate) rm: bool,

    /// Keep each FILE, as is the default; undoes an earlier --rm
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Take the files in each folder that is named, following no links
    #[arg(short, long)]
    pub(crate) recursive: bool,

    /// Add or remove this suffix
    #[arg(short = 'S', long, value_parser = value::suffix(), allow_hyphen_values = true)]
    pub(crate) suffix: Option<OsString>,

    /// Decode, as tar -I asks of either program
    #[arg(short, long, aliases = ["decompress", "uncompress"])]
    pub(crate) decode: bool,

    /// Print sizes and saving on standard error
    #[arg(short, long)]
    pub(crate) verbose: bool,

    /// Show no warnings and no progress
    #[arg(short, long)]
    pub(crate) quiet: bool,

    /// Threads, 0 for all cores [default: up to 8 if the output is the same, else 1]
    #[arg(short = 'T', long, value_name = "N")]
    pub(crate) threads: Option<usize>,

    /// Bytes per read and write, a multiple of 4096; turns mapping off [default: 128K]
    #[arg(long, value_name = "BYTES", value_parser = value::block_size)]
    pub(crate) block_size: Option<BlockSize>,

    /// Accepted for gzip's sake and ignored, as are -1 to -9, --fast and --best
    #[arg(short, long, aliases = ["fast", "best"], short_aliases = '1'..='9')]
    no_name: bool,
}

impl Common {
    /// The inputs as they were named, in order: at least one.
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        static STANDARD: LazyLock<PathBuf> = LazyLock::new(|| "-".into());
        if self.files.is_empty() {
            return slice::from_ref(self.input.as_ref().unwrap_or(&STANDARD));
        }
        &self.files
    }

    /// How many times standard input is among the inputs.
    pub(crate) fn piped(&self) -> usize {
        self.inputs().iter().filter(|file| Place::new(file) == Place::Standard).count()
    }

    /// The path of `source`, if it was given as one of `FILE...`.
    pub(crate) fn operand<'a>(&self, source: Place<'a>) -> Option<&'a Path> {
        source.path().filter(|_| !self.files.is_empty())
    }

    /// The output that `-o` or `-c` names.
    pub(crate) fn destination(&self) -> Option<Place<'_>> {
        self.output.as_deref().map(Place::new).or(self.stdout.then_some(Place::Standard))
    }

    /// Whether `file`, one of the inputs, is to be walked.
    pub(crate) fn walks(&self, file: &Path) -> bool {
        self.recursive && self.operand(Place::new(file)).is_some_and(Path::is_dir)
    }

    /// Whether there may be more than one input.
    pub(crate) fn has_several(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(|file| self.walks(file))
    }

    /// Whether several inputs go to standard output, one after another.
    pub(crate) fn joins(&self) -> bool {
        self.destination() == Some(Place::Standard) && self.has_several()
    }

    /// The rules that depend on values, which clap cannot state.
    pub(crate) fn validate(&self) -> io::Result<()> {
        refuse_if(
            self.destination().and_then(Place::path).is_some() && self.has_several(),
            "-o takes the output of one FILE; -c joins several",
        )?;
        refuse_if(self.rm && self.piped() > 0, "--rm needs a FILE to remove, not standard input")?;
        refuse_if(
            self.rm && self.destination() == Some(Place::Standard),
            "--rm cannot be used with standard output",
        )
    }
}

pub(crate) fn refuse_if(senseless: bool, reason: &str) -> io::Result<()> {
    if senseless { Err(io::Error::other(reason)) } else { Ok(()) }
}
