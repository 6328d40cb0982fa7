//! The flags of `decode`.

use std::io;
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser};

use super::common::{CommonArgs, reject_if};
use super::value;
use crate::files::FileArg;

const EXAMPLES: &str = "\
Examples:
  decode notes.txt.lz78                       Write notes.txt
  decode -i notes.lz78 -o notes.txt           Name both files
  decode -t *.lz78                            Check files
  decode -r --rm archive                      Decompress a whole directory
  decode -c --offset 1M --length 4K big.lz78  Print a part of the original
  decode --diagnose notes.txt -i mine.lz78    Find the bug in an encoder
  decode --html -i notes.lz78 -o notes.html   Step through a file in a browser";

/// Decompress LZ78, Huffman, HC and Unix .Z files
///
/// The format is detected from the first bytes, never from the name. For gzip,
/// pack, SCO LZH, Quasijarus, zstd, xz, bzip2, zip, lz4, HTML and XML, the error
/// names the format.
///
/// The output gets the permission bits that the file stores. For .Z and HC,
/// which store none, it gets those of the compressed file. Stored bits of 000
/// give 0600, as does Huffman data that was encoded from a pipe. Joined streams
/// give the bits that all of them have, though standard output loses those of a
/// later stream only at the end.
///
/// Choose only one of -t, -l, --salvage, a range, --dump, --graph, --diagnose
/// and --html. The exception is --html, which also takes --diagnose and --offset.
/// None of them can be used with --rm.
///
/// Sizes accept K, M and G for powers of 1024. The exit status is 0 for success
/// and 1 for any failure. RUST_LOG=debug traces how files are read and written.
#[derive(Parser)]
#[command(name = "decode", version, args_override_self = true, after_help = EXAMPLES)]
#[command(verbatim_doc_comment)]
#[group(skip)]
pub(crate) struct DecodeArgs {
    #[command(flatten)]
    pub(crate) common: CommonArgs,

    /// Ignored: the text form is detected too
    #[arg(short, long)]
    ascii: bool,

    #[command(flatten)]
    pub(crate) mode: DecodeModeArgs,
}

/// The flags that choose what `decode` does. With none, it restores the whole original.
#[derive(Args, Default)]
#[group(skip)]
#[command(next_help_heading = "Checking and recovery")]
#[command(group = ArgGroup::new("mode").conflicts_with_all(["rm", "range", "diagnose", "html"]))]
#[command(group = ArgGroup::new("range").multiple(true).conflicts_with_all(["rm", "verbose"]))]
#[command(group = ArgGroup::new("inspection").multiple(true)
    .conflicts_with_all(["rm", "verbose", "max_size", "length"]))]
