//! Several threads give what one gives.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::LazyLock;

use lz78_core::io::count;
use lz78_core::{Decoder, Error, Format, Options};
use lz78_model::data::{self, Rng};
use lz78_model::huffman;
use lz78_model::lz78::{self, EPOCH_BYTES, EPOCH_PAIRS, HEADER_SIZE};

use crate::compare::{Outcome, assert_same_bytes};
use crate::support::{FailingReader, FailingWriter, Form, INJECTED_ERROR, threads};

/// Five LZ78 epochs and a bit.
static EPOCHS: LazyLock<Vec<u8>> = LazyLock::new(|| data::noise(1, 800_000));

/// Enough for the LZ78 encoder to cut it into pieces.
static PIECES: LazyLock<Vec<u8>> = LazyLock::new(|| data::text(1, 1 << 20).repeat(33));

fn decode(file: impl BufRead, decoder: Decoder, count: usize) -> Outcome {
    let mut data = Vec::new();
    let result = lz78_core::io::decode(file, &mut data, decoder, threads(count));
    Outcome { data, result: result.map_err(|error| error.downcast::<Error>().unwrap()) }
}

fn encode(form: Form, data: &[u8], input: impl BufRead, count: usize) -> Vec<u8> {
    let mut file = Vec::new();
    let sizes =
        lz78_core::io::encode(input, &mut file, &form.options(data), threads(count)).unwrap();
    assert_eq!((sizes.uncompressed, sizes.compressed), (data.len() as u64, file.len() as u64));
    file
}

/// Hands out `bytes` in pieces that line up with nothing.
fn piped(bytes: &[u8]) -> impl BufRead {
    BufReader::with_capacity(50_001, bytes)
}

pub(crate) fn assert_threads_agree(
    file: &[u8],
    decoder: impl Fn() -> Decoder,
    case: &str,
) -> Outcome {
    let alone = decode(file, decoder(), 1);
    decode(file, decoder(), 2).assert_same(&alone, case);
    decode(piped(file), decoder(), 5).assert_same(&alone, case);
    alone
}

#[test]
fn joined_streams_and_checksums() {
    let mut file: Vec<u8> = Form::joinable().flat_map(|form| form.encode(&EPOCHS)).collect();
    file.extend(Form::Lz78.encode(b"short"));
    file.extend(Form::Lz78.encode(&EPOCHS));
    file.extend(b"and a tail");
    let outcome = assert_threads_agree(&file, Decoder::new, "joined");
    assert_same_bytes(
        &outcome.data,
        &[&EPOCHS.repeat(7), &b"short"[..], &EPOCHS].concat(),
        "joined",
    );
    let summary = outcome.result.unwrap();
    assert_eq!((summary.streams, summary.checksums, summary.warning.is_some()), (9, 3, true));

    let first = assert_threads_agree(&file, || Decoder::new().single_stream(), "single");
    assert_same_bytes(&first.data, &EPOCHS, "single");
}

#[test]
fn damage_anywhere() {
    for form in [Form::Lz78, Form::Lz78Checksum, Form::HuffmanChecksum, Form::HcChecksum] {
        let file = form.encode(&EPOCHS);
        for seed in 0..10 {
            let damaged = data::mutate(&file, &mut Rng::new(seed));
            assert_threads_agree(&damaged, Decoder::new, &format!("{form:?}, seed {seed}"));
        }
    }
}

#[test]
fn cuts_and_stops_at_the_edge_of_an_epoch() {
    let file = Form::Lz78Checksum.encode(&EPOCHS);
    let edge = HEADER_SIZE + 4 * EPOCH_BYTES;
    for at in edge - 3..edge + 3 {
        let cut = assert_threads_agree(&file[..at], Decoder::new, &format!("cut at {at}"));
        assert!(cut.result.is_err());
        let mut zeroed = file.clone();
        zeroed[at..at + 8].fill(0);
        assert!(
            assert_threads_agree(&zeroed, Decoder::new, &format!("zeros at {at}")).result.is_err()
        );
    }
}

#[test]
fn a_stream_of_whole_epochs_and_then_another() {
    let data = &EPOCHS[..4 * EPOCH_PAIRS];
    let file = lz78::write(&lz78::parse_with(data, || 1)).repeat(2);
    let outcome = assert_threads_agree(&file, Decoder::new, "whole epochs");
    assert_same_bytes(&outcome.data, &data.repeat(2), "whole epochs");
}

#[test]
fn huffman_streams_with_different_trees() {
    let originals = [data::text(1, 2_000_000), data::skewed(2, 3_000_000), vec![0; 9_000_000]];
    let file = originals.each_ref().map(|data| Form::HuffmanChecksum.encode(data)).concat();
    let outcome = assert_threads_agree(&file, Decoder::new, "joined");
    assert_same_bytes(&outcome.data, &originals.concat(), "joined");
    assert_eq!(outcome.result.unwrap().checksums, 3);
}

#[test]
fn huffman_codes_that_never_fall_into_step() {
    // One code of one bit puts the codes of two bits that follow out of step with every byte.
    let tree = huffman::Tree::with_shape(b"abc", &mut |_| 1);
    let data = [&b"a"[..], &vec![b'c'; 4_000_000]].concat();
    let outcome = assert_threads_agree(&huffman::encode_with(&tree, &data), Decoder::new, "odd");
    assert_same_bytes(&outcome.data, &data, "odd");
}

