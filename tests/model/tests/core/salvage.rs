//! Tests how much `salvage` recovers from a damaged file, and that it reports every loss.

use std::io::Cursor;
use std::ops::Range;
use std::sync::LazyLock;

use lz78_model::data::{self, Rng};
use lz78_model::lz78::{self, EPOCH_BYTES, HEADER_SIZE};

use crate::compare::assert_same_bytes;
use crate::support::{CountingReader, Form, encode_verbatim};

/// Ten LZ78 epochs of data. It has no zero bytes, so a gap that was filled with zeros is visible.
static DATA: LazyLock<Vec<u8>> =
    LazyLock::new(|| data::noise(1, 1_500_000).iter().map(|byte| *byte.max(&1)).collect());

/// The offset in [`DATA`] at which each epoch starts, and then its length, according to the model.
static EPOCH_STARTS: LazyLock<Vec<usize>> = LazyLock::new(|| {
    let pairs = lz78::parse(&DATA);
    let epochs = pairs.chunks(lz78::EPOCH_PAIRS);
    let sizes: Vec<_> =
        epochs.map(|epoch| lz78_model::decode(&lz78::write(epoch)).data.len()).collect();
    assert_eq!(sizes.len(), 10);
    (0..=10).map(|epoch| sizes[..epoch].iter().sum()).collect()
});

/// Salvages `file`, and returns the recovered data and the message for each loss.
fn salvage(file: &[u8]) -> (Vec<u8>, Vec<String>) {
    let (mut data, mut losses) = (Vec::new(), Vec::new());
    let report = |loss: lz78_core::io::Loss| losses.push(loss.to_string());
    lz78_core::io::salvage(Cursor::new(file), &mut data, u64::MAX, report).unwrap();
    (data, losses)
}

/// Encodings of [`DATA`] with 512 bytes overwritten by zeros: inside an epoch, across an epoch
/// boundary, in the first epoch, and in the last. Each comes with the range of [`DATA`] that the
/// damaged epochs hold.
fn zeroed_sectors(form: Form) -> impl Iterator<Item = (Vec<u8>, Range<usize>)> {
    let file = form.encode(&DATA);
    [4 * EPOCH_BYTES + 90_000, 5 * EPOCH_BYTES - 200, 0, 9 * EPOCH_BYTES + 1000].into_iter().map(
        move |offset| {
            let mut file = file.clone();
            file[HEADER_SIZE + offset..][..512].fill(0);
            (
                file,
                EPOCH_STARTS[offset / EPOCH_BYTES]..EPOCH_STARTS[(offset + 511) / EPOCH_BYTES + 1],
            )
        },
    )
}

#[test]
fn a_zeroed_sector_loses_only_the_epochs_that_it_touches() {
    for (file, lost) in zeroed_sectors(Form::Lz78) {
        let (data, losses) = salvage(&file);
        assert!(data.starts_with(&DATA[..lost.start]), "{lost:?}");
        assert!(data[lost.start..].ends_with(&DATA[lost.end..]), "{lost:?}");
        assert!(!losses.is_empty(), "{lost:?}");
    }
}

#[test]
fn with_a_trailer_later_bytes_keep_their_offsets() {
    for (file, lost) in zeroed_sectors(Form::Lz78Checksum) {
        let (data, losses) = salvage(&file);
        assert_same_bytes(&data[..lost.start], &DATA[..lost.start], "before");
        assert_same_bytes(&data[lost.end..], &DATA[lost.end..], "after");
        assert_eq!(data[lost.end - 1], 0, "{lost:?}");
        assert!(matches!(losses.len(), 1 | 2), "{losses:?}");
    }
}

#[test]
fn damage_that_only_a_checksum_detects_is_reported() {
    let mut file = Form::Lz78Checksum.encode(&DATA);
    file[HEADER_SIZE + 3 * EPOCH_BYTES - 1] ^= 1;
    let (data, losses) = salvage(&file);
    assert_same_bytes(&data[EPOCH_STARTS[3]..], &DATA[EPOCH_STARTS[3]..], "after");
    assert_eq!(losses.len(), 1, "{losses:?}");
}

#[test]
fn a_damaged_trailer_loses_no_data() {
    let data = &DATA[..200_000];
    for (plain, form) in Form::CHECKSUM_PAIRS {
        let file = form.encode(data);
        for offset in plain.encode(data).len()..file.len() {
            let mut file = file.clone();
            file[offset] ^= 0x10;
            assert_same_bytes(&salvage(&file).0, data, &format!("{form:?}, byte {offset}"));
        }
    }
}

#[test]
fn a_truncated_file_is_recovered_up_to_its_end() {
    for form in Form::ALL {
        let file = form.encode(&DATA[..400_000]);
        let truncated = &file[..file.len() * 2 / 3];
        let ((data, losses), model) = (salvage(truncated), lz78_model::decode(truncated));
        assert_same_bytes(&data, &model.data, &format!("{form:?}"));
        assert_eq!(losses.len(), usize::from(model.damage.is_some()), "{form:?}");
    }
}

#[test]
fn an_undamaged_file_loses_nothing() {
    let data = &DATA[..200_000];
    let joined: Vec<u8> = Form::joinable().flat_map(|form| form.encode(data)).collect();
    assert!(salvage(&joined) == (data.repeat(7), vec![]));
    assert!(salvage(&Form::Lzw(12).encode(data)) == (data.to_vec(), vec![]));
}

