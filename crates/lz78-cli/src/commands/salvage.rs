//! `decode --salvage`: recovers what it can from a damaged input.

use std::io::{self, BufRead};

use lz78_core::Header;

use super::decoding::{
    open_compressed_unmapped, original_permissions, print_statistics, write_decoded,
};
use crate::batch::Job;
use crate::files::output::Permissions;
use crate::sys::SignalGuard;

/// Keeps the output even if the input is damaged, but then returns an error.
pub(super) fn run(job: &Job, max_size: u64) -> io::Result<()> {
    let derived_path = job.derived_output_path()?;
    let mut input = open_compressed_unmapped(job)?;
    let target = job.output_target(&input, derived_path)?;
    // Signals must not be delayed even for a tiny input: its index can claim a huge gap, which
    // takes long to fill with zeros.
    let _guard = SignalGuard::install();
    // The header itself may be damaged.
    let header = Header::parse(input.fill_buf()?).ok();
    let permissions =
        header.map_or(Permissions::PRIVATE, |header| original_permissions(header, &input));
    let name = input.name().clone();
    let mut is_damaged = false;
    let result = write_decoded(job, input, target, permissions, |input, output| {
        input.make_seekable()?;
        let summary = lz78_core::io::salvage(input, &mut *output, max_size, |loss| {
            is_damaged = true;
            job.console.print(format_args!("{name}: {loss}"));
        })?;
        // This is probably not a compressed file at all, so do not replace an existing output.
        if header.is_none() && output.is_empty() {
            return Err(io::Error::other("nothing to salvage"));
        }
        Ok(summary)
    })?;
    let (_, summary) = result.commit()?;
    print_statistics(job, &summary);
    // Bytes after the stream could be data that damage has cut off.
    if let Some(warning) = summary.warning {
        is_damaged = true;
        job.console.print(format_args!("{name}: {warning}"));
    }
    if is_damaged {
        return Err(name.error(format_args!("damaged; wrote {} bytes", summary.uncompressed)));
    }
    Ok(())
}
