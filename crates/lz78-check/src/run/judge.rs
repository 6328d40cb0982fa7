//! Decides whether a program's output is correct for a case.
//!
//! An encoder's output need not equal ours. Any file that decodes to the original passes, whichever
//! phrases or tree the encoder chose, unless it is far larger than ours.

use anyhow::Result;
use lz78_core::{Decoder, Summary};

use super::reference::Reference;
use super::sandbox::{Failure, FileData};
use crate::cases::case::{Case, CaseVariant, Role};
use crate::cases::format_spec::FormatSpec;

/// Returns what is wrong with `output`, or `None` if it is correct. `encoded` is our own encoding.
///
/// A case checks either the file mode or the data, never both, so that one bug does not hide
/// another.
pub(super) fn check_output(
    role: Role,
    spec: FormatSpec,
    reference: Option<&Reference>,
    case: &Case,
    encoded: &[u8],
    output: &FileData,
) -> Result<Option<Failure>> {
    Ok(match (case.variant, role) {
        (Some(CaseVariant::NewOutput), _) => None,
        (Some(CaseVariant::Mode(mode)), Role::Decoder) => {
            match Failure::check_mode(output.mode, mode) {
                // A decoder that wrote nothing may have refused the file before it got to the mode.
                Err(_) if output.bytes.is_empty() => output.has_bytes(&case.original).err(),
                result => result.err(),
            }
        }
        (Some(CaseVariant::Mode(mode)), Role::Encoder)
            if let Some(stored) = spec.stored_mode(&output.bytes) =>
        {
            Failure::check_mode(stored, mode).err()
        }
        (_, Role::Decoder) => output.has_bytes(&case.original).err(),
        (_, Role::Encoder) => check_encoding(spec, reference, &case.original, &output.bytes)?
            .or(check_size(output.bytes.len(), encoded.len(), case.original.len())),
    })
}

/// If we halve an original, an encoder may need at most twice our size. An unusual parse or tree
/// stays within that, but an encoder with no dictionary or with a flat tree does not.
fn check_size(len: usize, expected: usize, original_len: usize) -> Option<Failure> {
    /// Room for a tree with every leaf, and a checksum trailer.
    const SLACK: usize = 1024;
    let is_too_large = 2 * expected <= original_len && len > 2 * expected + SLACK;
    is_too_large.then_some(Failure::NotCompressed { len, expected })
}

fn check_encoding(
    spec: FormatSpec,
    reference: Option<&Reference>,
    original: &[u8],
    encoded: &[u8],
) -> Result<Option<Failure>> {
    let whole_file = decode_and_compare(original, encoded, Decoder::new());
    let first_stream = decode_and_compare(original, encoded, Decoder::new().single_stream());

    // Bytes after the first stream are allowed if they are more streams or a checksum trailer. A
    // single extra byte is allowed too, because it is a common and harmless way of rounding up.
    let trailing_len =
        first_stream.map_or(0, |summary| encoded.len() - summary.compressed as usize);
    let trailing_is_valid = whole_file.is_some_and(|summary| {
        summary.warning.is_none() && summary.streams + summary.checksums > 1
    });
    if trailing_len > 1 && !trailing_is_valid {
        return Ok(Some(Failure::TrailingBytes(trailing_len)));
    }
    if whole_file.is_none() {
        return Ok(Some(Failure::WrongEncoding));
    }
    if let Some(reference) = reference
        && !reference.restores(original, encoded)?
    {
        return Ok(Some(Failure::WrongEncoding));
    }
    if !spec.matches_magic(encoded) {
        return Ok(Some(Failure::WrongMagic { expected: spec.to_string() }));
    }
    Ok(None)
}

/// Returns the decoder's summary if `encoded` decodes to exactly `original`. It compares as it
/// decodes, so a file that expands enormously is rejected early.
fn decode_and_compare(
    mut original: &[u8],
    mut encoded: &[u8],
    mut decoder: Decoder,
) -> Option<Summary> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        let progress = match encoded {
            [] => decoder.finish(&mut buffer).ok()?,
            _ => decoder.decode(encoded, &mut buffer).ok()?,
        };
        original = original.strip_prefix(&buffer[..progress.produced])?;
        encoded = &encoded[progress.consumed..];
        if progress.done {
            return original.is_empty().then(|| decoder.summary());
        }
    }
}
