//! Tests that truncated, mutated and extended files give the same result as in the model, however
//! the input is split.

use lz78_core::Decoder;
use lz78_model::data::{self, Rng};

use crate::compare::{check_against_model, decode_split};
use crate::support::{Form, threads};

#[test]
fn truncation_at_every_length_is_detected_or_harmless() {
    let data = data::text(1, 400);
    for form in Form::ALL {
        let file = form.encode(&data);
        for length in 0..file.len() {
            let case = format!("{form:?} truncated to {length}");
            let outcome = check_against_model(&file[..length], &case);
            assert!(data.starts_with(&outcome.data), "{case}");
            // A .Z file has no end marker, so truncation cannot always be detected.
            let detected = outcome.result.is_err() || matches!(form, Form::Lzw(_));
            assert!(detected || outcome.data == data, "{case}");
        }
    }
}

#[test]
fn a_mutated_stream_decodes_as_in_the_model() {
    for form in Form::ALL {
        for seed in 0..20 {
            let mut rng = Rng::new(seed);
            let file = form.encode(&data::mixed(seed, rng.size(12_000)));
            for round in 0..30 {
                check_against_model(
                    &data::mutate(&file, &mut rng),
                    &format!("{form:?}, seed {seed}.{round}"),
                );
            }
        }
    }
}

#[test]
fn mutated_concatenated_streams_decode_as_in_the_model() {
    let streams: Vec<_> = Form::joinable().map(|form| form.encode(b"to be or not")).collect();
    for seed in 0..1500 {
        let mut rng = Rng::new(seed);
        let mut file = Vec::new();
        for _ in 0..3 {
            let stream = &streams[rng.below(streams.len())];
            file.extend(if rng.below(2) == 0 {
                data::mutate(stream, &mut rng)
            } else {
                stream.clone()
            });
        }
        let case = format!("seed {seed}");
        decode_split(&file, || (1, 1)).assert_same(&check_against_model(&file, &case), &case);
    }
}

#[test]
fn bytes_after_a_stream_are_accepted_warned_about_or_rejected() {
    for form in [Form::Lz78, Form::Huffman] {
        for (length, fill) in
            [0, 1, 2, 3, 4, 4095, 4096, 4097, 70_000].into_iter().flat_map(|n| [(n, 0), (n, b'x')])
        {
            let case = format!("{form:?} and {length} bytes of {fill}");
            let outcome =
                check_against_model(&[form.encode(b"banana"), vec![fill; length]].concat(), &case);
            assert_eq!(outcome.data, b"banana", "{case}");
            // More than 4096 bytes after LZ78 are an error. Otherwise there is a warning, except
            // for a single byte or for zeros after Huffman.
            let warned = outcome.result.ok().map(|summary| summary.warning.is_some());
            assert_eq!(
                warned,
                (length <= 4096 || form == Form::Huffman)
                    .then_some(length > 1 && (form, fill) != (Form::Huffman, 0)),
                "{case}"
            );
        }
    }
}

#[test]
fn the_size_limit_is_exact() {
    let data = data::mixed(3, 50_000);
    for form in Form::ALL {
        let file = form.encode(&data);
        for limit in [0, 1, 20_000, 49_999, 50_000] {
            let mut output = Vec::new();
            let decoder = Decoder::new().max_size(limit);
            let result = lz78_core::io::decode(&file[..], &mut output, decoder, threads(1));
            assert_eq!(result.is_ok(), limit == 50_000, "{form:?}, limit {limit}");
            assert!(output.len() as u64 <= limit && data.starts_with(&output), "{form:?}");
        }
    }
}

#[test]
fn a_decoder_that_failed_keeps_failing() {
    let mut decoder = Decoder::new();
    let mut buffer = [0; 64];
    let error = decoder.decode(b"no known magic number", &mut buffer).unwrap_err();
    assert_eq!(decoder.decode(&Form::Lz78.encode(b"a"), &mut buffer).unwrap_err(), error);
    assert_eq!(decoder.finish(&mut buffer).unwrap_err(), error);
}
