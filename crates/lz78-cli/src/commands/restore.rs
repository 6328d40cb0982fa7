//! `decode` with no mode flag: decompresses each input.

use std::io;
use std::process::ExitCode;

use lz78_core::Summary;

use super::decoding::{
    decode_all, open_compressed, original_permissions, peek_header, print_statistics, write_decoded,
};
use crate::batch::{Batch, Job, PendingResult};
use crate::files::input::OpenedFile;

pub(super) fn run(batch: &Batch, max_size: u64) -> ExitCode {
    batch.run_parallel(|job| restore(job, max_size), after_commit)
}

fn restore(job: &Job, max_size: u64) -> io::Result<PendingResult<Summary>> {
    let derived_path = job.derived_output_path()?;
    let mut input = open_compressed(job)?;
    let target = job.output_target(&input, derived_path)?;
    let permissions = original_permissions(peek_header(&mut input)?, &input);
    write_decoded(job, input, target, permissions, |input, output| {
        decode_all(job, input, output, max_size)
    })
}

fn after_commit(job: &Job, input: &OpenedFile, summary: Summary) -> io::Result<()> {
    print_statistics(job, &summary);
    let Some(warning) = summary.warning else {
        return job.remove_input_if_requested(input, summary.header.and_then(|h| h.protection));
    };
    // The warning is about bytes after the stream. They could be data that damage has cut off, so
    // the input is kept.
    let note = if job.args.rm { "; not removed" } else { "" };
    job.console.warn(&job.input_name(), format_args!("{warning}{note}"));
    Ok(())
}
