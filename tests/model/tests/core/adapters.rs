//! Tests that the `Read` and `Write` adapters behave as users of flate2 and zstd expect.

use std::io::{self, BufReader, BufWriter, Cursor, Read, Write};

use lz78_core::io::{DecodeReader, EncodeWriter, SeekReader, StreamReader};
use lz78_core::{Decoder, Encoder, Error, Options};
use lz78_model::data;
use lz78_model::trailer::MARK;

use crate::compare::assert_same_bytes;
use crate::support::{
    FailingReader, FailingWriter, Form, INJECTED_ERROR, ShortIo, WouldBlockWriter,
};

fn read_all(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut data = Vec::new();
    reader.read_to_end(&mut data).map(|_| data)
}

#[test]
fn finish_returns_the_writer_despite_short_and_interrupted_writes() {
    let data = data::mixed(1, 200_000);
    for form in Form::ALL {
        let mut writer = EncodeWriter::new(ShortIo::new(Vec::new()), &form.options(&data));
        io::copy(&mut ShortIo::new(&data[..]), &mut writer).unwrap();
        assert_same_bytes(
            &writer.finish().unwrap().inner,
            &form.encode(&data),
            &format!("{form:?}"),
        );
    }
}

#[test]
fn a_failed_write_is_reported_even_at_the_last_byte() {
    let data = data::mixed(2, 5000);
    for form in Form::ALL {
        for room in [0, 100, form.encode(&data).len() - 1] {
            let mut writer = EncodeWriter::new(FailingWriter(room), &form.options(&data));
            let error = writer.write_all(&data).and_then(|()| writer.finish()).unwrap_err();
            assert_eq!(error.kind(), INJECTED_ERROR, "{form:?}");
        }
    }
}

#[test]
fn flush_reaches_the_writer_and_changes_no_byte() {
    let data = data::text(3, 20_000);
    for form in Form::ALL {
        let (file, options) = (form.encode(&data), form.options(&data));
        let mut writer = EncodeWriter::new(Vec::new(), &options);
        for piece in data.chunks(999) {
            writer.write_all(piece).unwrap();
            writer.flush().unwrap();
        }
        assert_same_bytes(&writer.finish().unwrap(), &file, &format!("{form:?}"));

        let mut buffered = BufWriter::with_capacity(1 << 20, Vec::new());
        let mut writer = EncodeWriter::new(&mut buffered, &options);
        writer.write_all(&data).and_then(|()| writer.flush()).unwrap();
        drop(writer);
        let flushed = buffered.get_ref();
        assert!(file.starts_with(flushed) && flushed.len() > file.len() - 100, "{form:?}");
    }
}

#[test]
fn empty_and_one_byte_buffers_work() {
    let data = data::mixed(4, 3000);
    for form in Form::ALL {
        let mut writer = EncodeWriter::new(Vec::new(), &form.options(&data));
        for &byte in &data {
            assert_eq!((writer.write(&[]).unwrap(), writer.write(&[byte]).unwrap()), (0, 1));
        }
        let file = writer.finish().unwrap();
        let readers: [Box<dyn Read>; 3] = [
            Box::new(DecodeReader::new(&file[..])),
            Box::new(StreamReader::new(BufReader::with_capacity(1, &file[..]))),
            Box::new(SeekReader::new(Cursor::new(&file)).unwrap()),
        ];
        for mut reader in readers {
            let mut byte = [0];
            for &expected in &data {
                let counts = (reader.read(&mut []).unwrap(), reader.read(&mut byte).unwrap());
                assert_eq!((counts, byte), ((0, 1), [expected]), "{form:?}");
            }
            assert_eq!((reader.read(&mut byte).unwrap(), reader.read(&mut byte).unwrap()), (0, 0));
        }
    }
}

