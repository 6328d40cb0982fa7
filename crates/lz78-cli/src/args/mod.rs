//! The flags, their help, and which of them go together.

mod value;

use std::io;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args, Parser};
use lz78_bitio::BlockSize;
use lz78_core::Format;

use crate::name::{Place, Printable};
use crate::report::print;

const ENCODE_EXAMPLES: &str = "\
Examples:
  encode notes.txt                        Write notes.txt.lz78
  encode -v -i notes.txt -o notes.lz78    Name both files, and print the saving
  encode --format z --rm *.log            Replace each log with a .Z file
  encode --checksum -T 0 disk.img         Detect damage later; use every core
  tar -I encode -cf src.tar.lz78 src      Compress an archive";

const DECODE_EXAMPLES: &str = "\
Examples:
  decode notes.txt.lz78                         Write notes.txt
  decode -i notes.lz78 -o notes.txt             Name both files
  decode -t *.lz78                              Check files
  decode -c --offset 1M --length 4K big.lz78    Print a part
  decode --diagnose notes.txt -i mine.lz78      Find the bug in an encoder";

/// Compress files to LZ78, Huffman or Unix .Z
#[derive(Parser)]
#[command(name = "encode", version, args_override_self = true, after_help = ENCODE_EXAMPLES)]
pub(crate) struct EncodeArgs {
    #[command(flatten)]
    pub(crate) common: Common,

    /// Format to write
    #[arg(long, default_value = "lz78", value_parser = value::format(), ignore_case = true)]
    #[arg(help_heading = "Format")]
    pub(crate) format: Format,

    /// Write another of the format's magic numbers, such as 0x8badbeef
    #[arg(long, value_name = "HEX", value_parser = value::hex, help_heading = "Format")]
    pub(crate) magic: Option<u32>,

    /// Spell the bits of LZ78 out as text
    #[arg(short, long, help_heading = "Format")]
    pub(crate) ascii: bool,

    /// Widest .Z code, 10 to 16 [default: 16]
    #[arg(long, value_name = "N", help_heading = "Format")]
    pub(crate) bits: Option<u32>,

    /// Append a checksum and an index, which other decoders ignore
    #[arg(long, help_heading = "Format")]
    pub(crate) checksum: bool,
}

/// Restore LZ78, Huffman and Unix .Z files, recognising the format
#[derive(Parser)]
#[command(name = "decode", version, args_override_self = true, after_help = DECODE_EXAMPLES)]
pub(crate) struct DecodeArgs {
    #[command(flatten)]
    pub(crate) common: Common,

    /// Accepted and ignored: the text form is recognised too
    #[arg(short, long)]
    ascii: bool,

    #[command(flatten)]
    pub(crate) task: Task,
}

#[derive(Args)]
pub(crate) struct Common {
    /// Convert each to a file beside it, adding or removing .lz78, .huff or .Z
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,

    /// Read this file [default: standard input]
    #[arg(short, long, value_name = "FILE", conflicts_with = "files")]
    pub(crate) input: Option<PathBuf>,

    /// Write this file, replacing it if it exists [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    /// Write to standard output, not beside each FILE
    #[arg(short = 'c', long, conflicts_with = "output")]
    pub(crate) stdout: bool,

    /// Replace existing files; allow compressed data on a terminal
    #[arg(short, long)]
    pub(crate) force: bool,

    /// Remove each FILE once its output is safely on disk
    #[arg(long, conflicts_with_all = ["stdout", "input"])]
    pub(crate) rm: bool,

    /// Decode, as tar -I asks of either program
    #[arg(short, long, alias = "decompress")]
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
}

