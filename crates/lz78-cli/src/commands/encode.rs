//! `encode`: compresses each input.

use std::io::{self, BufRead, Seek};
use std::num::NonZeroUsize;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::ExitCode;

use lz78_bitio::BlockSize;
use lz78_core::huffman::Histogram;
use lz78_core::io::Sizes;
use lz78_core::{Error, Format, Header, OptionError, Options};

use crate::args::{CommonArgs, FormatArgs, reject_if};
use crate::batch::{Batch, Job, Naming, PendingResult, ThreadPolicy, format_suggested_by};
use crate::files::FileArg;
use crate::files::input::{InputFile, OpenedFile};
use crate::files::output::{PendingOutput, Permissions};
use crate::report::{Console, Direction, DisplayName, Statistics};

const DEFAULT_FORMAT: Format = Format::Lz78;

/// The mode that a Huffman header stores for a pipe. The course's encoder copies a pipe to a
/// private temporary file, and stores the mode of that file.
const HUFFMAN_PIPE_MODE: u16 = 0o100600;

/// Enough to read any header.
const SMALLEST_BLOCK: BlockSize = BlockSize::new(4096).unwrap();

/// What was done with one input.
enum EncodeOutcome {
    Encoded(Statistics),
    SkippedCompressed,
    /// Another program may have just created the file, and be about to write compressed data.
    SkippedEmpty,
}

pub(crate) fn run(
    args: &CommonArgs,
    format_args: &FormatArgs,
    console: Console,
) -> io::Result<ExitCode> {
    let options = encoder_options(format_args).map_err(io::Error::other)?;
    let format = options.format();
    reject_if(
        format == Format::Lzw && (args.joins_outputs() || args.stdin_count() > 1),
        ".Z streams cannot be joined, so standard output takes only one file",
    )?;
    let threads = ThreadPolicy {
        requested: args.threads,
        splitting_changes_output: !format.is_huffman(),
        // Each thread encodes a piece of this size. A smaller input is a single piece, so using one
        // thread for it gives the same bytes as a pipe does, whose size is not known in advance.
        min_size_to_split: if format == Format::Lzw { 4 << 20 } else { 16 << 20 },
    };
    let naming = Naming::for_encoding(args.suffix.as_deref(), format);
    let batch = Batch::new(args, console, naming, threads)?;

    let mut name_warning = misleading_name_warning(args).filter(|_| format_args.format.is_none());
    Ok(batch.run_parallel(
        |job| match skip_if_compressed(job)? {
            Some(skipped) => Ok(skipped),
            None => encode(job, &options, format_args.ascii),
        },
        |job, input, outcome| after_commit(job, input, outcome, &mut name_warning),
    ))
}

fn encoder_options(args: &FormatArgs) -> Result<Options, OptionError> {
    let mut options = Options::new(args.format.unwrap_or(DEFAULT_FORMAT));
    if let Some(magic) = args.magic {
        options = options.magic(magic)?;
    }
    if let Some(bits) = args.bits {
        options = options.max_bits(bits)?;
    }
    if args.ascii {
        options = options.text()?;
    }
    if args.checksum {
        options = options.checksum()?;
    }
    Ok(options)
}

/// Returns the value of `-o` or `-S` with a warning, if it suggests another format than the default.
fn misleading_name_warning(args: &CommonArgs) -> Option<(DisplayName, String)> {
    let name = match args.named_output() {
        Some(output) => output.path()?.as_os_str(),
        None => args.suffix.as_deref().filter(|_| !args.files.is_empty())?,
    };
    let suggested = format_suggested_by(name).filter(|&format| format != DEFAULT_FORMAT)?;
    let flag = suggested.name();
    let warning = format!("written as {DEFAULT_FORMAT}; use --format {flag} for {suggested}");
    Some((DisplayName::new(name.as_ref()), warning))
}

/// Skips a file that `-r` found if both its suffix and its header show that it is compressed.
fn skip_if_compressed(job: &Job) -> io::Result<Option<PendingResult<EncodeOutcome>>> {
    if !job.is_from_walk || !has_compressed_suffix(job) {
        return Ok(None);
    }
    let mut input = InputFile::open(job.input, SMALLEST_BLOCK)?;
    let outcome = reason_to_skip(&mut input)?;
    Ok(outcome.map(|outcome| PendingResult::new(input, PendingOutput::Nothing, outcome)))
}

