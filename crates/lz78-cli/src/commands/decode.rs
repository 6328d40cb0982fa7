//! The program `decode`.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::os::unix::fs::MetadataExt;
use std::process::ExitCode;

use lz78_core::io::{DecodeReader, SeekReader};
use lz78_core::{Decoder, Error, Format, Header, Summary};

use crate::args::{Common, Task};
use crate::batch::Batch;
use crate::batch::job::Job;
use crate::batch::pending::Draft;
use crate::batch::suffix::Naming;
use crate::batch::threads::Threads;
use crate::commands::inspect::examine;
use crate::files::input::{Identity, Input};
use crate::files::output::{Output, Permissions, Sealed, Target};
use crate::report::Console;
use crate::report::list::Listing;
use crate::report::statistics::{Direction, Statistics};
use crate::sys::Shield;

const WORTH_THREADS: u64 = 4 << 20;

pub(crate) fn run(flags: &Common, task: &Task, console: Console) -> io::Result<ExitCode> {
    task.validate(flags)?;
    let threads = Threads { asked: flags.threads, change_output: false, worthwhile: WORTH_THREADS };
    let batch = Batch::new(flags, console, Naming::Remove(flags.suffix.as_deref()), threads)?;
    let max_size = task.max_size.unwrap_or(u64::MAX);
    Ok(match task {
        Task { list: true, .. } => list(&batch, task.json, max_size)?,
        Task { test: true, .. } => batch.side_by_side(|job| test(job, max_size), conclude_test),
        Task { salvage: true, .. } => batch.in_turn(|job| salvage(job, max_size)),
        _ if task.is_range() => batch.in_turn(|job| extract(job, task, max_size)),
        _ if task.is_inspection() => {
            batch.in_turn(|job| examine(job, task, admit(job, job.open_unmapped()?)?))
        }
        _ => batch.side_by_side(|job| restore(job, max_size), conclude_restore),
    })
}

fn restore(job: &Job, max_size: u64) -> io::Result<Draft<Summary>> {
    let beside = job.beside()?;
    let mut input = admit(job, job.open()?)?;
    let target = job.target(&input, beside)?;
    let permissions = permissions(header(&mut input)?, &input);
    convert(job, input, target, permissions, |input, output| decode(job, input, output, max_size))
}

fn conclude_restore(job: &Job, input: &Identity, summary: Summary) -> io::Result<()> {
    report(job, &summary);
    match &summary.warning {
        None => {
            return job.remove_source(input, summary.header.and_then(|header| header.protection));
        }
        // What follows the stream may be the rest of the data, behind damage.
        Some(warning) if job.flags.rm => {
            job.console.warn(&job.name(), format_args!("{warning}; not removed"));
        }
        Some(warning) => job.console.warn(&job.name(), warning),
    }
    Ok(())
}

fn test(job: &Job, max_size: u64) -> io::Result<Draft<Summary>> {
    check(job, |input, _| decode(job, input, io::sink(), max_size))
}

fn conclude_test(job: &Job, _: &Identity, summary: Summary) -> io::Result<()> {
    report(job, &summary);
    summary.warning.map_or(Ok(()), |warning| Err(io::Error::other(warning.to_string())))
}

fn list(batch: &Batch, json: bool, max_size: u64) -> io::Result<ExitCode> {
    batch.sources.refuse_stdout()?;
    let mut listing = Listing::new(json);
    let status = batch.side_by_side(
        |job| check(job, |input, header| Ok((header, measure(job, input, header, max_size)?))),
        |job, _, (header, summary)| {
            report(job, &summary);
            warn(job, &summary);
            listing.add(job.source, header, &summary)
        },
    );
    listing.finish().map(|()| status)
}

/// Neither LZ78 nor `.Z` stores its size. `.Z` has no checksum to verify, so there the lengths of
/// the words tell all that decoding would.
fn measure(job: &Job, input: &mut Input, header: Header, max_size: u64) -> io::Result<Summary> {
    if header.format != Format::Lzw || input.length().is_none() {
        return decode(job, input, io::sink(), max_size);
    }
    let mut original = SeekReader::new(input)?.max_size(max_size);
    original.seek(SeekFrom::End(0))?;
    Ok(original.summary())
}

/// Lets `codec` read the input, with no output.
fn check<T>(
    job: &Job,
    codec: impl FnOnce(&mut Input, Header) -> io::Result<T>,
) -> io::Result<Draft<T>> {
    let mut input = admit(job, job.open()?)?;
    let header = header(&mut input)?;
    let facts = codec(&mut input, header);
    let facts = input.verify().and(facts)?;
    Ok(Draft::new(input, Sealed::Nothing, facts))
}

