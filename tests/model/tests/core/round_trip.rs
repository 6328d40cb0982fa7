//! Encoding and decoding, with input and output split in every way.

use lz78_core::{Encoder, Options};
use lz78_model::data::{self, Rng};
use lz78_model::{hc, huffman, lz78};

use crate::compare::{assert_same_bytes, check_against_model, decode_split, random_splits};
use crate::support::Form;

/// Encodes `data`, asking `split` before each call how much input and how much room to offer.
fn encode_split(
    mut data: &[u8],
    options: &Options,
    mut split: impl FnMut() -> (usize, usize),
) -> Vec<u8> {
    let mut encoder = Encoder::new(options);
    let (mut file, mut room) = (Vec::new(), Vec::new());
    loop {
        let (input_size, room_size) = split();
        room.resize(room_size, 0xee);
        let step = match data {
            [] => encoder.finish(&mut room),
            _ => encoder.encode(&data[..input_size.min(data.len())], &mut room),
        };
        let progress = step.unwrap();
        file.extend(&room[..progress.produced]);
        if progress.done {
            return file;
        }
        let starved = input_size == 0 || room_size == 0;
        assert!(starved || progress.consumed + progress.produced > 0, "the encoder is stuck");
        data = &data[progress.consumed..];
    }
}

/// The one right encoding, for the forms that have one.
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
fn every_width_of_z() {
    let data = [data::text(1, 100_000), data::noise(2, 100_000), data::text(3, 50_000)].concat();
    for bits in 10..=16 {
        let file = round_trip(Form::Lzw(bits), &data, &format!("{bits} bits"));
        assert_eq!(u32::from(file[2]), 0x80 | bits);
    }
}

#[test]
fn z_clears_a_table_that_no_longer_fits_the_data() {
    let size = |data: &[u8]| Form::Lzw(16).encode(data).len();
    let (noise, text) = (data::noise(1, 300_000), data::text(1, 2_000_000));
    for [first, second] in [[&noise, &text], [&text, &noise]] {
        let (apart, joined) = (size(first) + size(second), size(&[&first[..], second].concat()));
        assert!(joined < apart + apart / 20, "{joined} bytes joined, {apart} apart");
    }
}

#[test]
fn z_keeps_a_table_that_still_fits() {
    let noise = data::noise(1, 1_000_000);
    let never_cleared = lz78_model::lzw::encode(&noise);
    assert_same_bytes(&Form::Lzw(16).encode(&noise), &never_cleared, "noise");
}

#[test]
fn every_small_size_of_input_and_room() {
    let data = [data::mixed(7, 1500), vec![b'z'; 1000]].concat();
    let sizes = [1, 2, 3, 7, 8, 9, 16, 17, 33, 5000];
    for form in Form::ALL {
        let (file, options) = (form.encode(&data), form.options(&data));
        let whole = check_against_model(&file, &format!("{form:?}"));
        for split in sizes.into_iter().flat_map(|input| sizes.map(|room| (input, room))) {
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
fn a_joined_file_cut_in_two_at_every_byte() {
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
        let mut room = [0; 4096];
        let result = encoder.encode(other, &mut room).and_then(|_| encoder.finish(&mut room));
        assert!(result.is_err(), "{other:?}");
    }
}
