//! The standard traits and helpers that Rust callers expect.

use std::io::{self, BufReader, ErrorKind, Write};

use lz78_bitio::{BitSink, BlockWriter};
use lz78_core::io::EncodeWriter;
use lz78_core::lz78::{EMPTY, Pair};
use lz78_core::{BitReader, BitWriter, Encoder, Error, Format, OptionError, Options, Trie};
use lz78_model::data;

use crate::compare::assert_same_bytes;
use crate::support::{FailingWriter, Form, threads};

#[test]
fn a_format_parses_from_its_name_and_from_its_display_form() {
    for &format in Format::ALL {
        for text in [format.name().to_owned(), format.name().to_uppercase(), format.to_string()] {
            assert_eq!(text.parse(), Ok(format), "{text}");
        }
    }
    for text in ["", "gzip", ".lz78", "z "] {
        let error = text.parse::<Format>().unwrap_err();
        assert_eq!(error.to_string(), "unknown format; the formats are lz78, huffman, hc, z");
    }
}

#[test]
fn the_default_options_write_lz78() {
    assert_eq!(lz78_core::encode(b"abab", &Options::default()), Form::Lz78.encode(b"abab"));
}

#[test]
fn an_option_error_converts_to_an_io_error() {
    let options = || -> io::Result<Options> { Ok(Options::new(Format::Lzw).checksum()?) };
    let error = options().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert_eq!(error.downcast::<OptionError>().unwrap(), OptionError::NoTrailer);
}

#[test]
fn pairs_can_be_written_and_read_with_only_this_crate() {
    let (pair, mut bytes) = (Pair { code: EMPTY, symbol: b'a' }, [0; 2]);
    pair.write(&mut BitWriter::new(&mut bytes), 2);
    assert_eq!(Pair::read(&mut BitReader::new(&bytes), 2), Some(pair));
}

#[test]
fn a_trie_prints_its_symbols() {
    let mut trie = Trie::new();
    let root = trie.root(EMPTY);
    trie.insert(root, b'a', 2);
    trie.insert(root, b'\n', 3);
    trie.insert(trie.step(root, b'a').unwrap(), b'b', 4);
    trie.insert(trie.root(b'x'.into()), 0xff, 257);
    assert_eq!(
        format!("{trie:?}"),
        r"{2: (1, 'a'), 3: (1, '\n'), 4: (2, 'b'), 257: (120, '\xff')}"
    );
}

#[test]
fn huffman_without_a_histogram_says_so() {
    for format in [Format::Huffman, Format::Hc] {
        let options = Options::new(format);
        let mut encoder = Encoder::new(&options);
        assert_eq!(encoder.encode(b"a", &mut [0; 99]), Err(Error::MissingHistogram));
        assert_eq!(encoder.finish(&mut [0; 99]), Err(Error::MissingHistogram));

        let error = EncodeWriter::new(io::sink(), &options).write(b"a").unwrap_err();
        assert!(error.to_string().contains("Options::histogram"), "{error}");
        for count in [1, 2] {
            let input = BufReader::new(&[0; 1 << 20][..]);
            let error = lz78_core::io::encode(input, io::sink(), &options, threads(count));
            assert_eq!(error.unwrap_err().downcast::<Error>().unwrap(), Error::MissingHistogram);
        }

        // An empty input needs no first pass.
        let file = EncodeWriter::new(Vec::new(), &options).finish().unwrap();
        assert_eq!(file, lz78_core::encode(b"", &options));
    }
}

#[test]
fn an_auto_finishing_encoder_ends_its_stream_once() {
    let data = data::mixed(1, 100_000);
    for form in Form::ALL {
        for finish_first in [false, true] {
            let mut file = Vec::new();
            let mut writer = EncodeWriter::new(&mut file, &form.options(&data)).auto_finish();
            writer.write_all(&data).unwrap();
            if finish_first {
                writer.try_finish().unwrap();
            }
            drop(writer);
            assert_same_bytes(&file, &form.encode(&data), &format!("{form:?}"));
        }
    }
}

#[test]
fn auto_finishing_bit_and_block_writers_keep_their_last_bytes() {
    let (mut bits, mut block) = (Vec::new(), Vec::new());
    BitSink::new(&mut bits).auto_finish().write(0x1ab, 9).unwrap();
    BlockWriter::new(&mut block).auto_finish().write_all(b"abc").unwrap();
    assert_eq!((&bits[..], &block[..]), (&[0xab, 1][..], &b"abc"[..]));
}

#[test]
fn an_auto_finishing_writer_reports_an_error_only_when_asked() {
    let mut writer = EncodeWriter::new(FailingWriter(0), &Options::default()).auto_finish();
    assert_eq!(writer.try_finish().unwrap_err().kind(), ErrorKind::StorageFull);
    // The drop fails in the same way, and must not panic.
}
