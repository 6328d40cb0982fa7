//! Tests that several threads give the same results as one, including errors.
//!
//! A piece is the part of the input that one thread works on.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::LazyLock;

use lz78_core::io::count;
use lz78_core::{Decoder, Error, Format, Options};
use lz78_model::data::{self, Rng};
use lz78_model::huffman;
use lz78_model::lz78::{self, EPOCH_BYTES, EPOCH_PAIRS, HEADER_SIZE};

use crate::compare::{Outcome, assert_same_bytes};
use crate::support::{FailingReader, FailingWriter, Form, INJECTED_ERROR, threads};

/// Data for just over five LZ78 epochs.
static FIVE_EPOCHS: LazyLock<Vec<u8>> = LazyLock::new(|| data::noise(1, 800_000));

/// Enough data for the LZ78 encoder to split it into pieces.
static LARGE_TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| data::text(1, 1 << 20).repeat(33));

fn decode(file: impl BufRead, decoder: Decoder, thread_count: usize) -> Outcome {
    let mut data = Vec::new();
    let result = lz78_core::io::decode(file, &mut data, decoder, threads(thread_count));
    Outcome { data, result: result.map_err(|error| error.downcast::<Error>().unwrap()) }
}

fn encode(form: Form, data: &[u8], input: impl BufRead, thread_count: usize) -> Vec<u8> {
    let mut file = Vec::new();
    let sizes = lz78_core::io::encode(input, &mut file, &form.options(data), threads(thread_count))
        .unwrap();
    assert_eq!((sizes.uncompressed, sizes.compressed), (data.len() as u64, file.len() as u64));
    file
}

/// Reads `bytes` in chunks of an odd size, which never line up with epochs or pieces.
fn piped(bytes: &[u8]) -> impl BufRead {
    BufReader::with_capacity(50_001, bytes)
}

/// Asserts that decoding `file` on one, two and five threads has the same outcome, and returns it.
pub(crate) fn assert_threads_agree(
    file: &[u8],
    decoder: impl Fn() -> Decoder,
    case: &str,
) -> Outcome {
    let single_threaded = decode(file, decoder(), 1);
    decode(file, decoder(), 2).assert_same(&single_threaded, case);
    decode(piped(file), decoder(), 5).assert_same(&single_threaded, case);
    single_threaded
}

#[test]
fn joined_streams_and_checksums() {
    let mut file: Vec<u8> = Form::joinable().flat_map(|form| form.encode(&FIVE_EPOCHS)).collect();
    file.extend(Form::Lz78.encode(b"short"));
    file.extend(Form::Lz78.encode(&FIVE_EPOCHS));
    file.extend(b"and a tail");
    let outcome = assert_threads_agree(&file, Decoder::new, "joined");
    assert_same_bytes(
        &outcome.data,
        &[&FIVE_EPOCHS.repeat(7), &b"short"[..], &FIVE_EPOCHS].concat(),
        "joined",
    );
    let summary = outcome.result.unwrap();
    assert_eq!((summary.streams, summary.checksums, summary.warning.is_some()), (9, 3, true));

    let first = assert_threads_agree(&file, || Decoder::new().single_stream(), "single");
    assert_same_bytes(&first.data, &FIVE_EPOCHS, "single");
}

#[test]
fn random_damage_gives_the_same_result_as_on_one_thread() {
    for form in [Form::Lz78, Form::Lz78Checksum, Form::HuffmanChecksum, Form::HcChecksum] {
        let file = form.encode(&FIVE_EPOCHS);
        for seed in 0..10 {
            let damaged = data::mutate(&file, &mut Rng::new(seed));
            assert_threads_agree(&damaged, Decoder::new, &format!("{form:?}, seed {seed}"));
        }
    }
}