#[test]
fn a_huffman_stream_that_ends_at_the_edge_of_a_piece() {
    // Each zero takes one bit, and a piece has 215,040 bytes.
    for bits in [-70, -8, -1, 0, 1, 8, 63, 64, 8 * 1024, 8 * 1024 + 1] {
        let data = vec![0; (3 * 8 * 215_040 + bits) as usize];
        let file = [Form::HuffmanChecksum.encode(&data), Form::Lz78.encode(b"!")].concat();
        let outcome = assert_threads_agree(&file, Decoder::new, &format!("{bits} bits"));
        assert_same_bytes(&outcome.data, &[&data, &b"!"[..]].concat(), &format!("{bits} bits"));
    }
}

#[test]
fn the_size_limit() {
    let file = Form::Lz78.encode(&EPOCHS);
    for limit in [0, 500_000, 799_999, 800_000] {
        let limited = || Decoder::new().max_size(limit);
        let outcome = assert_threads_agree(&file, limited, &format!("limit {limit}"));
        assert_eq!(outcome.result.is_ok(), limit == 800_000);
    }
}

#[test]
fn lz78_and_z_pieces_do_not_depend_on_the_thread_count() {
    for (form, data) in [(Form::Lz78Checksum, &PIECES[..]), (Form::Lzw(16), &PIECES[..9 << 20])] {
        let case = format!("{form:?}");
        let file = encode(form, data, data, 2);
        assert_same_bytes(&encode(form, data, piped(data), 3), &file, &case);
        let outcome = decode(&file[..], Decoder::new(), 2);
        assert_same_bytes(&outcome.data, data, &case);
        // The course's decoder knows nothing of pieces.
        assert_eq!(outcome.result.unwrap().streams, 1, "{case}");
    }
}

#[test]
fn a_long_run_between_pieces_round_trips() {
    let data = [&EPOCHS, &vec![0; 34 << 20][..], &EPOCHS].concat();
    let file = encode(Form::Lz78, &data, &data[..], 2);
    assert_same_bytes(&decode(&file[..], Decoder::new(), 2).data, &data, "run");
}

#[test]
fn huffman_bytes_equal_those_of_one_thread() {
    let data = [&PIECES[..9_000_001], &data::skewed(1, 500_000), &EPOCHS].concat();
    let counted = Options::new(Format::Huffman).histogram(count(piped(&data), threads(3)).unwrap());
    let mut file = Vec::new();
    lz78_core::io::encode(&data[..], &mut file, &counted, threads(1)).unwrap();
    assert_same_bytes(&file, &Form::Huffman.encode(&data), "counted on threads");
    for form in [Form::Huffman, Form::HuffmanChecksum, Form::HcChecksum] {
        let file = form.encode(&data);
        assert_same_bytes(&encode(form, &data, &data[..], 2), &file, &format!("{form:?}"));
        assert_same_bytes(&encode(form, &data, piped(&data), 5), &file, &format!("{form:?}"));
    }
}

#[test]
fn a_second_pass_that_differs_from_the_first_is_an_error() {
    let data = &PIECES[..6_000_000];
    let options = Form::Huffman.options(data);
    let changed = [&data[..5_000_000], b"#", &data[5_000_001..]].concat();
    for other in [&changed, &data[1..], &PIECES[..6_000_001]] {
        for count in [1, 3] {
            assert!(lz78_core::io::encode(other, io::sink(), &options, threads(count)).is_err());
        }
    }
}

#[test]
fn small_inputs_give_the_bytes_of_one_thread() {
    for data in [&b""[..], b"a", &EPOCHS[..200_000]] {
        for form in Form::ALL {
            assert_same_bytes(
                &encode(form, data, data, 4),
                &form.encode(data),
                &format!("{form:?}"),
            );
        }
    }
}

#[test]
fn a_failing_reader_or_writer_stops_every_thread() {
    use lz78_core::io::{decode, encode};
    let file = Form::Lz78.encode(&EPOCHS);
    let options = Form::Huffman.options(&PIECES);
    let errors = [
        decode(&file[..], FailingWriter(400_000), Decoder::new(), threads(3)).err(),
        decode(
            BufReader::new(file[..700_000].chain(FailingReader)),
            io::sink(),
            Decoder::new(),
            threads(3),
        )
        .err(),
        encode(&PIECES[..], FailingWriter(3_000_000), &options, threads(3)).err(),
        encode(
            BufReader::new(PIECES[..9_000_000].chain(FailingReader)),
            io::sink(),
            &options,
            threads(3),
        )
        .err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(INJECTED_ERROR); 4]);
}

#[test]
fn a_failing_read_comes_after_all_that_precedes_it() {
    for form in [Form::Lz78, Form::Huffman, Form::Lzw(16)] {
        let file = &form.encode(&EPOCHS)[..700_000];
        for count in [1, 2, 4] {
            let (input, mut data) = (BufReader::new(file.chain(FailingReader)), Vec::new());
            let result = lz78_core::io::decode(input, &mut data, Decoder::new(), threads(count));
            assert_eq!(result.unwrap_err().kind(), INJECTED_ERROR);
            assert_same_bytes(&data, &lz78_model::decode(file).data, &format!("{form:?}, {count}"));
        }
    }
}
