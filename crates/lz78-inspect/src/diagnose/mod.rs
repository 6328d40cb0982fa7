//! Finds where and why a file differs from a correct encoding of its original.
//!
//! A diagnosis has three stages:
//!
//! 1. The real decoder decodes the file. This alone decides whether the file is correct.
//! 2. `phrases` or `huffman` compares each pair or code with the original, to find the first wrong
//!    one and to collect `notes` on harmless differences.
//! 3. `detect` checks whether any known bugs explain the file.

mod detect;
mod diagnosis;
mod huffman;
mod inputs;
mod notes;
mod phrases;
mod reencode;

use std::io::{self, Read, Seek};

use lz78_bitio::BLOCK;
use lz78_core::internal::HuffmanHeader;
use lz78_core::io::DecodeReader;
use lz78_core::{Error, Format, Header, Summary};

pub use self::diagnosis::{Diagnosis, Fault, Note, Place, Symptom};
use self::inputs::Inputs;
use self::notes::{Notes, StreamResult};
pub use self::reencode::options_with_magic;
use crate::bugs::Bug;
use crate::escape;
use crate::input::{Scanner, SeekableInput};
use crate::parse::field::Field;
use crate::parse::huffman::TREE_SIZE_OFFSET;
use crate::parse::stream_end::peek_header;

/// Checks whether `encoded` decodes to `original`. If not, finds where it goes wrong and why.
///
/// Both inputs are read several times, and offsets count from their current positions. An error
/// means that reading failed. A damaged file is reported in the [`Diagnosis`].
///
/// # Known bugs
///
/// A [`Bug`] is named only if it explains the whole stream, so random damage matches none. Some
/// bugs have further conditions:
///
/// - `big-endian-header` needs only the reversed magic number.
/// - Several bugs in the layout of pairs are named together only if about eight pairs confirm them.
/// - `block-not-cleared` destroys bits, so in LZ78 it is found only if the phrases are the
///   course's.
/// - `last-phrase-lost` needs STOP to end the file, because a zeroed tail otherwise looks the same.
/// - `signed-char-index` is found only in Huffman and HC files.
/// - A last write that is too long leaves a correct file, so it is named in [`Diagnosis::Right`].
pub fn diagnose(
    mut original: impl Read + Seek,
    mut encoded: impl Read + Seek,
) -> io::Result<Diagnosis> {
    let mut inputs =
        Inputs::new(SeekableInput::new(&mut encoded)?, SeekableInput::new(&mut original)?);
    let decoded = decode_and_compare(&mut inputs)?;
    let mut notes = Notes::default();
    let fault = find_first_fault(&mut inputs, &mut notes)?;
    let bugs = match (&fault, &decoded, notes.end) {
        (Some(fault), Err(symptom), _) => detect::find_bugs(&mut inputs, fault, symptom)?,
        (None, _, Some(end)) => Vec::from_iter(detect::long_last_write(&mut inputs, end)?),
        _ => Vec::new(),
    };
    let bugs = bugs.into_iter().map(Bug::from).collect();
    Ok(match decoded {
        Ok(summary) => Diagnosis::Right { summary, notes: notes.finish(&summary), bugs },
        Err(symptom) => Diagnosis::Wrong { symptom, fault, bugs },
    })
}

/// Decodes the file with the real decoder and compares the output with the original.
fn decode_and_compare(inputs: &mut Inputs) -> io::Result<Result<Summary, Symptom>> {
    let (file, original) = inputs.open()?;
    let (mut decoder, mut original) = (DecodeReader::new(file), Scanner::new(original, 0));
    let mut buffer = vec![0; 32 * BLOCK];
    loop {
        let found = match decoder.read(&mut buffer) {
            Ok(len) => &buffer[..len],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Ok(Err(Symptom::Fails(error.downcast()?))),
        };
        if found.is_empty() {
            let too_short = Symptom::EndsAfter(original.offset());
            return Ok(if original.at_end()? { Ok(decoder.summary()) } else { Err(too_short) });
        }
        if !original.skip_if(found)? {
            let same = original.peek(found.len())?.iter().zip(found).take_while(|(a, b)| a == b);
            return Ok(Err(Symptom::DepartsAt(same.count() as u64 + original.offset())));
        }
    }
}

/// Returns the first fault in any stream, and leaves `inputs` at the start of that stream.
fn find_first_fault(inputs: &mut Inputs, notes: &mut Notes) -> io::Result<Option<Fault>> {
    loop {
        let mut file = inputs.scan_file()?;
        let Some(header) = peek_header(&mut file)? else {
            return header_fault(&mut file).map(Some);
        };
        if header.magic != header.format.magics()[0] {
            notes.add("an older magic number", file.offset());
        }
        let result = match header.format {
            Format::Huffman | Format::Hc => huffman::check_stream(inputs, header, notes)?,
            Format::Lzw => return phrases::check_lzw_stream(inputs, notes),
            _ => phrases::check_lz78_stream(inputs, header, notes)?,
        };
        match result {
            StreamResult::Wrong(fault) => return Ok(Some(fault)),
            StreamResult::Correct(stream_end, next) => {
                notes.add_stream_end(&stream_end);
                if stream_end.next_header.is_none() {
                    notes.end = Some(next.file);
                    return Ok(None);
                }
                notes.add("another stream", next.file);
                inputs.start = next;
            }
        }
    }
}

/// Describes why the bytes at the position of `file` are not a valid header.
fn header_fault(file: &mut Scanner<impl Read>) -> io::Result<Fault> {
    let offset = file.offset();
    if let Err(Error::Empty | Error::Truncated { .. }) = Header::parse(file.peek(8)?) {
        return Ok(Fault::truncated_header(offset));
    }
    let bytes = file.peek(HuffmanHeader::HC_SIZE)?;
    if bytes.starts_with(b"HC")
        && let Some(header) = HuffmanHeader::parse_hc(bytes)
    {
        let (offset, found) = (offset + TREE_SIZE_OFFSET, header.tree_size);
        let fault =
            Fault::in_file(Place::Header, offset, "2 to 256 as the number of leaves", found);
        return Ok(fault.with_number("leaves", u16::BITS, None, found.into()));
    }
    let start = file.peek(4)?;
    let magic = detect::swapped_magic(start).map_or(Format::Lz78.magics()[0], |(_, magic)| magic);
    let expected = format!("a magic number such as {}", escape::hex(&magic.to_le_bytes()));
    Ok(Fault::in_file(Place::Header, offset, expected, escape::hex(start))
        .with_bits([Field::magic(&magic.to_le_bytes())], [Field::magic(start)]))
}
