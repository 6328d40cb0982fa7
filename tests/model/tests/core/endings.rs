//! Tests what happens at the edges of a stream: zero padding after it, data that happens to end
//! like a checksum trailer, and files in other formats.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};

use lz78_core::Error;
use lz78_core::io::{SeekReader, StreamReader};
use lz78_model::trailer::MARK;
use lz78_model::{data, huffman, lzw};

use crate::compare::{assert_same_bytes, check_against_model, decode_split};
use crate::support::{Form, threads};

/// Asserts that decoding, salvaging and seeking all read `file` as `data`, with no warning or loss.
fn assert_reads_cleanly(file: &[u8], data: &[u8], case: &str) {
    let outcome = check_against_model(file, case);
    decode_split(file, || (1, 4096)).assert_same(&outcome, case);
    assert_eq!(outcome.result.unwrap().warning, None, "{case}");
    assert_same_bytes(&outcome.data, data, case);

    let mut found = Vec::new();
    let report = |loss| panic!("{case}: {loss}");
    lz78_core::io::salvage(Cursor::new(file), &mut found, u64::MAX, report).unwrap();
    assert_same_bytes(&found, data, case);
    let mut reader = SeekReader::new(Cursor::new(file)).unwrap();
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), data.len() as u64, "{case}");
    assert_eq!(reader.summary().warning, None, "{case}");
}

/// Whether decoding `file` gives an error or a warning.
fn fails_or_warns(file: &[u8], case: &str) -> bool {
    check_against_model(file, case).result.map_or(true, |summary| summary.warning.is_some())
}

#[test]
fn zero_padding_to_a_tape_block_gives_no_warning() {
    for data in [vec![], data::text(1, 3000)] {
        for form in
            [Form::Lz78Checksum, Form::Huffman, Form::HuffmanChecksum, Form::Hc, Form::HcChecksum]
        {
            // The last size is just past the offset at which a second LZ78 epoch would start.
            for block in [5120, 10_240, 188_421] {
                let mut file = form.encode(&data);
                file.resize(block, 0);
                assert_reads_cleanly(&file, &data, &format!("{form:?}, {block}"));
                file.push(1);
                assert!(fails_or_warns(&file, "zeros and a one"), "{form:?}, {block}");
            }
        }
    }
}

#[test]
fn a_zeroed_tail_gives_an_error_or_a_warning() {
    for form in [Form::Lz78, Form::Huffman] {
        for (length, zeroed) in [(20_000, 128), (20_000, 512), (20_000, 5000)] {
            let mut file = form.encode(&data::text(1, length));
            let start = file.len() - zeroed;
            file[start..].fill(0);
            file.extend([0; 5000]);
            assert!(fails_or_warns(&file, "zeroed"), "{form:?}, {zeroed}");
        }
    }
}

#[test]
fn zeros_after_huffman_warn_if_the_payload_ends_in_16_zeros() {
    let tree = huffman::Tree::with_shape(b"ab", &mut |_| 1);
    for (start, zeros, warns) in [("bbbbbbbb", 15, false), ("bbbbbbbb", 16, true), ("", 3, true)] {
        let stream =
            huffman::encode_with(&tree, (start.to_owned() + &"a".repeat(8 * zeros)).as_bytes());
        assert!(!fails_or_warns(&stream, "unpadded"));
        assert_eq!(fails_or_warns(&[stream, vec![0; 100]].concat(), "padded"), warns, "{zeros}");
    }
}

#[test]
fn a_final_partial_z_code_of_zeros_gives_no_warning() {
    // The files end at different code widths. In each, one more byte is less than a whole code.
    let flags = lzw::Flags { max_bits: 16, block_mode: true };
    for (count, unused_bits) in [(8, 0), (256 + 8, 0), (256 + 512 + 5, 1), (40_000, 0)] {
        let mut file = lzw::write(&vec![usize::from(b'a'); count], flags);
        // Set the unused bits of the last byte, which must be ignored.
        *file.last_mut().unwrap() |= (0xff00_u16 >> unused_bits) as u8;
        assert_reads_cleanly(
            &[&file[..], &[0]].concat(),
            &vec![b'a'; count],
            &format!("{count} codes"),
        );
        assert!(fails_or_warns(&[&file[..], &[1]].concat(), "a one"), "{count} codes");
    }
}

/// Builds an input whose Huffman encoding ends with the bytes `end`.
fn input_whose_encoding_ends_with(end: &[u8]) -> Vec<u8> {
    // When all 256 counts are equal, every code is exactly one byte long. The encoder adds one to
    // the counts of 0 and 255, so those two occur once less.
    const COUNT: usize = 100;
    let count_of = |symbol| COUNT - usize::from(matches!(symbol, 0 | 255));
    let mut data: Vec<u8> = (0..=255).flat_map(|symbol| vec![symbol; count_of(symbol)]).collect();
    let codes = huffman::encode_with(&huffman::Tree::for_data(&data), &Vec::from_iter(0..=255));
    // For each wanted byte, move a symbol with that code to the end, which keeps the counts equal.
    for byte in end {
        let symbol = codes[codes.len() - 256..].iter().position(|code| code == byte).unwrap() as u8;
        data.remove(data.iter().position(|&found| found == symbol).unwrap());
        data.push(symbol);
    }
    assert!(huffman::encode(&data).ends_with(end));
    data
}

