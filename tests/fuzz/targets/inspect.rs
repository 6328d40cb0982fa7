//! Fuzzes `lz78-inspect` with arbitrary bytes.
//!
//! Nothing may panic or hang, and every view must agree with `lz78-core` on whether the file is
//! damaged.

#![no_main]

use std::io::{self, Cursor, Read};

use lz78_core::io::DecodeReader;
use lz78_core::{Error, Summary};
use lz78_inspect::{Page, diagnose, dump, graph};

/// A file that decodes to more than this would take too long to diagnose.
const MAX_SIZE: u64 = 64 << 10;

fn run(file: &[u8]) {
    let (mut reader, mut decoded) = (DecodeReader::new(file), Vec::new());
    let result = reader.by_ref().take(MAX_SIZE).read_to_end(&mut decoded);
    if decoded.len() as u64 == MAX_SIZE {
        return;
    }
    let as_decoder_result =
        |result: io::Result<Summary>| result.map_err(|error| error.downcast::<Error>().unwrap());
    let expected = as_decoder_result(result.map(|_| reader.summary()));

    let mut text = Vec::new();
    assert_eq!(as_decoder_result(dump(file, &mut text)), expected, "dump");
    assert_eq!(as_decoder_result(graph(file, &mut text)), expected, "graph");
    assert!(text.iter().all(|&byte| matches!(byte, b'\n' | b' '..=b'~')), "unprintable output");

    // The file's last byte chooses an original: what the file decodes to, or something close to it.
    let choice = usize::from(file.last().copied().unwrap_or(0));
    let mut original = decoded.clone();
    match choice % 4 {
        0 => {}
        1 => original.truncate(original.len() * choice / 256),
        2 => original.extend_from_slice(&file[..choice.min(file.len())]),
        _ => original.insert(original.len() * choice / 256, b'x'),
    }
    let diagnosis = diagnose(Cursor::new(&original), Cursor::new(file)).unwrap();
    assert!(!diagnosis.to_string().is_empty());
    match &expected {
        Ok(summary) if original == decoded && summary.warning.is_none() => {
            assert!(diagnosis.is_right(), "a right file is called wrong: {diagnosis}")
        }
        _ if original != decoded => assert!(!diagnosis.is_right(), "a wrong file is called right"),
        _ => {}
    }

    let page = match choice / 4 % 3 {
        0 => Page::new("file"),
        1 => Page::new("file").offset(choice as u64),
        _ => Page::new("file").diagnosis(&diagnosis),
    };
    assert_eq!(as_decoder_result(page.write(Cursor::new(file), io::sink())), expected, "page");
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| run(input));
