//! `decode --dump`, `--graph`, `--diagnose` and `--html`: writes a report from `lz78-inspect`.

use std::io::{self, BufRead, Seek, Write};

use lz78_core::Header;
use lz78_inspect::{Diagnosis, Page};

use super::decoding::{open_compressed_unmapped, original_permissions};
use crate::args::DecodeModeArgs;
use crate::batch::Job;
use crate::files::FileArg;
use crate::files::input::InputFile;
use crate::files::output::{Attributes, Inheritance, Permissions};
use crate::report::has_file_name;

pub(super) fn run(job: &Job, mode: &DecodeModeArgs) -> io::Result<()> {
    let mut input = open_compressed_unmapped(job)?;
    let target = job.output_target(&input, None)?;
    let mut original = None;
    if let Some(path) = &mode.diagnose {
        let block_size = job.args.block_size.unwrap_or_default();
        let original = original.insert(InputFile::open(FileArg::new(path), block_size)?);
        target.reject_same_file(original.metadata())?;
        job.warn_if_terminal(original);
        original.make_seekable()?;
    }
    if original.is_some() || mode.html {
        input.make_seekable()?;
    }

    // Every report quotes the original's text, so it must be as private as its inputs.
    let permissions = report_permissions(&mut input)?;
    let inputs = [&input].into_iter().chain(&original).map(InputFile::opened);
    let attributes = Attributes::new(permissions, Inheritance::PrivacyOnly, inputs);
    let mut output = job.create_output(target, attributes, false)?;
    let result = match &mut original {
        Some(original) => write_diagnosis(mode, original, &mut input, &mut output),
        None if mode.html => write_page(mode, None, &mut input, &mut output),
        None if mode.graph => lz78_inspect::graph(&mut input, &mut output).map(drop),
        None => lz78_inspect::dump(&mut input, &mut output).map(drop),
    };
    original.iter().chain([&input]).try_for_each(InputFile::check_unchanged)?;

    // A report that ends at damage is still what the user asked for, so it is kept. After a failed
    // read or write it is not.
    let ends_at_damage = |error: &io::Error| !has_file_name(error) && !output.is_empty();
    if result.as_ref().err().is_none_or(ends_at_damage) {
        output.finish()?.commit()?;
    }
    result
}

/// Returns the permissions for a report on `input`, before the modes of the input files limit them.
///
/// A pipe has no mode to limit them, so there the mode in the header decides: the report on a
/// private original is private.
fn report_permissions(input: &mut InputFile) -> io::Result<Permissions> {
    let is_private = !input.metadata().is_file()
        && Header::parse(input.fill_buf()?)
            .is_ok_and(|header| original_permissions(header, input).restricts_reading());
    Ok(if is_private { Permissions::PRIVATE } else { Permissions::Unspecified })
}

/// Writes the diagnosis as text or as a page, and fails unless `input` encodes `original`.
fn write_diagnosis(
    mode: &DecodeModeArgs,
    original: &mut InputFile,
    input: &mut InputFile,
    mut output: impl Write,
) -> io::Result<()> {
    let diagnosis = lz78_inspect::diagnose(&mut *original, &mut *input)?;
    if mode.html {
        input.rewind()?;
        // The diagnosis already describes any damage, so the decoder's error is ignored.
        write_page(mode, Some(&diagnosis), input, output)
            .or_else(|error| error.downcast::<lz78_core::Error>().map(drop))?;
    } else {
        writeln!(output, "{diagnosis}")?;
    }
    if !diagnosis.is_right() {
        return Err(io::Error::other(format!("not a valid encoding of {}", original.name())));
    }
    Ok(())
}

fn write_page(
    mode: &DecodeModeArgs,
    diagnosis: Option<&Diagnosis>,
    input: &mut InputFile,
    output: impl Write,
) -> io::Result<()> {
    let name = input.name().to_string();
    let mut page = Page::new(&name);
    if let Some(diagnosis) = diagnosis {
        page = page.diagnosis(diagnosis);
    }
    if let Some(offset) = mode.offset {
        page = page.offset(offset);
    }
    page.write(input, output).map(drop)
}
