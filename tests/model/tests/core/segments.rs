//! Tests threaded decoding and seeking in `.Z` files against the model.
//!
//! A segment is the run of codes from one CLEAR to the next. A piece is the part of a segment that
//! one thread decodes.

use std::cell::RefCell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use lz78_core::io::SeekReader;
use lz78_core::{Decoder, Error};
use lz78_model::data::{self, Rng};
use lz78_model::lzw::{self, Flags};

use crate::compare::{assert_same_bytes, check_against_model};
use crate::seek::{assert_acts_as_a_cursor, read_at};
use crate::support::{CountingReader, Form};
use crate::threads::assert_threads_agree;

const DEFAULT_FLAGS: Flags = Flags { max_bits: 16, block_mode: true };

fn every_width_and_mode() -> impl Iterator<Item = Flags> {
    (9..=16).flat_map(|max_bits| [false, true].map(|block_mode| Flags { max_bits, block_mode }))
}

/// A file of one or two megabytes with segments of many lengths, including one that is long enough
/// to be split into several pieces.
fn varied_segments(flags: Flags, rng: &mut Rng) -> Vec<u8> {
    let mut lengths: Vec<_> = (0..12).map(|_| rng.size(100_000) - 1).collect();
    lengths.insert(rng.below(13), 800_000 * 8 / usize::from(flags.max_bits));
    lzw::random(&lengths, flags, rng)
}

/// Asserts that threaded decoding and seeking to the end both agree with decoding `file` on one
/// thread. Returns the decoded data.
fn assert_all_agree(file: &[u8], case: &str) -> Vec<u8> {
    let single_threaded = check_against_model(file, case);
    assert_threads_agree(file, Decoder::new, case).assert_same(&single_threaded, case);
    let mut reader = SeekReader::new(Cursor::new(file)).unwrap();
    let end = reader.seek(SeekFrom::End(0)).map(|_| reader.summary());
    assert_eq!(end.map_err(|error| error.downcast().unwrap()), single_threaded.result, "{case}");
    let start = single_threaded.data.len().saturating_sub(100);
    let (_, found) =
        read_at(&mut reader, SeekFrom::Start(start as u64), single_threaded.data.len() - start)
            .unwrap();
    assert_same_bytes(&found, &single_threaded.data[start..], case);
    single_threaded.data
}

#[test]
fn undamaged_files_agree_on_threads_and_when_seeking() {
    let mut rng = Rng::new(0);
    for flags in every_width_and_mode() {
        let (file, case) = (varied_segments(flags, &mut rng), format!("{flags:?}"));
        assert_acts_as_a_cursor(&file, &assert_all_agree(&file, &case), &case);
    }
}

#[test]
fn damaged_files_agree_on_threads_and_when_seeking() {
    let mut rng = Rng::new(1);
    for flags in every_width_and_mode() {
        let file = varied_segments(flags, &mut rng);
        for round in 0..3 {
            // Most damage to a .Z file is undetectable. These bytes tend to form a CLEAR followed
            // by an undefined code, which is an error.
            let (mut damaged, at) = (data::mutate(&file, &mut rng), rng.below(file.len() - 100));
            damaged[at..][..round * 20].fill_with(|| [0, 1, 0xff][rng.below(3)]);
            assert_all_agree(&damaged, &format!("{flags:?}, round {round}"));
        }
    }
}

#[test]
fn files_truncated_in_the_padding_after_a_clear() {
    let [first, whole] = [&[70_001][..], &[70_001, 100]]
        .map(|lengths| lzw::random(lengths, DEFAULT_FLAGS, &mut Rng::new(2)));
    for len in first.len() - 1..first.len() + 20 {
        assert_all_agree(&whole[..len], &format!("cut at {len}"));
    }
}

