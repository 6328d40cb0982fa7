//! The program `encode`.

use std::io::{self, BufRead, Seek};
use std::num::NonZeroUsize;
use std::os::unix::fs::MetadataExt;
use std::process::ExitCode;

use lz78_bitio::BlockSize;
use lz78_core::huffman::Histogram;
use lz78_core::io::Sizes;
use lz78_core::{Error, Format, Header, OptionError, Options};

use crate::args::{Common, Encoding, refuse_if};
use crate::batch::Batch;
use crate::batch::job::Job;
use crate::batch::pending::Draft;
use crate::batch::suffix::{Naming, format_suggested_by};
use crate::batch::threads::Threads;
use crate::files::input::{Identity, Input};
use crate::files::output::{Permissions, Sealed};
use crate::report::Console;
use crate::report::name::Name;
use crate::report::statistics::{Direction, Statistics};

/// The course's Huffman encoder stores the mode of the file to which it copies a pipe.
const SPOOL_MODE: u16 = 0o100600;

pub(crate) fn run(flags: &Common, encoding: &Encoding, console: Console) -> io::Result<ExitCode> {
    let format = encoding.format.unwrap_or(Format::Lz78);
    let options = options(format, encoding).map_err(io::Error::other)?;
    refuse_if(
        format == Format::Lzw && (flags.joins() || flags.piped() > 1),
        ".Z streams cannot be joined, so standard output takes only one file",
    )?;
    let naming = Naming::adding(flags.suffix.as_deref(), format);
    let threads = Threads {
        asked: flags.threads,
        change_output: !format.is_huffman(),
        // Below this LZ78 and `.Z` have only one piece, so a file still gives the bytes of a pipe.
        worthwhile: if format == Format::Lzw { 4 << 20 } else { 16 << 20 },
    };
    let batch = Batch::new(flags, console, naming, threads)?;
    let mut misleading_name = encoding.format.is_none().then(|| misleading_name(flags)).flatten();
    let prepare = |job: &Job| match skip_if_compressed(job)? {
        Some(skipped) => Ok(skipped),
        None => encode(job, &options, encoding.ascii),
    };
    Ok(batch.side_by_side(prepare, |job, input, outcome| match outcome {
        Outcome::Encoded(statistics) => {
            job.report(&statistics);
            // One warning is enough for all the files of `-S`.
            if let Some((name, suggested)) = misleading_name.take() {
                let flag = suggested.name();
                let message =
                    format_args!("written as {format}; use --format {flag} for {suggested}");
                job.console.warn(&name, message);
            }
            conclude(job, input)
        }
        Outcome::SkippedCompressed => Ok(()),
        Outcome::SkippedEmpty => {
            job.console.warn(&job.name(), "skipped: it is empty and named like a compressed file");
            Ok(())
        }
    }))
}

/// What became of one input.
enum Outcome {
    Encoded(Statistics),
    SkippedCompressed,
    /// Another program may have just created the file, and be about to write compressed data.
    SkippedEmpty,
}

/// Returns the value of `-o` or `-S`, and the format that it suggests, if that is not LZ78.
fn misleading_name(flags: &Common) -> Option<(Name, Format)> {
    let name = match flags.destination() {
        Some(output) => output.path()?.as_os_str(),
        None => flags.suffix.as_deref().filter(|_| !flags.files.is_empty())?,
    };
    let suggested = format_suggested_by(name).filter(|&format| format != Format::Lz78)?;
    Some((Name::new(name.as_ref()), suggested))
}

/// Skips a file that `-r` found if both its suffix and its header show that it is compressed.
fn skip_if_compressed(job: &Job) -> io::Result<Option<Draft<Outcome>>> {
    const ONE_BLOCK: BlockSize = BlockSize::new(4096).unwrap();
    if !job.is_from_walk || !job.source.path().is_some_and(|path| job.naming.has_suffix(path)) {
        return Ok(None);
    }
    let mut input = Input::open(job.source, ONE_BLOCK)?;
    let outcome = match Header::parse(input.fill_buf()?) {
        Ok(_) => Outcome::SkippedCompressed,
        Err(Error::Empty) => Outcome::SkippedEmpty,
        Err(_) => return Ok(None),
    };
    Ok(Some(Draft::new(input, Sealed::Nothing, outcome)))
}

fn options(format: Format, args: &Encoding) -> Result<Options, OptionError> {
    let mut options = Options::new(format);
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

fn encode(job: &Job, options: &Options, is_text: bool) -> io::Result<Draft<Outcome>> {
    let format = options.format();
    let beside = job.beside()?;
    let input = job.open()?;
    format.check_size(input.length().unwrap_or(0))?;
    let target = job.target(&input, beside)?;
    if target.is_terminal() && !is_text && !job.flags.force {
        return Err(target.name().error("compressed data is not written to a terminal without -f"));
    }
    job.announce_terminal(&input);
    job.show_progress(&input);

    let mode = input.metadata().mode();
    job.convert(input, target, Permissions::of_original(mode), |input, output| {
        let threads = job.threads.within(input)?;
        let mut options = options.clone().protection(mode as u16);
        if format.is_huffman() {
            options = options.histogram(count(input, format, threads)?);
            if !input.metadata().is_file() {
                options = options.protection(SPOOL_MODE);
            }
        }
        let Sizes { compressed, uncompressed, .. } =
            lz78_core::io::encode(input, output, &options, threads)?;
        Ok(Outcome::Encoded(Statistics {
            direction: Direction::Encode,
            format,
            compressed,
            uncompressed,
        }))
    })
}

fn conclude(job: &Job, input: &Identity) -> io::Result<()> {
    if !job.is_from_walk
        && job.flags.operand(job.source).is_some_and(|path| job.naming.has_suffix(path))
    {
        job.console.warn(&job.name(), "encoded, though its suffix says that it is compressed");
    }
    job.remove_source(input, None)
}

/// Huffman's first pass. It leaves the input at its start.
fn count(input: &mut Input, format: Format, threads: NonZeroUsize) -> io::Result<Histogram> {
    if let Some(bytes) = input.whole()? {
        return lz78_core::io::count(bytes, threads);
    }
    input.spool_while(|length| Ok(format.check_size(length)?))?;
    let histogram = lz78_core::io::count(&mut *input, threads)?;
    input.rewind()?;
    Ok(histogram)
}
