//! The flags of `decode`.

use std::io;
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser};

use super::common::{Common, refuse_if};
use super::value;
use crate::report::name::Place;

const EXAMPLES: &str = "\
Examples:
  decode notes.txt.lz78                         Write notes.txt
  decode -i notes.lz78 -o notes.txt             Name both files
  decode -t *.lz78                              Check files
  decode -r --rm archive                        Restore every file in a folder
  decode -c --offset 1M --length 4K big.lz78    Print a part
  decode --diagnose notes.txt -i mine.lz78      Find the bug in an encoder
  decode --html -i notes.lz78 -o notes.html     Step through a file in a browser";

/// Restore LZ78, Huffman, HC and Unix .Z files, recognising the format
#[derive(Parser)]
#[command(name = "decode", version, args_override_self = true, after_help = EXAMPLES)]
#[group(skip)]
pub(crate) struct DecodeArgs {
    #[command(flatten)]
    pub(crate) common: Common,

    /// Accepted and ignored: the text form is recognised too
    #[arg(short, long)]
    ascii: bool,

    #[command(flatten)]
    pub(crate) task: Task,
}

/// What `decode` is to do. The default restores the whole original.
#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Checking and recovery")]
#[command(group = ArgGroup::new("mode").conflicts_with_all(["rm", "range", "diagnose", "html"]))]
#[command(group = ArgGroup::new("range").multiple(true).conflicts_with_all(["rm", "verbose"]))]
#[command(group = ArgGroup::new("inspection").multiple(true)
    .conflicts_with_all(["rm", "verbose", "max_size", "length"]))]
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
    #[arg(long, value_name = "ORIGINAL", group = "inspection")]
    #[arg(help_heading = "Debugging an encoder")]
    pub(crate) diagnose: Option<PathBuf>,

    /// Write a web page that steps through the input; takes --diagnose and --offset
    #[arg(long, group = "inspection", help_heading = "Debugging an encoder")]
    pub(crate) html: bool,
}

impl Task {
    /// Whether a part of the original is wanted. With `--html`, an offset is where to look.
    pub(crate) fn is_range(&self) -> bool {
        (self.offset.is_some() || self.length.is_some()) && !self.html
    }

    pub(crate) fn is_inspection(&self) -> bool {
        self.dump || self.graph || self.html || self.diagnose.is_some()
    }

    pub(crate) fn validate(&self, common: &Common) -> io::Result<()> {
        let first = Place::new(&common.inputs()[0]);
        refuse_if(self.json && !self.list, "--json needs -l")?;
        refuse_if(
            (self.is_range() || self.is_inspection()) && common.has_several(),
            "--offset, --length, --dump, --graph, --diagnose and --html take one FILE",
        )?;
        refuse_if(
            self.is_range() && self.diagnose.is_some(),
            "--offset cannot be used with --diagnose, unless for --html",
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