#[test]
fn a_clear_near_the_end_of_a_piece() {
    // The first 32,512 codes take 57,120 bytes. Pieces end between 96 and 384 KiB.
    for bytes in [96 << 10, 384 << 10] {
        for shift in [0, 7, 8, 9, 16, 17] {
            let first = 32_512 + (bytes - 57_120) / 2 - 9 + shift;
            let file = lzw::random(&[first, 250_000], DEFAULT_FLAGS, &mut Rng::new(3));
            assert_all_agree(&file, &format!("{first} codes"));
        }
    }
}

#[test]
fn the_size_limit_is_exact() {
    let file = varied_segments(DEFAULT_FLAGS, &mut Rng::new(4));
    let size = lz78_model::decode(&file).data.len() as u64;
    for limit in [0, size / 3, size / 2, size - 1, size] {
        let outcome = assert_threads_agree(&file, || Decoder::new().max_size(limit), "limit");
        assert_eq!((outcome.data.len() as u64, outcome.result.is_ok()), (limit, limit == size));
        let mut reader = SeekReader::new(Cursor::new(&file)).unwrap().max_size(limit);
        assert_eq!(reader.seek(SeekFrom::End(0)).ok(), Some(size).filter(|&size| size == limit));
    }
}

#[test]
fn a_piece_too_large_to_buffer_still_decodes_correctly() {
    // The table has words of up to 3000 zeros. The middle piece repeats the longest word, so its
    // output is too large for a worker thread to buffer.
    let flags = Flags { max_bits: 12, block_mode: true };
    let runs = [0].into_iter().chain(257..3256);
    let codes: Vec<_> =
        runs.chain(vec![1; 300_000]).chain(vec![3255; 7000]).chain(vec![2; 600_000]).collect();
    let file = lzw::write(&codes, flags);
    let outcome = assert_threads_agree(&file, Decoder::new, "large");
    assert_same_bytes(&outcome.data, &lz78_model::decode(&file).data, "large");
}

#[test]
fn a_backward_seek_does_not_reread_the_file_from_the_start() {
    let data = data::noise(1, 4_000_000);
    let file = Form::Lzw(16).encode(&data);
    let bytes_read = |by_seeking: bool, offsets: &[usize]| {
        let mut input = CountingReader { file: Cursor::new(&file), read: 0 };
        let mut reader = SeekReader::new(&mut input).unwrap();
        let size = if by_seeking {
            reader.seek(SeekFrom::End(0))
        } else {
            io::copy(&mut reader, &mut io::sink())
        };
        assert_eq!(size.unwrap(), data.len() as u64);
        for &at in offsets {
            assert_eq!(
                read_at(&mut reader, SeekFrom::Start(at as u64), 9).unwrap().1,
                data[at..][..9]
            );
        }
        input.read
    };
    for by_seeking in [false, true] {
        let reread = bytes_read(by_seeking, &[3_900_000, 3_000_000, 3_500_000])
            - bytes_read(by_seeking, &[]);
        assert!(reread < file.len() / 3, "{reread} bytes read again");
    }
}

#[test]
fn a_file_that_changes_between_seeks_is_an_error() {
    struct Shared<'a>(&'a RefCell<Cursor<Vec<u8>>>);
    impl Read for Shared<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.borrow_mut().read(buffer)
        }
    }
    impl Seek for Shared<'_> {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.borrow_mut().seek(to)
        }
    }

    let file =
        RefCell::new(Cursor::new(lzw::random(&[300_000; 2], DEFAULT_FLAGS, &mut Rng::new(5))));
    let mut reader = SeekReader::new(Shared(&file)).unwrap();
    let size = reader.seek(SeekFrom::End(0)).unwrap();
    // Write a CLEAR over a code in the part of the first segment that defines words.
    file.borrow_mut().get_mut()[100_003..][..2].copy_from_slice(&[0, 1]);
    let error = read_at(&mut reader, SeekFrom::Start(size / 3), 1).unwrap_err();
    assert_eq!(error.downcast::<Error>().unwrap(), Error::InputChanged);
}
