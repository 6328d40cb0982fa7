//! Where and why a file differs from a right encoding of its original.

mod bugs;
mod case;
mod diagnosis;
mod finding;
mod huffman;
mod phrases;
mod rewrite;

use std::io::{self, Read, Seek};

use lz78_bitio::BLOCK;
use lz78_core::io::DecodeReader;
use lz78_core::{Error, Format, Header, Summary};

use self::case::Case;
pub use self::diagnosis::{Bug, Diagnosis, Fault, Note, Place, Symptom};
use self::finding::{Finding, Notes};
use crate::field::Field;
use crate::huffman::TREE_SIZE_AT;
use crate::scanner::Scanner;
use crate::source::Source;
use crate::{gap, show};

/// Finds out whether `encoded` decodes to `original`, and if not, where it goes wrong and why.
///
/// Both are read several times from where they stand, and offsets count from there. An error is
/// one of reading: damage is in the [`Diagnosis`].
pub fn diagnose(
    mut original: impl Read + Seek,
    mut encoded: impl Read + Seek,
) -> io::Result<Diagnosis> {
    let mut case = Case::new(Source::new(&mut encoded)?, Source::new(&mut original)?);
    let verdict = decode(&mut case)?;
    let mut notes = Notes::default();
    let fault = examine(&mut case, &mut notes)?;
    let bugs = match (&fault, &verdict, notes.end) {
        (Some(fault), Err(symptom), _) => bugs::suspects(&mut case, fault, symptom)?,
        (None, _, Some(end)) => Vec::from_iter(bugs::long_last_write(&mut case, end)?),
        _ => Vec::new(),
    };
    Ok(match verdict {
        Ok(summary) => Diagnosis::Right { summary, notes: notes.finish(&summary), bugs },
        Err(symptom) => Diagnosis::Wrong { symptom, fault, bugs },
    })
}

/// Holds what the real decoder gives against the original.
fn decode(case: &mut Case) -> io::Result<Result<Summary, Symptom>> {
    let (file, original) = case.open()?;
    let (mut decoder, mut original) = (DecodeReader::new(file), Scanner::new(original, 0));
    let mut buffer = vec![0; 32 * BLOCK];
    loop {
        let found = match decoder.read(&mut buffer) {
            Ok(len) => &buffer[..len],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Ok(Err(Symptom::Fails(error.downcast()?))),
        };
        if found.is_empty() {
            let short = Symptom::EndsAfter(original.offset());
            return Ok(original.at_end()?.then(|| decoder.summary()).ok_or(short));
        }
        if !original.skip_if(found)? {
            let same = original.peek(found.len())?.iter().zip(found).take_while(|(a, b)| a == b);
            return Ok(Err(Symptom::DepartsAt(same.count() as u64 + original.offset())));
        }
    }
}

/// Goes through the streams to the first fault, and leaves `case` at the stream that has it.
fn examine(case: &mut Case, notes: &mut Notes) -> io::Result<Option<Fault>> {
    loop {
        let (mut file, _) = case.scan()?;
        let Some(header) = gap::header(&mut file)? else {
            return bad_header(&mut file).map(Some);
        };
        if header.magic != header.format.magics()[0] {
            notes.add("an older magic number", file.offset());
        }
        let finding = match header.format {
            Format::Huffman | Format::Hc => huffman::examine(case, header, notes)?,
            Format::Lzw => return phrases::examine_lzw(case, notes),
            _ => phrases::examine_lz78(case, header, notes)?,
        };
        match finding {
            Finding::Wrong(fault) => return Ok(Some(fault)),
            Finding::Ended(gap, next) => {
                notes.add_gap(&gap);
                if gap.next.is_none() {
                    notes.end = Some(next.file);
                    return Ok(None);
                }
                notes.add("a further stream", next.file);
                case.start = next;
            }
        }
    }
}

fn bad_header(file: &mut Scanner<impl Read>) -> io::Result<Fault> {
    let at = file.offset();
    if let Err(Error::Empty | Error::Truncated { .. }) = Header::parse(file.peek(8)?) {
        return Ok(Fault::cut_header(at));
    }
    if let [b'H', b'C', _, _, _, _, low, high] = *file.peek(8)? {
        let (at, found) = (at + TREE_SIZE_AT, u16::from_le_bytes([low, high]));
        let fault = Fault::in_file(Place::Header, at, "2 to 256 as the number of leaves", found);
        return Ok(fault.with_number("leaves", u16::BITS, None, found.into()));
    }
    let start = file.peek(4)?;
    let magic = bugs::swapped_magic(start).map_or(Format::Lz78.magics()[0], |(_, magic)| magic);
    let expected = format!("a magic number such as {}", show::hex(&magic.to_le_bytes()));
    Ok(Fault::in_file(Place::Header, at, expected, show::hex(start))
        .with_bits([Field::magic(&magic.to_le_bytes())], [Field::magic(start)]))
}
