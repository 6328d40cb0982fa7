//! `decode --offset` and `--length`: writes a range of the original.

use std::io::{self, Read, Seek, SeekFrom, Write};

use lz78_core::Error;
use lz78_core::io::{DecodeReader, SeekReader};

use super::decoding::{
    open_compressed_unmapped, original_permissions, peek_header, print_warning, write_decoded,
};
use crate::args::DecodeModeArgs;
use crate::batch::Job;

/// A range that passes the end of the original is cut short, as a `read` would be.
pub(super) fn run(job: &Job, mode: &DecodeModeArgs, max_size: u64) -> io::Result<()> {
    let (offset, length) = (mode.offset.unwrap_or(0), mode.length.unwrap_or(u64::MAX));
    let mut input = open_compressed_unmapped(job)?;
    let target = job.output_target(&input, None)?;
    let permissions = original_permissions(peek_header(&mut input)?, &input);
    let result = write_decoded(job, input, target, permissions, |input, output| {
        if input.size().is_some() {
            let mut original = SeekReader::new(input)?;
            original.seek(SeekFrom::Start(offset))?;
            copy_with_limit(original.by_ref().take(length), output, max_size)?;
            Ok(original.summary())
        } else {
            // A pipe cannot seek, so decode and discard everything before the offset.
            let mut original = DecodeReader::new(input);
            io::copy(&mut original.by_ref().take(offset), &mut io::sink())?;
            copy_with_limit(original.by_ref().take(length), output, max_size)?;
            Ok(original.summary())
        }
    })?;
    let (_, summary) = result.commit()?;
    print_warning(job, &summary);
    Ok(())
}

/// Copies up to `limit` bytes, and fails if `range` has more.
fn copy_with_limit(mut range: impl Read, mut output: impl Write, limit: u64) -> io::Result<()> {
    let copied = io::copy(&mut range.by_ref().take(limit), &mut output)?;
    if copied == limit && range.read(&mut [0])? > 0 {
        return Err(Error::TooLarge { limit }.into());
    }
    Ok(())
}
