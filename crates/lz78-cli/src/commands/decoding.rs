//! The steps that the commands of `decode` share.

use std::io::{self, BufRead, Write};
use std::os::unix::fs::MetadataExt;

use lz78_core::{Decoder, Format, Header, Summary};

use crate::batch::{Job, PendingResult};
use crate::files::input::InputFile;
use crate::files::output::{OutputFile, OutputTarget, PendingOutput, Permissions};
use crate::report::{Direction, Statistics};

/// Opens a compressed input for reading from start to end.
pub(super) fn open_compressed(job: &Job) -> io::Result<InputFile> {
    start_reading(job, job.open_input()?)
}

/// Opens a compressed input without mapping it, which suits a command that seeks.
pub(super) fn open_compressed_unmapped(job: &Job) -> io::Result<InputFile> {
    start_reading(job, job.open_input_unmapped()?)
}

/// Rejects a terminal, and starts the progress bar.
fn start_reading(job: &Job, input: InputFile) -> io::Result<InputFile> {
    if input.is_terminal() && !job.args.force {
        return Err(io::Error::other("compressed data is not read from a terminal without -f"));
    }
    job.start_progress(&input);
    Ok(input)
}

/// Parses the header without consuming it.
pub(super) fn peek_header(input: &mut InputFile) -> io::Result<Header> {
    let header = Header::parse(input.fill_buf()?);
    log::debug!("{}: {header:?}", input.name());
    // If the input changed, that is the real cause of a bad header.
    header.map_err(|error| input.check_unchanged().err().unwrap_or_else(|| error.into()))
}

/// Returns the permissions that the header stores. `.Z` and HC store none, so for them this
/// returns those of the compressed file.
pub(super) fn original_permissions(header: Header, input: &InputFile) -> Permissions {
    Permissions::of_original(header.protection.map_or(input.metadata().mode(), u32::from))
}

/// Decodes all of `input` to `output`.
pub(super) fn decode_all(
    job: &Job,
    input: &mut InputFile,
    output: impl Write,
    max_size: u64,
) -> io::Result<Summary> {
    let threads = job.threads.for_input(input)?;
    lz78_core::io::decode(input, output, Decoder::new().max_size(max_size), threads)
}

/// Like [`Job::convert`], but if the input turns out to hold several joined streams, the output
/// gets only the permissions that all of them have.
pub(super) fn write_decoded(
    job: &Job,
    input: InputFile,
    target: OutputTarget,
    permissions: Permissions,
    decode: impl FnOnce(&mut InputFile, &mut OutputFile) -> io::Result<Summary>,
) -> io::Result<PendingResult<Summary>> {
    job.convert(input, target, permissions, |input, output| {
        let summary = decode(input, output)?;
        if let Some(mode) = summary.protection.filter(|_| summary.streams > 1) {
            output.set_permissions(Permissions::of_original(mode.into()));
        }
        Ok(summary)
    })
}

/// Opens the input and calls `read`, for a command that has no output file.
pub(super) fn read_only<T>(
    job: &Job,
    read: impl FnOnce(&mut InputFile, Header) -> io::Result<T>,
) -> io::Result<PendingResult<T>> {
    let mut input = open_compressed(job)?;
    let header = peek_header(&mut input)?;
    let result = read(&mut input, header);
    input.check_unchanged()?;
    Ok(PendingResult::new(input, PendingOutput::Nothing, result?))
}

pub(super) fn print_statistics(job: &Job, summary: &Summary) {
    let Summary { header, compressed, uncompressed, .. } = *summary;
    // `--salvage` may have found no header.
    let format = header.map_or(Format::Lz78, |header| header.format);
    let direction = Direction::Decode;
    job.print_statistics(&Statistics { direction, format, compressed, uncompressed });
}

/// Prints the decoder's warning, if it has one.
pub(super) fn print_warning(job: &Job, summary: &Summary) {
    if let Some(warning) = &summary.warning {
        job.console.warn(&job.input_name(), warning);
    }
}
