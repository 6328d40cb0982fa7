//! Tests of `SeekReader`.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use lz78_core::io::SeekReader;
use lz78_core::{Check, Error};
use lz78_model::data::{self, Rng};
use lz78_model::lz78::{EPOCH_BYTES, HEADER_SIZE};

use crate::compare::assert_same_bytes;
use crate::seek_model::{check_random_sequence, samples};
use crate::support::{CountingReader, Form, encode_verbatim};

pub(crate) fn read_at(
    reader: &mut (impl Read + Seek),
    to: SeekFrom,
    length: usize,
) -> io::Result<(u64, Vec<u8>)> {
    let position = reader.seek(to)?;
    let mut data = Vec::new();
    reader.take(length as u64).read_to_end(&mut data)?;
    Ok((position, data))
}

/// Makes the same seeks and reads in `file` and in a cursor over `data`.
pub(crate) fn assert_acts_as_a_cursor(file: &[u8], data: &[u8], case: &str) {
    let mut reader = SeekReader::new(Cursor::new(file)).unwrap();
    let (mut cursor, mut rng) = (Cursor::new(data), Rng::new(0));
    for _ in 0..30 {
        let reach = data.len() + 10;
        let to = match rng.below(3) {
            0 => SeekFrom::Start(rng.below(reach) as u64),
            1 => SeekFrom::End(5 - rng.size(reach) as i64),
            _ => SeekFrom::Current(rng.size(reach) as i64 - rng.size(reach) as i64),
        };
        let length = rng.size(reach);
        let found = read_at(&mut reader, to, length).map_err(|error| error.kind());
        let expected = read_at(&mut cursor, to, length).map_err(|error| error.kind());
        assert!(found == expected, "{case}: {length} bytes at {to:?}");
    }
}

#[test]
fn every_format_acts_as_a_cursor() {
    let long = [data::noise(1, 200_000), vec![0; 50_000], data::noise(2, 150_000)].concat();
    for data in [&b""[..], b"a", &long[..3000], &long] {
        for form in Form::ALL {
            assert_acts_as_a_cursor(&form.encode(data), data, &format!("{form:?}, {}", data.len()));
        }
    }
}

#[test]
fn joined_streams_act_as_one() {
    let parts = [data::noise(1, 170_000), data::noise(2, 160_000)];
    let forms = [Form::Lz78, Form::Lz78Text, Form::Lz78Checksum, Form::HuffmanChecksum];
    for (first, second) in forms.into_iter().flat_map(|first| forms.map(|second| (first, second))) {
        let file = [first.encode(&parts[0]), second.encode(&parts[1])].concat();
        assert_acts_as_a_cursor(&file, &parts.concat(), &format!("{first:?}, {second:?}"));
    }
}

/// A pipe that returns `ready` in short reads. After that it would block, unless it is closed.
struct Pipe<'a> {
    ready: &'a [u8],
    is_closed: bool,
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ready.is_empty() && !self.is_closed {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.ready.by_ref().take(9973).read(buffer)
    }
}

impl Seek for Pipe<'_> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}

#[test]
fn a_lazy_reader_reads_a_pipe_and_continues_after_a_seek_fails() {
    let data = data::noise(9, 400_000);
    for form in Form::ALL {
        let file = form.encode(&data);
        let mut reader = SeekReader::lazy(Pipe { ready: &file, is_closed: true });
        reader.read_exact(&mut [0; 1000]).unwrap();
        assert_eq!(reader.stream_position().unwrap(), 1000);
        assert_eq!(reader.rewind().unwrap_err().kind(), io::ErrorKind::NotSeekable);
        let mut rest = Vec::new();
        reader.read_to_end(&mut rest).unwrap();
        assert_same_bytes(&rest, &data[1000..], &format!("{form:?}"));
    }
}