#[test]
fn the_decode_reader_reads_joined_streams_and_verifies_checksums() {
    let data = data::mixed(5, 20_000);
    let file: Vec<u8> = Form::joinable().flat_map(|form| form.encode(&data)).collect();
    let mut reader = DecodeReader::new(ShortIo::new(&file[..]));
    assert_same_bytes(&read_all(&mut reader).unwrap(), &data.repeat(7), "joined");
    let summary = reader.summary();
    assert_eq!((summary.streams, summary.checksums, summary.compressed), (7, 3, file.len() as u64));
}

#[test]
fn the_stream_reader_leaves_what_follows_unread() {
    for length in [0, 1, 2, 3, 4, 5, 6, 7, 100, 9000] {
        let data = data::text(6, length);
        for form in [Form::Lz78, Form::Lz78Text, Form::Huffman] {
            for rest in [b"x".to_vec(), vec![0; 9000], form.encode(b"next"), MARK.to_vec()] {
                for capacity in [1, 7, 1 << 20] {
                    let case =
                        format!("{form:?}, {length} bytes, {} more, by {capacity}", rest.len());
                    let file = [&form.encode(&data)[..], &rest].concat();
                    let mut reader =
                        StreamReader::new(BufReader::with_capacity(capacity, &file[..]));
                    assert_same_bytes(&read_all(&mut reader).unwrap(), &data, &case);
                    assert_same_bytes(&read_all(reader.into_inner()).unwrap(), &rest, &case);
                }
            }
        }
    }
}

#[test]
fn truncation_is_an_error_that_carries_its_cause() {
    for form in Form::joinable() {
        let file = form.encode(&data::text(7, 5000));
        for cut in [&file[..6], &file[..file.len() / 2]] {
            for error in [read_all(DecodeReader::new(cut)), read_all(StreamReader::new(cut))] {
                let error = error.unwrap_err();
                assert_eq!(error.kind(), io::ErrorKind::UnexpectedEof, "{form:?}");
                let cause = error.get_ref().and_then(|cause| cause.downcast_ref::<Error>());
                assert_eq!(cause, lz78_core::decode(cut).err().as_ref(), "{form:?}");
            }
        }
    }
}

#[test]
fn a_failed_read_is_passed_on() {
    for form in Form::ALL {
        let file = form.encode(&data::text(8, 5000));
        for length in [0, 100, file.len()] {
            let reader = DecodeReader::new(file[..length].chain(FailingReader));
            assert_eq!(read_all(reader).unwrap_err().kind(), INJECTED_ERROR, "{form:?}, {length}");
        }
    }
}

#[test]
fn the_decoded_size_can_be_capped() {
    for form in Form::ALL {
        let file = form.encode(&[0; 10_000]);
        for (cap, fits) in [(9999, false), (10_000, true)] {
            assert_eq!(read_all(DecodeReader::new(&file[..]).max_size(cap)).is_ok(), fits);
            assert_eq!(read_all(StreamReader::new(&file[..]).max_size(cap)).is_ok(), fits);
        }
    }
}

/// Fails to compile if a type cannot move to another thread.
const _: fn() = || {
    fn is_send<T: Send>() {}
    is_send::<(Options, Encoder, Decoder, Error)>();
    is_send::<(EncodeWriter<Vec<u8>>, DecodeReader<&[u8]>, StreamReader<&[u8]>)>();
    is_send::<SeekReader<Cursor<Vec<u8>>>>();
};

#[test]
fn a_writer_that_would_block_can_be_tried_again_to_the_end() {
    let data = data::noise(1, 300_000);
    let mut writer =
        EncodeWriter::new(WouldBlockWriter::default(), &Form::Lz78Checksum.options(&data));
    let mut rest = &data[..];
    while !rest.is_empty() {
        rest = &rest[writer.write(rest).unwrap_or(0)..];
    }
    while writer.try_finish().is_err() {}
    assert!(writer.write_all(b"late").is_err());
    assert_same_bytes(&writer.finish().unwrap().taken, &Form::Lz78Checksum.encode(&data), "busy");
}
