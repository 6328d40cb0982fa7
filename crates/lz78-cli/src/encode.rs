//! The program `encode`.

use std::io::{self, Seek};
use std::num::NonZeroUsize;
use std::os::unix::fs::MetadataExt;
use std::process::ExitCode;

use lz78_core::huffman::Histogram;
use lz78_core::io::Sizes;
use lz78_core::{Format, OptionError, Options};

use crate::args::{Common, Encoding, refuse_if};
use crate::batch::Batch;
use crate::draft::Draft;
use crate::input::{Identity, Input};
use crate::job::Job;
use crate::output::Permissions;
use crate::report::Console;
use crate::report::statistics::{Direction, Statistics};
use crate::suffix::Naming;
use crate::threads::Threads;

/// The course's Huffman encoder stores the mode of the file to which it copies a pipe.
const SPOOL_MODE: u16 = 0o100600;

pub(crate) fn run(flags: &Common, encoding: &Encoding, console: Console) -> io::Result<ExitCode> {
    let options = options(encoding).map_err(io::Error::other)?;
    refuse_if(
        encoding.format == Format::Lzw && (flags.joins() || flags.piped() > 1),
        ".Z streams cannot be joined, so standard output takes only one file",
    )?;
    let naming = Naming::adding(flags.suffix.as_deref(), encoding.format);
    let threads = Threads {
        asked: flags.threads,
        change_output: !encoding.format.is_huffman(),
        // Below this LZ78 and `.Z` have only one piece, so a file still gives the bytes of a pipe.
        worthwhile: if encoding.format == Format::Lzw { 4 << 20 } else { 16 << 20 },
    };
    let batch = Batch::new(flags, console, naming, threads)?;
    Ok(batch.side_by_side(|job| encode(job, &options, encoding.ascii), conclude))
}

fn options(args: &Encoding) -> Result<Options, OptionError> {
    let mut options = Options::new(args.format);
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

fn encode(job: &Job, options: &Options, is_text: bool) -> io::Result<Draft<Statistics>> {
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
        Ok(Statistics { direction: Direction::Encode, format, compressed, uncompressed })
    })
}

fn conclude(job: &Job, input: &Identity, statistics: Statistics) -> io::Result<()> {
    job.report(&statistics);
    if job.flags.operand(job.source).is_some_and(|path| job.naming.has_suffix(path)) {
        job.console.warn(&job.name(), "encoded, though its suffix says that it is compressed");
    }
    job.remove_source(input)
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
