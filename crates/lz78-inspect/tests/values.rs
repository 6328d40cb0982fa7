//! Tests the values that the library returns. `tests/cli/inspect_*.rs` test the text that it
//! prints.

use std::io::{self, Cursor, Read};

use lz78_core::{Error, Format};
use lz78_inspect::{Diagnosis, Meaning, Parameters, Phrase, Place, Step, Steps, Symptom};
use lz78_model::data::{self, Rng};
use lz78_model::{fixtures, huffman, lz78, lzw, with_trailer};

fn steps(file: impl Read) -> Vec<Step> {
    Steps::new(file).collect::<io::Result<_>>().unwrap()
}

/// Returns the bytes that the steps of `file` decode to.
fn decode_with_steps(file: &[u8]) -> Vec<u8> {
    let bytes = |step| match step {
        Step::Phrase(Phrase { meaning: Meaning::Word(word), .. }) => word,
        Step::Symbol { symbol, .. } => vec![symbol],
        _ => Vec::new(),
    };
    steps(file).into_iter().flat_map(bytes).collect()
}

fn diagnose(original: &[u8], file: &[u8]) -> Diagnosis {
    lz78_inspect::diagnose(Cursor::new(original), Cursor::new(file)).unwrap()
}

fn notes(original: &[u8], file: &[u8]) -> Vec<(&'static str, u64)> {
    let Diagnosis::Right { notes, .. } = diagnose(original, file) else {
        panic!("the file should be correct")
    };
    notes.iter().map(|note| (note.what, note.offset)).collect()
}

#[test]
fn a_pair_has_its_position_word_and_new_entry() {
    let steps = steps(&lz78::encode(b"abab")[..]);
    let [Step::Stream { offset: 0, header, .. }, _, _, Step::Phrase(pair), _] = &steps[..] else {
        panic!("{steps:?}");
    };
    assert_eq!(header.format, Format::Lz78);
    assert_eq!((pair.bit, pair.width, pair.code, pair.symbol), (84, 3, 2, Some(b'b')));
    assert_eq!(pair.meaning, Meaning::Word(b"ab".into()));
    assert_eq!(
        pair.defines.map(|entry| (entry.code, entry.parent, entry.symbol)),
        Some((4, 2, b'b'))
    );
}

#[test]
fn a_reset_follows_clear() {
    let file = lzw::write(&[97, 256, 98], lzw::Flags { max_bits: 12, block_mode: true });
    let steps = steps(&file[..]);
    let [Step::Stream { parameters, .. }, _, Step::Phrase(clear), Step::Reset, _] = &steps[..]
    else {
        panic!("{steps:?}");
    };
    assert!(matches!(parameters, Some(Parameters::Lzw { max_bits: 12, block_mode: true, .. })));
    assert_eq!(clear.meaning, Meaning::Clear);
}

#[test]
fn steps_continue_past_a_huffman_trailer_into_the_next_stream() {
    let file = [with_trailer(&huffman::encode(b"ba")), lz78::encode(b"")].concat();
    let steps = steps(&file[..]);
    let expected = matches!(
        &steps[..],
        [
            Step::Stream { parameters: Some(Parameters::Huffman { original_size: 2, .. }), .. },
            Step::Tree { payload: 216, .. },
            Step::Symbol { bit: 216, width: 2, symbol: b'b', .. },
            Step::Symbol { bit: 218, width: 2, symbol: b'a', .. },
            Step::Trailer(std::ops::Range { start: 28, end: 92 }),
            Step::Stream { offset: 92, .. },
            Step::Phrase(_),
        ]
    );
    assert!(expected, "{steps:?}");
}

#[test]
fn the_steps_of_every_readable_file_decode_to_its_original() {
    for row in fixtures::readable() {
        let file = fixtures::read(&row.file);
        assert!(decode_with_steps(&file) == lz78_model::decode(&file).data, "{}", row.file);
        let summary = Steps::new(&file[..]).finish().unwrap();
        assert_eq!(summary.uncompressed, row.size as u64, "{}", row.file);
    }
}

#[test]
fn dump_graph_and_diagnose_agree_with_the_decoder_on_damaged_files() {
    let (original, mut rng) = (data::text(1, 300), Rng::new(1));
    for encode in [lz78::encode, lz78::encode_text, huffman::encode, lzw::encode] {
        let valid = encode(&original);
        for file in (0..40).map(|_| data::mutate(&valid, &mut rng)) {
            let decoded = lz78_core::decode(&file);
            let dumped = lz78_inspect::dump(&file[..], io::sink());
            let drawn = lz78_inspect::graph(&file[..], io::sink());
            for result in [dumped, drawn] {
                let error = result.err().map(|error| error.downcast::<Error>().unwrap());
                assert_eq!(error.as_ref(), decoded.as_ref().err());
            }
            assert_eq!(diagnose(&original, &file).is_right(), decoded.as_ref() == Ok(&original));
        }
    }
}

#[test]
fn a_read_error_ends_the_steps() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::ConnectionReset.into())
        }
    }
    let file = lz78::encode(&data::noise(1, 10_000));
    let mut steps = Steps::new(file[..9000].chain(Broken));
    let error = steps.find_map(Result::err).unwrap();
    assert_eq!(error.kind(), io::ErrorKind::ConnectionReset);
    assert!(steps.next().is_none());
}

#[test]
fn a_wrong_file_has_its_symptom_fault_and_bug() {
    let row = fixtures::mistakes().into_iter().find(|row| row.name == "width-grows-late").unwrap();
    let Diagnosis::Wrong { symptom, fault: Some(fault), bugs, .. } =
        diagnose(&row.original, &fixtures::read(&row.file))
    else {
        panic!("no fault");
    };
    assert_eq!(symptom, Symptom::DepartsAt(2));
    assert_eq!((fault.place, fault.bit, fault.original), (Place::Pair(3), 84, Some(2)));
    assert_eq!(bugs.iter().map(|bug| bug.name).collect::<Vec<_>>(), [row.name]);
}

#[test]
fn offsets_count_from_the_readers_initial_positions() {
    let after_junk = |bytes: &[u8]| {
        let mut reader = Cursor::new([b"junk", bytes].concat());
        reader.set_position(4);
        reader
    };
    let file = huffman::encode(b"banana");
    let found = lz78_inspect::diagnose(after_junk(b"bananb"), after_junk(&file)).unwrap();
    assert_eq!(found, diagnose(b"bananb", &file));
}

#[test]
fn bytes_after_the_stream_are_always_noted() {
    let file = with_trailer(&lz78::encode(b"abab"));
    let trailer = ("a checksum trailer", 14);
    assert_eq!(notes(b"abab", &file), [trailer]);
    assert_eq!(notes(b"abab", &[&file[..], b"x"].concat()), [trailer, ("one extra byte", 78)]);
    let padded = diagnose(b"abab", &[file, vec![0; 100]].concat()).to_string();
    assert!(padded.contains("at byte 78"), "{padded}");
}