#[test]
fn a_stream_that_ends_in_the_trailer_mark_is_written_unchanged_and_decodes() {
    let data = input_whose_encoding_ends_with(MARK);
    let file = Form::Huffman.encode(&data);
    assert_same_bytes(&file, &huffman::encode(&data), "mark");
    assert_reads_cleanly(&file, &data, "plain");
    assert_reads_cleanly(&file.repeat(2), &data.repeat(2), "joined");
    assert_reads_cleanly(&Form::HuffmanChecksum.encode(&data), &data, "with a checksum");
}

#[test]
fn a_stream_that_ends_like_a_whole_trailer_gets_a_real_trailer() {
    let data = input_whose_encoding_ends_with(&Form::Lz78Checksum.encode(b"inner"));
    assert!(check_against_model(&huffman::encode(&data), "without a trailer").result.is_err());
    let file = Form::Huffman.encode(&data);
    assert_same_bytes(&file, &Form::HuffmanChecksum.encode(&data), "trailer added automatically");
    assert_reads_cleanly(&file.repeat(2), &data.repeat(2), "joined");
    for count in [1, 2] {
        let (input, mut streamed) = (BufReader::with_capacity(7, &data[..]), Vec::new());
        lz78_core::io::encode(input, &mut streamed, &Form::Huffman.options(&data), threads(count))
            .unwrap();
        assert_same_bytes(&streamed, &file, "streamed");
    }
}

#[test]
fn the_stream_reader_verifies_and_consumes_each_trailer() {
    let data = data::text(1, 500);
    let forms = || Form::joinable().chain(Form::joinable());
    let file: Vec<u8> = forms().flat_map(|form| form.encode(&data)).collect();
    for capacity in [1, 7, 1 << 20] {
        let mut input = BufReader::with_capacity(capacity, &file[..]);
        for form in forms() {
            let (mut reader, mut found) =
                (StreamReader::new(&mut input).verify_trailer(), Vec::new());
            reader.read_to_end(&mut found).unwrap();
            assert_same_bytes(&found, &data, &format!("{form:?}"));
            let has_checksum =
                matches!(form, Form::Lz78Checksum | Form::HuffmanChecksum | Form::HcChecksum);
            assert_eq!(reader.summary().checksums, u64::from(has_checksum), "{form:?}");
        }
        assert_eq!(input.fill_buf().unwrap(), b"");
    }
}

#[test]
fn the_stream_reader_never_reports_damaged_data_as_verified() {
    let data = data::text(1, 100);
    for form in [Form::Lz78Checksum, Form::HuffmanChecksum] {
        let (file, mut errors) = (form.encode(&data), 0);
        for bit in 0..8 * file.len() {
            let mut file = file.clone();
            file[bit / 8] ^= 1 << (bit % 8);
            let (mut reader, mut found) =
                (StreamReader::new(&file[..]).verify_trailer(), Vec::new());
            match io::copy(&mut reader, &mut found) {
                Ok(_) => {
                    assert!(reader.summary().checksums == 0 || found == data, "{form:?}, {bit}")
                }
                Err(_) => errors += 1,
            }
        }
        assert!(errors > 7 * file.len(), "{form:?}: {errors}");
    }
}

#[test]
fn the_error_for_a_similar_format_names_that_format() {
    let page = "a web page (HTML), perhaps in place of a download";
    for (start, description) in [
        (&b"\x1f\x1e"[..], "a pack file"),
        (b"\x1f\x1f", "a pack file"),
        (b"\x1f\xa0", "an SCO LZH file"),
        (b"\x1f\xa1", "a Quasijarus file"),
        (b"<!DOCTYPE HTML PUBLIC", page),
        (b"\xef\xbb\xbf\r\n\r\n        <!doctype html>", page),
        (b"\n<HTML>", page),
        (b"<?xml version", "a web page (XML), perhaps in place of a download"),
    ] {
        for file in [start, &[start, &[b'x'; 100]].concat()] {
            let outcome = check_against_model(file, description);
            decode_split(file, || (1, 1)).assert_same(&outcome, description);
            assert_eq!(
                outcome.result.unwrap_err().to_string(),
                format!("bad magic number: this is {description}")
            );
        }
    }
    for text in ["<b> is not enough to tell", &format!("{:40}<html>", "")] {
        assert_eq!(check_against_model(text.as_bytes(), text).result, Err(Error::BadMagic));
    }
}
