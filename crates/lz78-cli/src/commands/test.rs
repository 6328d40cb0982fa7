//! `decode -t`: decodes each input and discards the output.

use std::io;
use std::process::ExitCode;

use super::decoding::{decode_all, print_statistics, read_only};
use crate::batch::Batch;

pub(super) fn run(batch: &Batch, max_size: u64) -> ExitCode {
    batch.run_parallel(
        |job| read_only(job, |input, _| decode_all(job, input, io::sink(), max_size)),
        |job, _, summary| {
            print_statistics(job, &summary);
            // Bytes after the stream could be data that damage has cut off, so they fail the test.
            summary.warning.map_or(Ok(()), |warning| Err(io::Error::other(warning.to_string())))
        },
    )
}