#[test]
fn a_lazy_reader_returns_its_output_before_it_waits_for_input() {
    let file = Form::Lz78.encode(&[b'a'; 1000]);
    let mut reader = SeekReader::lazy(Pipe { ready: &file, is_closed: false });
    assert_eq!((0..2000).take_while(|_| reader.read(&mut [0]).is_ok()).count(), 1000);
}

#[test]
fn a_lazy_reader_finds_its_start_when_it_first_seeks() {
    let data = data::noise(10, 400_000);
    for form in Form::ALL {
        let mut file = Cursor::new([b"before", &form.encode(&data)[..]].concat());
        file.set_position(6);
        let mut reader = SeekReader::lazy(file);
        reader.read_exact(&mut vec![0; 200_000]).unwrap();
        for (to, at) in [(SeekFrom::Start(5), 5), (SeekFrom::End(-100), 399_900)] {
            assert_eq!(read_at(&mut reader, to, 100).unwrap().1, data[at..][..100], "{form:?}");
        }
    }
}

/// Reads the whole original, and then 100 bytes at each of `places`. Returns how many bytes of
/// `file` the reader asked for in total.
fn cost_of_reading(file: &[u8], data: &[u8], places: &[usize]) -> usize {
    let mut reader = SeekReader::new(CountingReader { file: Cursor::new(file), read: 0 }).unwrap();
    assert_eq!(io::copy(&mut reader, &mut io::sink()).unwrap(), data.len() as u64);
    for &at in places {
        let (_, found) = read_at(&mut reader, SeekFrom::Start(at as u64), 100).unwrap();
        assert_eq!(found, data[at..][..100], "at {at}");
    }
    reader.into_inner().read
}

#[test]
fn a_seek_does_not_start_from_the_beginning_again() {
    let data = data::noise(7, 3_000_000);
    let places = [2_900_000, 2_000_000, 100, 2_500_000];
    let whole = Form::ALL.into_iter().map(|form| (form, data.len()));
    for (form, stream) in whole.chain(Form::joinable().map(|form| (form, 100_000))) {
        let file: Vec<_> = data.chunks(stream).flat_map(|part| form.encode(part)).collect();
        let cost = cost_of_reading(&file, &data, &places) - cost_of_reading(&file, &data, &[]);
        assert!(cost < places.len() * file.len() / 8, "{form:?}, {stream}: {cost} bytes");
    }
}

#[test]
fn a_huffman_checksum_is_still_verified_after_seeks() {
    let data = data::noise(8, 600_000);
    let mut file = Form::HuffmanChecksum.encode(&data);
    for is_damaged in [false, true] {
        file[1000] ^= u8::from(is_damaged);
        let mut reader = SeekReader::new(Cursor::new(&file)).unwrap();
        for at in [500_000, 10, 400_000] {
            read_at(&mut reader, SeekFrom::Start(at), 10).unwrap();
        }
        assert_eq!(reader.seek(SeekFrom::End(0)).is_err(), is_damaged);
        assert_eq!(reader.summary().checksums, u64::from(!is_damaged));
    }
}

#[test]
fn reads_on_both_sides_of_an_epoch_boundary() {
    let data = data::noise(3, 320_000);
    for form in [Form::Lz78, Form::Lz78Checksum] {
        let file = form.encode(&data);
        let edge = lz78_model::decode(&file[..HEADER_SIZE + EPOCH_BYTES]).data.len();
        let mut reader = SeekReader::new(Cursor::new(file)).unwrap();
        for at in (edge - 2..edge + 2).rev() {
            let (_, found) = read_at(&mut reader, SeekFrom::Start(at as u64), 2).unwrap();
            assert_eq!(found, data[at..at + 2], "{form:?}, {at}");
        }
    }
}