#[test]
fn streams_around_a_damaged_one_are_kept() {
    for form in [Form::Lz78, Form::Lz78Checksum] {
        let (damaged, lost) = zeroed_sectors(form).next().unwrap();
        let (data, _) = salvage(&[form.encode(b"first"), damaged, form.encode(b"last")].concat());
        assert!(data.starts_with(&[b"first", &DATA[..lost.start]].concat()), "{form:?}");
        assert!(data.ends_with(&[&DATA[lost.end..], b"last"].concat()), "{form:?}");
    }
}

#[test]
fn stray_bytes_between_streams_are_reported() {
    for stray in [&b"x"[..], b"a few more"] {
        let streams = [Form::Lz78.encode(b"one"), Form::HuffmanChecksum.encode(b"two")];
        let (data, losses) = salvage(&streams.join(stray));
        assert_eq!((&data[..], losses.len()), (&b"onetwo"[..], 1), "{losses:?}");
    }
}

#[test]
fn any_file_that_decode_rejects_is_reported_as_damaged() {
    for form in Form::ALL {
        let file = form.encode(&data::mixed(2, 5000));
        for seed in 0..100 {
            let file = data::mutate(&file, &mut Rng::new(seed));
            let mut lost = false;
            let result =
                lz78_core::io::salvage(Cursor::new(&file), std::io::sink(), 1 << 20, |_| {
                    lost = true
                });
            assert!(
                lost || result.is_err() || lz78_core::decode(&file).is_ok(),
                "{form:?}, {seed}"
            );
        }
    }
}

#[test]
fn the_size_limit_also_applies_to_zero_filled_gaps() {
    let (file, lost) = zeroed_sectors(Form::Lz78Checksum).next().unwrap();
    let (mut data, limit) = (Vec::new(), lost.end as u64 - 10);
    assert!(lz78_core::io::salvage(Cursor::new(file), &mut data, limit, drop).is_err());
    assert!(data.len() as u64 <= limit);
}

#[test]
fn a_trailer_is_used_even_when_other_data_follows_it() {
    let (file, lost) = zeroed_sectors(Form::Lz78Checksum).next().unwrap();
    let more = Form::Lz78.encode(&DATA[..100_000]);
    for (after, extra) in [(&b"\n"[..], 0), (&[0; 4000], 0), (&more, 100_000)] {
        let (data, losses) = salvage(&[&file, after].concat());
        assert_same_bytes(
            &data[lost.end..],
            &[&DATA[lost.end..], &DATA[..extra]].concat(),
            "after",
        );
        assert_eq!(losses.len(), 1, "{losses:?}");
    }
}

#[test]
fn a_destroyed_header_loses_only_the_damaged_epochs() {
    let file = Form::Lz78.encode(&DATA);
    for (len, kept) in [(1, 0), (512, EPOCH_STARTS[1])] {
        for (before, original) in [(vec![], &b""[..]), (Form::Lz78.encode(b"first"), b"first")] {
            let mut damaged = file.clone();
            damaged[..len].fill(0);
            let (data, losses) = salvage(&[before, damaged].concat());
            assert_same_bytes(&data, &[original, &DATA[kept..]].concat(), &format!("{len} bytes"));
            assert_eq!(losses.len(), 1, "{losses:?}");
        }
    }
}

#[test]
fn damage_that_looks_like_the_text_form_loses_one_epoch() {
    let mut file = Form::Lz78.encode(&DATA);
    file[HEADER_SIZE] = b' ';
    assert_same_bytes(&salvage(&file).0, &DATA[EPOCH_STARTS[1]..], "a space");
}

#[test]
fn streams_after_a_damaged_magic_number_are_kept() {
    for form in [Form::Lz78, Form::Huffman] {
        let [first, mut second, third] =
            [&b"first"[..], b"second", b"third"].map(|data| form.encode(data));
        second[0] ^= 1;
        let (data, losses) = salvage(&[first, second, third].concat());
        assert_eq!((&data[..], losses.len()), (&b"firstthird"[..], 1), "{losses:?}");
    }
}

#[test]
fn a_damaged_size_field_does_not_trigger_the_size_limit() {
    let (mut file, mut data) = (Form::Huffman.encode(&DATA[..1000]), Vec::new());
    file[13] ^= 1;
    lz78_core::io::salvage(Cursor::new(file), &mut data, 1 << 20, drop).unwrap();
    assert!(data.starts_with(&DATA[..1000]));
}

#[test]
fn a_forged_trailer_cannot_add_more_zeros_than_its_stream_could_hold() {
    let stream = lz78::encode(b"abab");
    let forged_trailer =
        lz78_model::trailer::write(&stream[..HEADER_SIZE], &[(1 << 30, 0)], stream.len() as u64);
    assert_eq!(salvage(&[stream, forged_trailer].concat()).0, b"abab");
}

#[test]
fn many_small_streams_do_not_cause_quadratic_reading() {
    let damaged = [&lz78::encode(b"")[..HEADER_SIZE], &[0xff; 2]].concat();
    for part in [&Form::Lz78Checksum.encode(b"a line"), &damaged[..], lz78_model::trailer::MARK] {
        let file = part.repeat(200_000 / part.len());
        let mut input = CountingReader { file: Cursor::new(&file), read: 0 };
        lz78_core::io::salvage(&mut input, std::io::sink(), u64::MAX, drop).unwrap();
        assert!(input.read < 100 * file.len(), "{} bytes read", input.read);
    }
}

#[test]
fn a_trailer_inside_the_payload_of_an_undamaged_file_is_treated_as_data() {
    let data = [Form::Lz78Checksum.encode(b"inner"), b"and more".to_vec()].concat();
    assert!(salvage(&encode_verbatim(&data)) == (data, vec![]));
}
