//! Tests the checksum trailer: its layout, and the damage that it must detect.

use lz78_model::data::{self, Rng};
use lz78_model::fixtures;
use lz78_model::lz78::{EPOCH_BYTES, HEADER_SIZE};

use crate::compare::{assert_same_bytes, check_against_model, decode_whole};
use crate::support::Form;

/// Flips each of `bits` in turn, and asserts that decoding either fails or still gives `data`.
fn assert_flips_are_detected(
    file: &[u8],
    data: &[u8],
    bits: impl Iterator<Item = usize>,
    case: &str,
) {
    let mut file = file.to_vec();
    for bit in bits {
        file[bit / 8] ^= 1 << (bit % 8);
        let outcome = decode_whole(&file);
        assert!(
            outcome.result.is_err() || outcome.data == data,
            "{case}, bit {bit}: {:?}",
            outcome.result
        );
        file[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn the_bytes_before_the_trailer_are_the_plain_encoding() {
    for length in [0, 1, 5000, 400_000] {
        let data = data::noise(1, length);
        for (plain, checksummed) in Form::CHECKSUM_PAIRS {
            let (plain, file) = (plain.encode(&data), checksummed.encode(&data));
            let case = format!("{checksummed:?}, {length} bytes");
            assert_same_bytes(&file[..plain.len()], &plain, &case);
            assert_eq!(check_against_model(&file, &case).result.unwrap().checksums, 1, "{case}");
        }
    }
}

/// These fixtures represent files that users have already stored. Never regenerate them.
#[test]
fn version_1_trailers_are_still_read_and_written() {
    for (name, input, length, form) in [
        ("noise-155000.lz78", "noise", 155_000, Form::Lz78Checksum),
        ("prose-2000.huff", "prose", 2000, Form::HuffmanChecksum),
        ("prose-2000.hc", "prose", 2000, Form::HcChecksum),
    ] {
        let file = fixtures::read(&format!("trailer-v1/{name}"));
        let data = &fixtures::read(&format!("inputs/{input}"))[..length];
        let outcome = check_against_model(&file, name);
        assert_same_bytes(&outcome.data, data, name);
        assert_eq!(outcome.result.unwrap().checksums, 1, "{name}");
        assert_same_bytes(&form.encode(data), &file, name);
    }
}

#[test]
fn every_flipped_bit_gives_an_error_or_the_original() {
    for data in [vec![], b"a".to_vec(), vec![0; 300], data::text(1, 500), data::noise(2, 60)] {
        for (_, form) in Form::CHECKSUM_PAIRS {
            let file = form.encode(&data);
            let case = format!("{form:?}, {} bytes", data.len());
            assert_flips_are_detected(&file, &data, 0..8 * file.len(), &case);
        }
    }
}

#[test]
fn every_flipped_bit_of_joined_streams_gives_an_error_or_the_original() {
    let parts = [data::text(1, 64), data::text(2, 40), data::text(3, 7)];
    // These choices put different formats next to each other, including at the end of the file.
    for choice in [[1, 0, 0], [1, 1, 0], [0, 0, 1], [0, 1, 1], [2, 2, 0], [0, 2, 1], [1, 2, 2]] {
        let forms = choice.map(|index| Form::CHECKSUM_PAIRS[index].1);
        let file: Vec<u8> =
            forms.iter().zip(&parts).flat_map(|(form, part)| form.encode(part)).collect();
        assert_flips_are_detected(&file, &parts.concat(), 0..8 * file.len(), &format!("{forms:?}"));
    }
}

#[test]
fn flipped_bits_of_a_file_of_several_epochs_give_an_error_or_the_original() {
    let data = data::noise(1, 320_000);
    for (_, form) in Form::CHECKSUM_PAIRS {
        let file = form.encode(&data);
        let (bits, mut rng) = (8 * file.len(), Rng::new(0));
        let header = (0..128).step_by(5);
        let near_the_end = (0..80).map(|_| bits - rng.size(bits));
        assert_flips_are_detected(&file, &data, header.chain(near_the_end), &format!("{form:?}"));
    }
}

#[test]
fn a_damaged_trailer_never_counts_as_verified() {
    let data = data::text(1, 200);
    for (plain, checksummed) in Form::CHECKSUM_PAIRS {
        let (start, file) = (plain.encode(&data).len(), checksummed.encode(&data));
        let flipped = (8 * start..8 * file.len()).map(|bit| {
            let mut file = file.clone();
            file[bit / 8] ^= 1 << (bit % 8);
            file
        });
        // Keep at least two bytes of the trailer, because one extra byte after a stream is allowed.
        let truncated = (start + 2..file.len()).map(|length| file[..length].to_vec());
        for (i, file) in flipped.chain(truncated).enumerate() {
            if let Ok(summary) =
                check_against_model(&file, &format!("{checksummed:?}, case {i}")).result
            {
                assert!(
                    summary.warning.is_some() && summary.checksums == 0,
                    "{checksummed:?}, {i}"
                );
            }
        }
    }
}

#[test]
fn a_changed_mode_is_detected() {
    for (_, form) in Form::CHECKSUM_PAIRS {
        let mut file = form.encode(b"private");
        file[4] ^= 0o002;
        assert!(check_against_model(&file, &format!("{form:?}")).result.is_err(), "{form:?}");
    }
}

#[test]
fn swapped_epochs_are_detected() {
    let mut file = Form::Lz78Checksum.encode(&data::noise(1, 320_000));
    file[HEADER_SIZE..][..2 * EPOCH_BYTES].rotate_left(EPOCH_BYTES);
    assert!(check_against_model(&file, "swapped").result.is_err());
}
