//! Tests that data survives encoding and decoding, however the input and output are split.

use lz78_core::{Encoder, Options};
use lz78_model::data::{self, Rng};
use lz78_model::{hc, huffman, lz78};

use crate::compare::{assert_same_bytes, check_against_model, decode_split, random_splits};
use crate::support::Form;

/// Encodes `data` in pieces. Before each call to the encoder, `split` returns how many bytes of
/// input to pass and how large an output buffer to use.
fn encode_split(
    mut data: &[u8],
    options: &Options,
    mut split: impl FnMut() -> (usize, usize),
) -> Vec<u8> {
    let mut encoder = Encoder::new(options);
    let (mut file, mut buffer) = (Vec::new(), Vec::new());
    loop {
        let (input_size, buffer_size) = split();
        buffer.resize(buffer_size, 0xee);
        let step = match data {
            [] => encoder.finish(&mut buffer),
            _ => encoder.encode(&data[..input_size.min(data.len())], &mut buffer),
        };
        let progress = step.unwrap();
        file.extend(&buffer[..progress.produced]);
        if progress.done {
            return file;
        }
        let given_nothing = input_size == 0 || buffer_size == 0;
        assert!(given_nothing || progress.consumed + progress.produced > 0, "the encoder is stuck");
        data = &data[progress.consumed..];
    }
}

/// The only correct encoding of `data`. `.Z` has none, because the encoder chooses when to CLEAR.
fn model_encoding(form: Form, data: &[u8]) -> Option<Vec<u8>> {
    match form {
        Form::Lz78 => Some(lz78::encode(data)),
        Form::Lz78Text => Some(lz78::encode_text(data)),
        Form::Hc => Some(hc::encode(data)),
        Form::HcChecksum => Some(lz78_model::with_trailer(&hc::encode(data))),
        Form::Huffman => Some(huffman::encode(data)),
        Form::Lz78Checksum => Some(lz78_model::with_trailer(&lz78::encode(data))),
        Form::HuffmanChecksum => Some(lz78_model::with_trailer(&huffman::encode(data))),
        Form::Lzw(_) => None,
    }
}

/// Encodes `data`, checks the file against the model in both directions, and returns it.
fn round_trip(form: Form, data: &[u8], case: &str) -> Vec<u8> {
    let file = form.encode(data);
    if let Some(expected) = model_encoding(form, data) {
        assert_same_bytes(&file, &expected, case);
    }
    let outcome = check_against_model(&file, case);
    assert_same_bytes(&outcome.data, data, case);
    let summary = outcome.result.unwrap();
    assert_eq!((summary.compressed, summary.warning), (file.len() as u64, None), "{case}");
    let pieces = encode_split(data, &form.options(data), random_splits(1, data.len() + 1));
    assert_same_bytes(&pieces, &file, case);
    file
}

#[test]
fn seeded_inputs_of_many_sizes() {
    for seed in 0..100 {
        let data = data::mixed(seed, Rng::new(seed).size(60_000));
        for form in Form::ALL {
            round_trip(form, &data, &format!("{form:?}, seed {seed}"));
        }
    }
}

#[test]
fn every_short_string_of_two_symbols() {
    for length in 0..=7 {
        for pattern in 0..1u8 << length {
            let data: Vec<u8> = (0..length).map(|i| (pattern >> i & 1) * 255).collect();
            for form in [Form::Lz78, Form::Huffman, Form::Lzw(16)] {
                round_trip(form, &data, &format!("{form:?}, {data:?}"));
            }
        }
    }
}

#[test]
fn inputs_that_fill_the_dictionary_more_than_once() {
    let data = [data::noise(1, 170_000), data::mixed(2, 400_000), data::noise(3, 170_000)].concat();
    for form in Form::ALL {
        round_trip(form, &data, &format!("{form:?}"));
    }
}

#[test]
fn long_words() {
    for pattern in [&b"\0"[..], b"ab", b"0123456789abcdefg"] {
        let data = pattern.repeat(300_000 / pattern.len());
        for form in Form::ALL {
            round_trip(form, &data, &format!("{form:?}, {pattern:?}"));
        }
    }
}

#[test]
fn z_at_every_maximum_code_width() {
    let data = [data::text(1, 100_000), data::noise(2, 100_000), data::text(3, 50_000)].concat();
    for bits in 10..=16 {
        let file = round_trip(Form::Lzw(bits), &data, &format!("{bits} bits"));
        assert_eq!(u32::from(file[2]), 0x80 | bits);
    }
}

#[test]
fn z_clears_its_table_when_the_data_changes() {
    let size = |data: &[u8]| Form::Lzw(16).encode(data).len();
    let (noise, text) = (data::noise(1, 300_000), data::text(1, 2_000_000));
    for [first, second] in [[&noise, &text], [&text, &noise]] {
        let (apart, joined) = (size(first) + size(second), size(&[&first[..], second].concat()));
        assert!(joined < apart + apart / 20, "{joined} bytes joined, {apart} apart");
    }
}

#[test]
fn z_keeps_its_table_while_the_data_stays_alike() {
    let noise = data::noise(1, 1_000_000);
    let never_cleared = lz78_model::lzw::encode(&noise);
    assert_same_bytes(&Form::Lzw(16).encode(&noise), &never_cleared, "noise");
}

#[test]
fn every_combination_of_small_input_and_output_sizes() {
    let data = [data::mixed(7, 1500), vec![b'z'; 1000]].concat();
    let sizes = [1, 2, 3, 7, 8, 9, 16, 17, 33, 5000];
    for form in Form::ALL {
        let (file, options) = (form.encode(&data), form.options(&data));
        let whole = check_against_model(&file, &format!("{form:?}"));
        for split in sizes.into_iter().flat_map(|input| sizes.map(|buffer| (input, buffer))) {
            let case = format!("{form:?}, {split:?}");
            assert_same_bytes(&encode_split(&data, &options, || split), &file, &case);
            decode_split(&file, || split).assert_same(&whole, &case);
        }
    }
}

#[test]
fn one_byte_at_a_time_across_a_reset() {
    let data = data::noise(5, 160_000);
    for form in [Form::Lz78Checksum, Form::Lzw(16)] {
        let file = encode_split(&data, &form.options(&data), || (1, 1));
        assert_same_bytes(&file, &form.encode(&data), &format!("{form:?}"));
        assert_same_bytes(&decode_split(&file, || (1, 1)).data, &data, &format!("{form:?}"));
    }
}

#[test]
fn concatenated_streams_split_in_two_at_every_byte() {
    let file: Vec<u8> = Form::joinable().flat_map(|form| form.encode(b"abracadabra")).collect();
    let whole = check_against_model(&file, "whole");
    assert_eq!(whole.data, b"abracadabra".repeat(Form::joinable().count()));
    for cut in 0..file.len() {
        let mut first = Some(cut);
        let outcome = decode_split(&file, || (first.take().unwrap_or(usize::MAX), 4096));
        outcome.assert_same(&whole, &format!("cut at {cut}"));
    }
}

#[test]
fn huffman_input_that_differs_from_its_histogram_is_an_error() {
    let options = Form::Huffman.options(b"banana");
    for other in [&b"banan"[..], b"bananas", b"bananan", b"cabana", b""] {
        let mut encoder = Encoder::new(&options);
        let mut buffer = [0; 4096];
        let result = encoder.encode(other, &mut buffer).and_then(|_| encoder.finish(&mut buffer));
        assert!(result.is_err(), "{other:?}");
    }
}