/// What `decode` is to do. The default restores the whole original.
#[derive(Args, Default)]
#[command(next_help_heading = "Checking and recovery")]
#[command(group = ArgGroup::new("mode").conflicts_with_all(["rm", "range"]))]
#[command(group = ArgGroup::new("range").multiple(true).conflicts_with_all(["rm", "verbose"]))]
#[command(group = ArgGroup::new("inspection").conflicts_with_all(["verbose", "max_size"]))]
pub(crate) struct Task {
    /// Check the input and write nothing
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "stdout"])]
    pub(crate) test: bool,

    /// List format, sizes, saving, mode, and whether there is a checksum
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "stdout"])]
    pub(crate) list: bool,

    /// With -l: print JSON
    #[arg(long)]
    pub(crate) json: bool,

    /// Fail once the output would pass N bytes (sizes accept K, M and G)
    #[arg(long, value_name = "N", value_parser = value::size)]
    pub(crate) max_size: Option<u64>,

    /// On damage, keep all that can be recovered, say what was lost, and exit 1
    #[arg(long, group = "mode")]
    pub(crate) salvage: bool,

    /// Start at byte N of the original
    #[arg(long, value_name = "N", value_parser = value::size, group = "range")]
    #[arg(help_heading = "Part of a file")]
    pub(crate) offset: Option<u64>,

    /// Stop after N bytes
    #[arg(long, value_name = "N", value_parser = value::size, group = "range")]
    #[arg(help_heading = "Part of a file")]
    pub(crate) length: Option<u64>,

    /// Print the header and the pairs or codes as a table
    #[arg(long, groups = ["mode", "inspection"], help_heading = "Debugging an encoder")]
    pub(crate) dump: bool,

    /// Print the trie or the Huffman tree for Graphviz
    #[arg(long, groups = ["mode", "inspection"], help_heading = "Debugging an encoder")]
    pub(crate) graph: bool,

    /// Say where and why the input differs from a right encoding of ORIGINAL
    #[arg(long, value_name = "ORIGINAL", groups = ["mode", "inspection"])]
    #[arg(help_heading = "Debugging an encoder")]
    pub(crate) diagnose: Option<PathBuf>,
}

impl Common {
    /// The inputs, in order: at least one.
    pub(crate) fn sources(&self) -> Vec<Place<'_>> {
        if self.files.is_empty() {
            return vec![self.input.as_deref().map_or(Place::Standard, Place::new)];
        }
        self.files.iter().map(|file| Place::new(file)).collect()
    }

    /// The path of `source`, if it was given as one of `FILE...`.
    pub(crate) fn operand<'a>(&self, source: Place<'a>) -> Option<&'a Path> {
        source.path().filter(|_| !self.files.is_empty())
    }

    /// The output that `-o` or `-c` names.
    pub(crate) fn destination(&self) -> Option<Place<'_>> {
        self.output.as_deref().map(Place::new).or(self.stdout.then_some(Place::Standard))
    }

    /// Whether several inputs go to standard output, one after another.
    pub(crate) fn joins(&self) -> bool {
        self.files.len() > 1 && self.destination() == Some(Place::Standard)
    }

    /// The rules that depend on values, which clap cannot state.
    pub(crate) fn validate(&self) -> io::Result<()> {
        let named = |source| self.operand(source).is_some();
        refuse_if(
            self.files.len() > 1 && self.destination().and_then(Place::path).is_some(),
            "-o takes the output of one FILE; -c joins several",
        )?;
        refuse_if(
            self.rm && !self.sources().into_iter().all(named),
            "--rm needs a FILE to remove, not standard input",
        )?;
        refuse_if(
            self.rm && self.destination() == Some(Place::Standard),
            "--rm cannot be used with standard output",
        )
    }
}

impl Task {
    pub(crate) fn is_range(&self) -> bool {
        self.offset.is_some() || self.length.is_some()
    }

    pub(crate) fn is_inspection(&self) -> bool {
        self.dump || self.graph || self.diagnose.is_some()
    }

    pub(crate) fn validate(&self, common: &Common) -> io::Result<()> {
        let first = common.sources()[0];
        refuse_if(self.json && !self.list, "--json needs -l")?;
        refuse_if(
            common.files.len() > 1 && (self.is_range() || self.is_inspection()),
            "--offset, --length, --dump, --graph and --diagnose take one FILE",
        )?;
        refuse_if(
            self.is_range() && common.operand(first).is_some() && common.destination().is_none(),
            "--offset and --length need -c or -o: a part must not take the name of the whole",
        )?;
        refuse_if(
            first == Place::Standard && self.diagnose.as_deref().map(Place::new) == Some(first),
            "--diagnose cannot read both files from standard input",
        )
    }
}

pub(crate) fn refuse_if(senseless: bool, reason: &str) -> io::Result<()> {
    if senseless { Err(io::Error::other(reason)) } else { Ok(()) }
}

/// Prints the help or version that `error` stands for, or shortens a real error to one line.
pub(crate) fn explain(error: &clap::Error) -> io::Result<()> {
    if !error.use_stderr() {
        return print(&error.to_string());
    }
    let text = error.to_string();
    let paragraphs: Vec<String> = text
        .trim_start_matches("error: ")
        .split("\n\n")
        .take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more information"))
        .map(|part| part.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        .collect();
    Err(io::Error::other(format!("{}; see --help", Printable(paragraphs.join("; ").as_bytes()))))
}