#[test]
fn the_index_skips_damaged_epochs_and_verifies_the_one_that_is_read() {
    let data = data::noise(4, 500_000);
    let mut file = Form::Lz78Checksum.encode(&data);
    file[HEADER_SIZE + 1000..][..512].fill(0);
    // Change the second epoch's last symbol, which only a checksum can detect.
    file[HEADER_SIZE + 2 * EPOCH_BYTES - 1] ^= 1;
    let mut reader = SeekReader::new(Cursor::new(file)).unwrap();
    for damaged in [0, 200_000] {
        assert!(read_at(&mut reader, SeekFrom::Start(damaged), 10).is_err(), "{damaged}");
        let (_, found) = read_at(&mut reader, SeekFrom::End(-100_000), 100_000).unwrap();
        assert_same_bytes(&found, &data[400_000..], "after the damage");
    }
}

#[test]
fn a_mutated_file_with_a_trailer_gives_an_error_or_the_right_bytes() {
    let data = data::noise(5, 170_000);
    let file = Form::Lz78Checksum.encode(&data);
    let mut rng = Rng::new(0);
    for _ in 0..200 {
        let (mut damaged, bit) = (file.clone(), 8 * file.len() - rng.size(8 * file.len()));
        damaged[bit / 8] ^= 1 << (bit % 8);
        let result = SeekReader::new(Cursor::new(damaged))
            .and_then(|mut reader| read_at(&mut reader, SeekFrom::Start(150_000), 30_000));
        assert!(result.ok().is_none_or(|(_, found)| found == data[150_000..]), "bit {bit}");
    }
}

#[test]
fn truncation_is_an_error_and_not_an_early_end() {
    let data = data::noise(6, 320_000);
    for form in [Form::Lz78, Form::Lz78Checksum, Form::Huffman] {
        let mut reader =
            SeekReader::new(Cursor::new(form.encode(&data)[..300_000].to_vec())).unwrap();
        assert!(read_at(&mut reader, SeekFrom::Start(310_000), 1).is_err(), "{form:?}");
        assert_eq!(read_at(&mut reader, SeekFrom::Start(9), 1).unwrap().1, [data[9]], "{form:?}");
    }
}

#[test]
fn a_trailer_that_does_not_end_the_file_is_still_verified() {
    let data = data::noise(1, 500_000);
    let valid = Form::Lz78Checksum.encode(&data);
    let read_end = |file: Vec<u8>, len: u64| {
        let (mut reader, mut part) = (SeekReader::new(Cursor::new(file))?, Vec::new());
        reader.seek(SeekFrom::Start(400_000))?;
        reader.take(len).read_to_end(&mut part).map(|_| part)
    };
    // With a long stream after the trailer, the search from the end does not find the trailer.
    for (after, len) in [(b"\n".to_vec(), 10), (Form::Lz78.encode(&data), 100_001)] {
        let part = read_end([&valid[..], &after].concat(), len).unwrap();
        assert_same_bytes(&part, &data.repeat(2)[400_000..][..len as usize], "valid");
        let mut damaged = [&valid[..], &after].concat();
        damaged[HEADER_SIZE + 3 * EPOCH_BYTES - 1] ^= 1;
        assert!(read_end(damaged, len).is_err(), "{len}");
    }
    for at in Form::Lz78.encode(&data).len()..valid.len() {
        let mut damaged = valid.clone();
        damaged[at] ^= 4;
        assert!(read_end(damaged, u64::MAX).is_err(), "trailer byte {at}");
    }
}

#[test]
fn a_damaged_trailer_at_the_end_is_refused_at_once() {
    let mut file = Form::Lz78Checksum.encode(b"abab");
    let at = file.len() - 10;
    file[at] ^= 1;
    assert!(SeekReader::new(Cursor::new(file)).is_err());
}

#[test]
fn a_stream_with_skipped_epochs_does_not_count_as_verified() {
    let file = Form::Lz78Checksum.encode(&data::noise(1, 400_000));
    for (start, checksums) in [(0, 1), (399_999, 0)] {
        let mut reader = SeekReader::new(Cursor::new(&file)).unwrap();
        reader.seek(SeekFrom::Start(start)).unwrap();
        io::copy(&mut reader, &mut io::sink()).unwrap();
        assert_eq!(reader.summary().checksums, checksums);
    }
}