pub(crate) struct DecodeModeArgs {
    /// Check the input and write nothing
    ///
    /// Unexpected bytes after the last stream fail the check, although
    /// decompressing only warns about them. Most flipped bits can be
    /// detected only in a file that was written with encode --checksum.
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "stdout"])]
    #[arg(verbatim_doc_comment)]
    pub(crate) test: bool,

    /// List each file's format, sizes, mode and checksum
    ///
    /// LZ78 and .Z do not store the original's size, so this reads the
    /// whole file and reports any damage. For joined streams, the format
    /// and mode are those of the first, and the checksum column says "yes"
    /// only if every stream has one.
    #[arg(short, long, group = "mode", conflicts_with_all = ["output", "stdout"])]
    #[arg(verbatim_doc_comment)]
    pub(crate) list: bool,

    /// Print the listing of -l as JSON
    ///
    /// The output is one array, with an object for each file that could be
    /// listed. Bytes of a name that are not UTF-8 become U+FFFD. The table
    /// and all messages show those and control characters as escapes.
    #[arg(long, verbatim_doc_comment)]
    pub(crate) json: bool,

    /// Fail if an output would exceed N bytes
    ///
    /// The limit applies to each input. A small file can expand to
    /// thousands of times its size, so set this for untrusted files.
    #[arg(long, value_name = "N", value_parser = value::size, verbatim_doc_comment)]
    pub(crate) max_size: Option<u64>,

    /// Recover what can be read from a damaged file
    ///
    /// Each loss is reported, the output is kept, and the exit status is 1.
    /// LZ78 resumes at the next dictionary reset. If it has a checksum, the
    /// gap is filled with zeros, so later bytes keep their offsets. Other
    /// formats keep what precedes the damage. An input with no header and
    /// nothing to recover gives no output. A pipe is first copied to a
    /// private file in $TMPDIR, as it is for --diagnose and --html.
    #[arg(long, group = "mode", verbatim_doc_comment)]
    pub(crate) salvage: bool,

    /// Start at byte N of the original
    ///
    /// An LZ78 file with a checksum has an index, which is used to jump to
    /// the offset and to verify what is read. The index is searched for
    /// from the end of the file, across at most 64 KiB of other data. In
    /// other LZ78 and .Z files, the offset is found by adding up word
    /// lengths. Other formats and pipes are decoded from the start. Without
    /// an index, a checksum is verified only if the range passes the end of
    /// its stream.
    ///
    /// This takes one input. A FILE needs -c or -o, so that a part never
    /// gets the name of the whole original.
    #[arg(long, value_name = "N", value_parser = value::size, group = "range")]
    #[arg(help_heading = "Part of a file", verbatim_doc_comment)]
    pub(crate) offset: Option<u64>,

    /// Stop after N bytes
    ///
    /// A range that passes the end of the original is cut short, and may be
    /// empty.
    #[arg(long, value_name = "N", value_parser = value::size, group = "range")]
    #[arg(help_heading = "Part of a file", verbatim_doc_comment)]
    pub(crate) length: Option<u64>,

    /// Print the header and the pairs or codes
    ///
    /// Like the other flags in this section, this takes one input and
    /// writes to standard output or -o. The report quotes the original, so
    /// it is no more readable than the input or, for a pipe, than the mode
    /// in the header. A report that ends at damage is kept.
    #[arg(long, groups = ["mode", "inspection"], help_heading = "Debugging an encoder")]
    #[arg(verbatim_doc_comment)]
    pub(crate) dump: bool,

    /// Print the trie or the Huffman tree for Graphviz
    ///
    /// Pipe the output to "dot -Tsvg" to draw it.
    #[arg(long, groups = ["mode", "inspection"], help_heading = "Debugging an encoder")]
    #[arg(verbatim_doc_comment)]
    pub(crate) graph: bool,

    /// Check that the input encodes ORIGINAL
    ///
    /// This reports where the input first differs from a correct encoding
    /// of ORIGINAL, and the likely cause. The exit status is 1 unless the
    /// encoding is correct.
    #[arg(long, value_name = "ORIGINAL", group = "inspection")]
    #[arg(help_heading = "Debugging an encoder", verbatim_doc_comment)]
    pub(crate) diagnose: Option<PathBuf>,

    /// Write a web page that steps through the input
    ///
    /// The page is one self-contained file. With --diagnose it opens at the
    /// first mistake, and with --offset at that byte of the original.
    #[arg(long, group = "inspection", help_heading = "Debugging an encoder")]
    #[arg(verbatim_doc_comment)]
    pub(crate) html: bool,
}

impl DecodeModeArgs {
    /// Whether only a range of the original is wanted. With `--html`, `--offset` instead says
    /// where the page opens.
    pub(crate) fn is_range(&self) -> bool {
        (self.offset.is_some() || self.length.is_some()) && !self.html
    }

    /// Whether a report about the input is wanted.
    pub(crate) fn is_inspection(&self) -> bool {
        self.dump || self.graph || self.html || self.diagnose.is_some()
    }

    /// Checks the rules that clap cannot express.
    pub(crate) fn validate(&self, common: &CommonArgs) -> io::Result<()> {
        let input = FileArg::new(&common.inputs()[0]);
        reject_if(self.json && !self.list, "--json needs -l")?;
        reject_if(
            (self.is_range() || self.is_inspection()) && common.has_several_inputs(),
            "--offset, --length, --dump, --graph, --diagnose and --html take one FILE",
        )?;
        reject_if(
            self.is_range() && self.diagnose.is_some(),
            "--offset cannot be used with --diagnose, except together with --html",
        )?;
        let derives_name = common.operand_path(input).is_some() && common.named_output().is_none();
        reject_if(
            self.is_range() && derives_name,
            "--offset and --length need -c or -o, so that a part is not mistaken for the original",
        )?;
        reject_if(
            input == FileArg::Stdio && self.diagnose.as_deref().map(FileArg::new) == Some(input),
            "--diagnose cannot read both files from standard input",
        )
    }
}