fn salvage(job: &Job, max_size: u64) -> io::Result<()> {
    let beside = job.beside()?;
    let mut input = admit(job, job.open_unmapped()?)?;
    let target = job.target(&input, beside)?;
    // Even a small file may take long here, as the zeros in its gaps are only claimed.
    let _shield = Shield::lasting();
    // The header may be what is damaged.
    let header = Header::parse(input.fill_buf()?);
    let permissions =
        header.clone().map_or(Permissions::PRIVATE, |header| permissions(header, &input));
    let (name, mut damaged) = (input.name().clone(), false);
    let draft = convert(job, input, target, permissions, |input, output| {
        input.spool()?;
        let summary = lz78_core::io::salvage(input, &mut *output, max_size, |loss| {
            damaged = true;
            job.console.say(format_args!("{name}: {loss}"));
        })?;
        // More likely the wrong file than a damaged one: it must not cost an existing output.
        if header.is_err() && output.is_empty() {
            return Err(io::Error::other("nothing to salvage"));
        }
        Ok(summary)
    })?;
    let (_, summary) = draft.commit()?;
    report(job, &summary);
    // As for `-t`, trailing bytes may be data behind damage.
    if let Some(warning) = summary.warning {
        job.console.say(format_args!("{name}: {warning}"));
    }
    if damaged || summary.warning.is_some() {
        return Err(name.error(format_args!("damaged; wrote {} bytes", summary.uncompressed)));
    }
    Ok(())
}

/// `--offset` and `--length`. A range beyond the end is cut short, as a read would be.
fn extract(job: &Job, task: &Task, max_size: u64) -> io::Result<()> {
    let (offset, length) = (task.offset.unwrap_or(0), task.length.unwrap_or(u64::MAX));
    let mut input = admit(job, job.open_unmapped()?)?;
    let target = job.target(&input, None)?;
    let permissions = permissions(header(&mut input)?, &input);
    let draft = convert(job, input, target, permissions, |input, output| {
        if input.length().is_some() {
            let mut original = SeekReader::new(input)?;
            original.seek(SeekFrom::Start(offset))?;
            copy_at_most(original.by_ref().take(length), output, max_size)?;
            Ok(original.summary())
        } else {
            let mut original = DecodeReader::new(input);
            io::copy(&mut original.by_ref().take(offset), &mut io::sink())?;
            copy_at_most(original.by_ref().take(length), output, max_size)?;
            Ok(original.summary())
        }
    })?;
    let (_, summary) = draft.commit()?;
    warn(job, &summary);
    Ok(())
}

fn copy_at_most(mut part: impl Read, mut output: impl Write, max_size: u64) -> io::Result<()> {
    if io::copy(&mut part.by_ref().take(max_size), &mut output)? == max_size
        && part.read(&mut [0])? > 0
    {
        return Err(Error::TooLarge { limit: max_size }.into());
    }
    Ok(())
}

fn admit(job: &Job, input: Input) -> io::Result<Input> {
    if input.is_terminal() && !job.flags.force {
        return Err(io::Error::other("compressed data is not read from a terminal without -f"));
    }
    job.show_progress(&input);
    Ok(input)
}

fn header(input: &mut Input) -> io::Result<Header> {
    let header = Header::parse(input.fill_buf()?);
    log::debug!("{}: {header:?}", input.name());
    header.map_err(|error| input.verify().err().unwrap_or_else(|| error.into()))
}

/// `.Z` stores no mode, so there the compressed file's own stands for the original's.
fn permissions(header: Header, input: &Input) -> Permissions {
    Permissions::of_original(header.protection.map_or(input.metadata().mode(), u32::from))
}

/// Joined streams make one output, which is as private as the most private of their originals.
fn convert(
    job: &Job,
    input: Input,
    target: Target,
    permissions: Permissions,
    codec: impl FnOnce(&mut Input, &mut Output) -> io::Result<Summary>,
) -> io::Result<Draft<Summary>> {
    job.convert(input, target, permissions, |input, output| {
        let summary = codec(input, output)?;
        if let Some(mode) = summary.protection.filter(|_| summary.streams > 1) {
            output.restrict(Permissions::of_original(mode.into()));
        }
        Ok(summary)
    })
}

fn decode(job: &Job, input: &mut Input, output: impl Write, max_size: u64) -> io::Result<Summary> {
    let threads = job.threads.within(input)?;
    lz78_core::io::decode(input, output, Decoder::new().max_size(max_size), threads)
}

fn report(job: &Job, summary: &Summary) {
    let Summary { header, compressed, uncompressed, .. } = *summary;
    // Salvage may have found no header.
    let format = header.map_or(Format::Lz78, |header| header.format);
    job.report(&Statistics { direction: Direction::Decode, format, compressed, uncompressed });
}

fn warn(job: &Job, summary: &Summary) {
    if let Some(warning) = &summary.warning {
        job.console.warn(&job.name(), warning);
    }
}