/// Reads the start of a file with a compressed file's suffix. Returns `None` if it has other data.
fn reason_to_skip(file: &mut InputFile) -> io::Result<Option<EncodeOutcome>> {
    Ok(match Header::parse(file.fill_buf()?) {
        Ok(_) => Some(EncodeOutcome::SkippedCompressed),
        Err(Error::Empty) => Some(EncodeOutcome::SkippedEmpty),
        Err(_) => None,
    })
}

/// Stops `-r -f --rm` from replacing an uncompressed file at `output`, which the walk has yet to
/// encode. For files that the user names, `batch::protected` does the same.
fn reject_later_input(job: &Job, output: &Path) -> io::Result<()> {
    let may_replace_input = job.is_from_walk && job.args.force && job.args.rm;
    if may_replace_input
        && output.symlink_metadata().is_ok_and(|entry| entry.is_file())
        && reason_to_skip(&mut InputFile::open(FileArg::Path(output), SMALLEST_BLOCK)?)?.is_none()
    {
        let message = format!("is also an input; not replaced, and {} is kept", job.input_name());
        return Err(DisplayName::new(output).error(message));
    }
    Ok(())
}

fn has_compressed_suffix(job: &Job) -> bool {
    job.operand_path().is_some_and(|path| job.naming.has_suffix(path))
}

fn encode(job: &Job, options: &Options, is_text: bool) -> io::Result<PendingResult<EncodeOutcome>> {
    let format = options.format();
    let derived_path = job.derived_output_path()?;
    if let Some(output) = &derived_path {
        reject_later_input(job, output)?;
    }
    let input = job.open_input()?;
    format.check_size(input.size().unwrap_or(0))?;
    let target = job.output_target(&input, derived_path)?;
    if target.is_terminal() && !is_text && !job.args.force {
        return Err(target.name().error("compressed data is not written to a terminal without -f"));
    }
    job.warn_if_terminal(&input);
    job.start_progress(&input);

    let mode = input.metadata().mode();
    job.convert(input, target, Permissions::of_original(mode), |input, output| {
        let threads = job.threads.for_input(input)?;
        let mut options = options.clone().protection(mode as u16);
        if format.is_huffman() {
            options = options.histogram(count_symbols(input, format, threads)?);
            if !input.metadata().is_file() {
                options = options.protection(HUFFMAN_PIPE_MODE);
            }
        }
        let Sizes { compressed, uncompressed, .. } =
            lz78_core::io::encode(input, output, &options, threads)?;
        let direction = Direction::Encode;
        Ok(EncodeOutcome::Encoded(Statistics { direction, format, compressed, uncompressed }))
    })
}

/// Makes the first of Huffman's two passes, and leaves `input` at its start.
fn count_symbols(
    input: &mut InputFile,
    format: Format,
    threads: NonZeroUsize,
) -> io::Result<Histogram> {
    if let Some(bytes) = input.peek_if_small()? {
        return lz78_core::io::count(bytes, threads);
    }
    input.make_seekable_checking_size(|size| Ok(format.check_size(size)?))?;
    let histogram = lz78_core::io::count(&mut *input, threads)?;
    input.rewind()?;
    Ok(histogram)
}

/// Prints the messages for one input, and removes it for `--rm`. `name_warning` is taken, so that
/// it is printed only once in a run.
fn after_commit(
    job: &Job,
    input: &OpenedFile,
    outcome: EncodeOutcome,
    name_warning: &mut Option<(DisplayName, String)>,
) -> io::Result<()> {
    let warn = |message: &str| job.console.warn(&job.input_name(), message);
    match outcome {
        EncodeOutcome::Encoded(statistics) => {
            job.print_statistics(&statistics);
            if let Some((name, warning)) = name_warning.take() {
                job.console.warn(&name, warning);
            }
            if !job.is_from_walk && has_compressed_suffix(job) {
                warn("encoded, though its suffix says that it is compressed");
            }
            job.remove_input_if_requested(input, None)?;
        }
        EncodeOutcome::SkippedCompressed => {}
        EncodeOutcome::SkippedEmpty => {
            warn("skipped: it is empty and named like a compressed file")
        }
    }
    Ok(())
}