#[test]
fn the_size_limit_still_applies_after_a_seek_backwards() {
    let file = Form::Lzw(16).encode(&[0; 10_000]);
    let mut reader = SeekReader::new(Cursor::new(file)).unwrap().max_size(5000);
    for position in [4000, 0] {
        reader.seek(SeekFrom::Start(position)).unwrap();
        reader.read_exact(&mut [0; 10]).unwrap();
    }
    assert!(reader.seek(SeekFrom::End(0)).is_err());
}

#[test]
fn a_damaged_header_is_an_error_only_in_a_real_stream() {
    let mut damaged = Form::Lz78Checksum.encode(b"inner");
    damaged[4] ^= 1;
    assert!(SeekReader::new(Cursor::new(&damaged)).unwrap().read(&mut [0]).is_err());

    let data = [&damaged[..], b"and more"].concat();
    assert_acts_as_a_cursor(&encode_verbatim(&data), &data, "inside the data");
}

#[test]
fn a_lazy_reader_verifies_the_epoch_that_it_is_in_when_it_seeks() {
    let data = data::noise(11, 400_000);
    let valid = Form::Lz78Checksum.encode(&data);
    for bit in 0..24 {
        let mut file = valid.clone();
        file[50_000 + bit / 8] ^= 1 << (bit % 8);
        let mut reader = SeekReader::lazy(Cursor::new(file));
        reader.read_exact(&mut [0]).unwrap();
        let error = read_at(&mut reader, SeekFrom::Start(20_000), 60_000).unwrap_err();
        let expected = Error::Checksum { check: Check::Data, offset: HEADER_SIZE as u64 };
        assert_eq!(error.downcast::<Error>().unwrap(), expected, "bit {bit}");
    }
}

#[test]
fn the_size_limit_allows_the_start_of_a_larger_file() {
    let data = data::text(12, 10_000);
    for form in Form::ALL {
        let mut reader = SeekReader::new(Cursor::new(form.encode(&data))).unwrap().max_size(100);
        for at in [0, 90, 5] {
            let (_, found) = read_at(&mut reader, SeekFrom::Start(at as u64), 10).unwrap();
            assert_eq!(found, data[at..][..10], "{form:?}");
        }
        let error = read_at(&mut reader, SeekFrom::Start(95), 10).unwrap_err();
        assert_eq!(error.downcast::<Error>().unwrap(), Error::TooLarge { limit: 100 }, "{form:?}");
    }
}

#[test]
fn a_lazy_reader_seeks_forwards_in_a_pipe() {
    let data = data::noise(13, 600_000);
    for form in Form::ALL {
        let file = form.encode(&data);
        let mut reader = SeekReader::lazy(Pipe { ready: &file, is_closed: true });
        for at in [10, 500_000] {
            let (_, found) = read_at(&mut reader, SeekFrom::Start(at as u64), 10).unwrap();
            assert_eq!(found, data[at..][..10], "{form:?}");
        }
    }
}

/// Set `LZ78_SEQUENCES` to run more than the default number.
#[test]
fn random_sequences_of_reads_seeks_and_retries_match_a_byte_string() {
    let count = std::env::var("LZ78_SEQUENCES").map_or(2000, |count| count.parse().unwrap());
    // Large files have several epochs and checkpoints. They are slower, so they get fewer runs.
    let (small, large) = (samples(&[0, 4, 300, 20_000]), samples(&[900_000]));
    for seed in 0..count {
        let mut rng = Rng::new(seed);
        let samples = if seed % 8 == 0 { &large } else { &small };
        check_random_sequence(samples, 30, &mut |bound| rng.below(bound));
    }
}
