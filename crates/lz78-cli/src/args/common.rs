//! The flags that `encode` and `decode` share.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::LazyLock;

use clap::Args;
use lz78_bitio::BlockSize;

use super::value;
use crate::files::FileArg;

#[derive(Args)]
#[group(skip)]
pub(crate) struct CommonArgs {
    /// Files to convert, adding or removing .lz78, .huff or .Z
    ///
    /// Each output is written next to its FILE, and gets the FILE's times,
    /// owner and group where the system allows that. The FILE is kept. If
    /// one FILE fails, the others are still converted. "-" means standard
    /// input. A FILE must be a regular file, unless -c or -o names the
    /// output. -o takes only one FILE.
    ///
    /// Decompressing also removes _z and -z, and turns .taz and .tZ into
    /// .tar, all in any letter case. If FILE does not exist, it tries FILE
    /// with each of .lz78, .huff and .Z. Compressing a FILE that already
    /// has such a suffix gives a warning.
    #[arg(value_name = "FILE", value_parser = value::operand(), verbatim_doc_comment)]
    pub(crate) files: Vec<PathBuf>,

    /// Read FILE [default: standard input]
    ///
    /// This can be a pipe or a device too. The input cannot be the same
    /// regular file as the output, and must not change while it is read.
    /// Standard input is read from its current position. Files in /proc are
    /// treated like pipes.
    #[arg(short, long, value_name = "FILE", conflicts_with = "files", verbatim_doc_comment)]
    pub(crate) input: Option<PathBuf>,

    /// Write FILE [default: standard output]
    ///
    /// An existing file is replaced, even if it is write-protected. The
    /// data goes to a temporary file that is then renamed, so a failure
    /// leaves the old file intact, and other hard links keep the old data.
    ///
    /// A symbolic link is followed. Devices, FIFOs, /dev/stdout and
    /// /dev/fd/N are written directly, and keep their mode.
    ///
    /// If the directory is read-only or sticky, the data is collected in
    /// $TMPDIR and then copied over the old file. That copy is not atomic,
    /// but its disk space is reserved first. Private data is copied only if
    /// the old file can be made private.
    #[arg(short, long, value_name = "FILE", verbatim_doc_comment)]
    pub(crate) output: Option<PathBuf>,

    /// Write every FILE's output to standard output
    ///
    /// The outputs follow each other in the order of the arguments. LZ78,
    /// Huffman and HC streams can be joined like this, but .Z streams
    /// cannot.
    ///
    /// If standard output is an empty regular file, and not in append mode,
    /// it loses any permission bits that the output should not have.
    /// With this flag its owner can still write to it. Without this flag or
    /// a FILE, it gets the original's bits as with the course's programs,
    /// though it never gains a read or write bit.
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output")]
    #[arg(verbatim_doc_comment)]
    pub(crate) stdout: bool,

    /// Replace existing outputs; allow terminal I/O
    ///
    /// Anything at the name that is derived from a FILE counts as an
    /// existing output, even a symbolic link or a FIFO. This flag replaces
    /// the directory entry, and never follows or opens it.
    ///
    /// Without this flag, compressed data is neither written to a terminal
    /// nor read from one. The text that encode -a writes is allowed.
    #[arg(short, long, verbatim_doc_comment)]
    pub(crate) force: bool,

    /// Remove each FILE once its output is on disk
    ///
    /// The output and its directory are synced first; without this flag
    /// nothing is synced. If a step fails, the FILE is kept, and the message
    /// says what is on disk. A file system that cannot sync directories is
    /// not a failure.
    ///
    /// Symbolic links are refused. You get a warning if other hard links
    /// keep the data, or if a set-user-ID, set-group-ID or sticky bit is
    /// lost. Even with -f, no output replaces another input or an earlier
    /// output of the same run.
    #[arg(long, conflicts_with_all = ["stdout", "input"], verbatim_doc_comment)]
    pub(crate) rm: bool,

    /// Keep each FILE (the default); cancels --rm
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,

    /// Convert the files in each named directory
    ///
    /// Regular files are taken in the order of their names, and symbolic
    /// links are not followed. Compressing skips a file that has a
    /// compressed file's suffix and is either compressed or empty.
    /// Decompressing skips a file that has no such suffix. Both skip the
    /// temporary files of other runs.
    #[arg(short, long, verbatim_doc_comment)]
    pub(crate) recursive: bool,

    /// Add or remove this suffix
    ///
    /// The usual suffixes are still recognised.
    #[arg(short = 'S', long, value_parser = value::suffix(), allow_hyphen_values = true)]
    #[arg(verbatim_doc_comment)]
    pub(crate) suffix: Option<OsString>,

