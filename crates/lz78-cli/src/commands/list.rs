//! `decode -l`: lists each input's format, sizes and mode.

use std::io::{self, Seek, SeekFrom};
use std::process::ExitCode;

use lz78_core::io::SeekReader;
use lz78_core::{Format, Header, Summary};

use super::decoding::{decode_all, print_statistics, print_warning, read_only};
use crate::batch::{Batch, Job};
use crate::files::input::InputFile;
use crate::report::Listing;

pub(super) fn run(batch: &Batch, json: bool, max_size: u64) -> io::Result<ExitCode> {
    batch.reject_stdout_as_input()?;
    let mut listing = Listing::new(json);
    let status = batch.run_parallel(
        |job| read_only(job, |input, header| Ok((header, measure(job, input, header, max_size)?))),
        |job, _, (header, summary)| {
            print_statistics(job, &summary);
            print_warning(job, &summary);
            listing.add(job.input.path(), header, &summary)
        },
    );
    listing.finish().map(|()| status)
}

/// Finds the size of the original, which neither LZ78 nor `.Z` stores, and checks for damage.
fn measure(job: &Job, input: &mut InputFile, header: Header, max_size: u64) -> io::Result<Summary> {
    if header.format != Format::Lzw || input.size().is_none() {
        return decode_all(job, input, io::sink(), max_size);
    }
    // Seeking adds up the lengths of the words without building them. `.Z` has no checksum, so
    // decoding would find nothing more.
    let mut original = SeekReader::new(input)?.max_size(max_size);
    original.seek(SeekFrom::End(0))?;
    Ok(original.summary())
}
