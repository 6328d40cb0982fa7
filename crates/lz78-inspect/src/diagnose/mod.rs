//! `--diagnose`: where and why a file differs from a right encoding of its original.

mod bugs;
mod case;
mod diagnosis;
mod huffman;
mod phrases;

use std::io::{self, Read, Seek, Write};

use lz78_bitio::BLOCK;
use lz78_core::io::DecodeReader;
use lz78_core::{Error, Format, Header, Summary};

use super::gap::{self, Gap};
use super::scanner::Scanner;
use super::show;
use case::{Case, Start};
use diagnosis::{Fault, Notes};

/// Prints the findings, and returns whether `encoded` decodes to `original`.
pub fn diagnose(
    mut original: impl Read + Seek,
    mut encoded: impl Read + Seek,
    mut output: impl Write,
) -> io::Result<bool> {
    let mut case = Case::new(&mut encoded, &mut original)?;
    let verdict = decode(&mut case)?;
    let mut notes = Notes::default();
    let fault = examine(&mut case, &mut notes)?;
    match &verdict {
        Ok(summary) => notes.print(summary, &mut output)?,
        Err(outcome) => {
            if let Some(fault) = &fault {
                write!(output, "{fault}")?;
            }
            writeln!(output, "decoding {outcome}")?;
            if fault.is_some() {
                for bug in bugs::suspects(&mut case)? {
                    writeln!(output, "likely cause: {}\n  {}", bug.name, bug.cure)?;
                }
            }
        }
    }
    Ok(verdict.is_ok())
}

/// Holds what the real decoder gives against the original, and says how that goes wrong.
fn decode(case: &mut Case) -> io::Result<Result<Summary, String>> {
    let (file, original) = case.open()?;
    let (mut decoder, mut original) = (DecodeReader::new(file), Scanner::new(original, 0));
    let mut buffer = vec![0; 32 * BLOCK];
    loop {
        let found = match decoder.read(&mut buffer) {
            Ok(len) => &buffer[..len],
            Err(error) => return Ok(Err(format!("fails: {}", error.downcast::<Error>()?))),
        };
        if found.is_empty() {
            let (len, whole) = (original.offset(), original.at_end()?);
            let short = || format!("gives only the first {len} bytes of the original");
            return Ok(whole.then(|| decoder.summary()).ok_or_else(short));
        }
        if !original.skip_if(found)? {
            let same = original.peek(found.len())?.iter().zip(found).take_while(|(a, b)| a == b);
            let offset = same.count() as u64 + original.offset();
            return Ok(Err(format!("departs from the original at its byte {offset}")));
        }
    }
}

/// How a stream compares with its part of the original.
enum Finding {
    Wrong(Fault),
    /// It is right. This follows it, and a further stream would start there.
    Ended(Gap, Start),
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
            Format::Huffman => huffman::examine(case, header, notes)?,
            Format::Lzw => return phrases::examine_lzw(case, notes),
            _ => phrases::examine_lz78(case, header, notes)?,
        };
        match finding {
            Finding::Wrong(fault) => return Ok(Some(fault)),
            Finding::Ended(gap, next) => {
                notes.add_gap(&gap);
                if gap.next.is_none() {
                    return Ok(None);
                }
                notes.add("a further stream", next.file);
                case.start = next;
            }
        }
    }
}

fn bad_header(file: &mut Scanner) -> io::Result<Fault> {
    let (at, start) = (file.offset(), file.peek(4)?);
    if let Err(Error::Empty | Error::Truncated { .. }) = Header::parse(start) {
        return Ok(Fault::cut_header(at));
    }
    let magic = bugs::swapped_magic(start).map_or(Format::Lz78.magics()[0], |(_, magic)| magic);
    let expected = format!("a magic number such as {}", show::hex(&magic.to_le_bytes()));
    Ok(Fault::in_file("header", at, expected, show::hex(start)))
}