    /// Decompress
    ///
    /// With -d, -t or -l, encode accepts the flags of decode and ignores
    /// the format flags, so "tar -I encode" works in both directions.
    /// --decompress and --uncompress are other names for this flag.
    #[arg(short, long, aliases = ["decompress", "uncompress"], verbatim_doc_comment)]
    pub(crate) decode: bool,

    /// Print the sizes and the space saving
    ///
    /// They go to standard error, under the file's name if there are
    /// several files. The saving is 100 * (1 - compressed / uncompressed),
    /// or 0 for an empty original. The compressed size includes the header
    /// and any checksum. The labels and their order are those of the
    /// course's programs, and differ between LZ78 and Huffman.
    #[arg(short, long, verbatim_doc_comment)]
    pub(crate) verbose: bool,

    /// Hide warnings and the progress bar
    ///
    /// The progress bar appears after a second, if standard error is a
    /// terminal and the output is not. It follows the input, once for each
    /// pass. Errors are always shown.
    #[arg(short, long, verbatim_doc_comment)]
    pub(crate) quiet: bool,

    /// Use up to N threads; 0 means one for each core
    ///
    /// The default is one for each core, up to 8, wherever threads do not
    /// change the output. Compressing a file to LZ78 or .Z on several
    /// threads gives slightly larger output, the same for every N above 1,
    /// so that is done only if you ask for it.
    ///
    /// A file of at least 4 MiB gets all the threads; for compressing to
    /// LZ78, Huffman or HC, that size is 16 MiB. Smaller files get one
    /// thread each, if there are 16 of them or they total 256 KiB.
    ///
    /// At most 256 threads are used, and on Linux no more than fit within
    /// ulimit -v and ulimit -d.
    #[arg(short = 'T', long, value_name = "N", verbatim_doc_comment)]
    pub(crate) threads: Option<usize>,

    /// Size of each read and write [default: 128K]
    ///
    /// It must be a multiple of 4096, up to 256M. Without this flag, a
    /// regular file of 1 MiB or more is memory-mapped, 4 MiB at a time.
    #[arg(long, value_name = "BYTES", value_parser = value::block_size, verbatim_doc_comment)]
    pub(crate) block_size: Option<BlockSize>,

    /// Ignored, as are -1 to -9, --fast and --best
    ///
    /// These flags are accepted so that scripts written for gzip work.
    #[arg(short, long, aliases = ["fast", "best"], short_aliases = '1'..='9')]
    #[arg(verbatim_doc_comment)]
    no_name: bool,
}

impl CommonArgs {
    /// Returns the inputs as the user named them. With none named, that is `-`.
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        static STDIN: LazyLock<PathBuf> = LazyLock::new(|| "-".into());
        if self.files.is_empty() {
            return slice::from_ref(self.input.as_ref().unwrap_or(&STDIN));
        }
        &self.files
    }

    /// Counts how often standard input is among the inputs.
    pub(crate) fn stdin_count(&self) -> usize {
        self.inputs().iter().filter(|file| FileArg::new(file) == FileArg::Stdio).count()
    }

    /// Returns the path of `input` if it is a `FILE` operand, and not `-i` or standard input.
    pub(crate) fn operand_path<'a>(&self, input: FileArg<'a>) -> Option<&'a Path> {
        input.path().filter(|_| !self.files.is_empty())
    }

    /// Returns the output that `-o` or `-c` names.
    pub(crate) fn named_output(&self) -> Option<FileArg<'_>> {
        self.output.as_deref().map(FileArg::new).or(self.stdout.then_some(FileArg::Stdio))
    }

    /// Whether `input` is a directory that `-r` walks.
    pub(crate) fn should_walk(&self, input: &Path) -> bool {
        self.recursive && self.operand_path(FileArg::new(input)).is_some_and(Path::is_dir)
    }

    /// Whether there are several inputs. A directory counts as several.
    pub(crate) fn has_several_inputs(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(|file| self.should_walk(file))
    }

    /// Whether several outputs are written to standard output, one after another.
    pub(crate) fn joins_outputs(&self) -> bool {
        self.named_output() == Some(FileArg::Stdio) && self.has_several_inputs()
    }

    /// Checks the rules that depend on the flags' values, which clap cannot express.
    pub(crate) fn validate(&self) -> io::Result<()> {
        reject_if(
            self.named_output().and_then(FileArg::path).is_some() && self.has_several_inputs(),
            "-o takes the output of one FILE; -c joins several",
        )?;
        reject_if(
            self.rm && self.stdin_count() > 0,
            "--rm needs a FILE to remove, not standard input",
        )?;
        reject_if(
            self.rm && self.named_output() == Some(FileArg::Stdio),
            "--rm cannot be used with standard output",
        )
    }
}

/// Returns an error with `message` if the flags are invalid.
pub(crate) fn reject_if(is_invalid: bool, message: &str) -> io::Result<()> {
    if is_invalid { Err(io::Error::other(message)) } else { Ok(()) }
}