#[test]
fn truncation_and_zeros_at_an_epoch_boundary() {
    let file = Form::Lz78Checksum.encode(&FIVE_EPOCHS);
    let boundary = HEADER_SIZE + 4 * EPOCH_BYTES;
    for at in boundary - 3..boundary + 3 {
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
    let data = &FIVE_EPOCHS[..4 * EPOCH_PAIRS];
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
fn huffman_codes_that_never_resynchronise() {
    // After the one-bit code for `a`, every two-bit code starts at an odd bit offset. A thread that
    // starts at a byte boundary therefore never finds the real code boundaries.
    let tree = huffman::Tree::with_shape(b"abc", &mut |_| 1);
    let data = [&b"a"[..], &vec![b'c'; 4_000_000]].concat();
    let outcome = assert_threads_agree(&huffman::encode_with(&tree, &data), Decoder::new, "odd");
    assert_same_bytes(&outcome.data, &data, "odd");
}

#[test]
fn a_huffman_stream_that_ends_at_a_piece_boundary() {
    // Each zero takes one bit, and a piece has 215,040 bytes.
    for bits in [-70, -8, -1, 0, 1, 8, 63, 64, 8 * 1024, 8 * 1024 + 1] {
        let data = vec![0; (3 * 8 * 215_040 + bits) as usize];
        let file = [Form::HuffmanChecksum.encode(&data), Form::Lz78.encode(b"!")].concat();
        let outcome = assert_threads_agree(&file, Decoder::new, &format!("{bits} bits"));
        assert_same_bytes(&outcome.data, &[&data, &b"!"[..]].concat(), &format!("{bits} bits"));
    }
}

#[test]
fn the_size_limit_is_exact() {
    let file = Form::Lz78.encode(&FIVE_EPOCHS);
    for limit in [0, 500_000, 799_999, 800_000] {
        let limited = || Decoder::new().max_size(limit);
        let outcome = assert_threads_agree(&file, limited, &format!("limit {limit}"));
        assert_eq!(outcome.result.is_ok(), limit == 800_000);
    }
}

#[test]
fn lz78_and_z_pieces_do_not_depend_on_the_thread_count() {
    for (form, data) in
        [(Form::Lz78Checksum, &LARGE_TEXT[..]), (Form::Lzw(16), &LARGE_TEXT[..9 << 20])]
    {
        let case = format!("{form:?}");
        let file = encode(form, data, data, 2);
        assert_same_bytes(&encode(form, data, piped(data), 3), &file, &case);
        let outcome = decode(&file[..], Decoder::new(), 2);
        assert_same_bytes(&outcome.data, data, &case);
        // The pieces must form a single stream, or the course's decoder would read only the first.
        assert_eq!(outcome.result.unwrap().streams, 1, "{case}");
    }
}

#[test]
fn a_long_run_between_pieces_round_trips() {
    let data = [&FIVE_EPOCHS, &vec![0; 34 << 20][..], &FIVE_EPOCHS].concat();
    let file = encode(Form::Lz78, &data, &data[..], 2);
    assert_same_bytes(&decode(&file[..], Decoder::new(), 2).data, &data, "run");
}

#[test]
fn huffman_gives_the_same_bytes_as_on_one_thread() {
    let data = [&LARGE_TEXT[..9_000_001], &data::skewed(1, 500_000), &FIVE_EPOCHS].concat();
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
    let data = &LARGE_TEXT[..6_000_000];
    let options = Form::Huffman.options(data);
    let changed = [&data[..5_000_000], b"#", &data[5_000_001..]].concat();
    for other in [&changed, &data[1..], &LARGE_TEXT[..6_000_001]] {
        for thread_count in [1, 3] {
            assert!(
                lz78_core::io::encode(other, io::sink(), &options, threads(thread_count)).is_err()
            );
        }
    }
}

#[test]
fn small_inputs_give_the_same_bytes_as_on_one_thread() {
    for data in [&b""[..], b"a", &FIVE_EPOCHS[..200_000]] {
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
    let file = Form::Lz78.encode(&FIVE_EPOCHS);
    let options = Form::Huffman.options(&LARGE_TEXT);
    let errors = [
        decode(&file[..], FailingWriter(400_000), Decoder::new(), threads(3)).err(),
        decode(
            BufReader::new(file[..700_000].chain(FailingReader)),
            io::sink(),
            Decoder::new(),
            threads(3),
        )
        .err(),
        encode(&LARGE_TEXT[..], FailingWriter(3_000_000), &options, threads(3)).err(),
        encode(
            BufReader::new(LARGE_TEXT[..9_000_000].chain(FailingReader)),
            io::sink(),
            &options,
            threads(3),
        )
        .err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(INJECTED_ERROR); 4]);
}

#[test]
fn all_data_before_a_read_error_is_decoded_first() {
    for form in [Form::Lz78, Form::Huffman, Form::Lzw(16)] {
        let file = &form.encode(&FIVE_EPOCHS)[..700_000];
        for thread_count in [1, 2, 4] {
            let (input, mut data) = (BufReader::new(file.chain(FailingReader)), Vec::new());
            let result =
                lz78_core::io::decode(input, &mut data, Decoder::new(), threads(thread_count));
            assert_eq!(result.unwrap_err().kind(), INJECTED_ERROR);
            assert_same_bytes(
                &data,
                &lz78_model::decode(file).data,
                &format!("{form:?}, {thread_count}"),
            );
        }
    }
}
